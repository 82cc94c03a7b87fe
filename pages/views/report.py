"""One HTML file with the network, the charts, the inputs and the answer. It needs no server."""

import json
from html import escape
from string import Template

import numpy as np
from plotly.offline import get_plotlyjs

from pages.views import assets, html_text
from pages.views.charts.error_charts import distance_chart, noise_chart
from pages.views.error_table import error_table, explanations
from pages.views.picture import (
    CANVAS_MARKS,
    canvas_graph,
    canvas_roles,
    canvas_variances,
    picture_of,
    roles_of,
)
from solver.analysis import wording
from solver.analysis.assessment import MAX_ASSESSED, Assessment, noise_curve, noise_level
from solver.exports.files import node_columns
from solver.model import phrases
from solver.paper.distances import distances

_ROWS = 500


def report_html(result: Assessment) -> str:
    scenario, solution, inst = result.scenario, result.solution, result.scenario.instance
    roles = roles_of(scenario, solution)
    picture = picture_of(scenario, roles)
    charts = [distance_chart(result, distances(inst))]
    if inst.size <= MAX_ASSESSED:
        charts.append(noise_chart(result, noise_curve(inst, solution.surviving)))
    paint = {"graph": "", "frame": "", "answer": "only", "mode": "view", "height": "560px"}
    paint |= {"hint": "Hover over a node for its details. Scroll to zoom."}
    data = {
        "graph": canvas_graph(scenario, picture, ""),
        "paint": {
            **paint,
            "marks": CANVAS_MARKS,
            "selected": [],
            "roles": canvas_roles(picture, roles),
        },
        "detail": {
            "answer": "only",
            "rows": canvas_variances(picture, result.after, scenario.objective),
        },
        "charts": [
            json.loads(chart.update_layout(template="plotly_white").to_json()) for chart in charts
        ],
    }
    lines = [wording.proof(scenario.method, solution), *explanations(result)]
    return Template(assets.web("report.html")).substitute(
        title=escape(scenario.title or "Sensor placement"),
        description=html_text.paragraph(scenario.description, "aside"),
        answer=html_text.paragraph(
            wording.answer(inst, scenario.problem, scenario.method, solution), "answer"
        ),
        numbers=error_table(result) + "".join(html_text.paragraph(line, "aside") for line in lines),
        inputs=_inputs(result),
        nodes=_nodes(result),
        style=assets.web("page.css", "canvas.css"),
        libraries=get_plotlyjs() + "\n;" + assets.canvas_script(),
        # With no "<" left, no label can close the script element that holds it.
        data=json.dumps(data).replace("<", "\\u003c"),
    )


def _inputs(result: Assessment) -> str:
    scenario, inst = result.scenario, result.scenario.instance
    dynamics = scenario.dynamics
    setting = {"random": "seed", "scaled": "radius", "continuous": "step"}.get(dynamics.rule)
    rows = [
        ["Problem", wording.PROBLEM_NAMES[scenario.problem]],
        ["Method", wording.METHOD_NAMES[scenario.method]],
        ["Network", f"{inst.size:,} nodes, {scenario.weights.nnz:,} arcs and self-loops"],
        [
            "Dynamics",
            dynamics.rule + (f", {setting} {getattr(dynamics, setting)}" if setting else ""),
        ],
        ["Input node", inst.labels[inst.input_node]],
        ["Placement budget H", f"{inst.placement_budget:,}"],
        ["Attack budget F", f"{inst.attack_budget:,}"],
        ["Disturbance variance σw²", phrases.figure(inst.input_variance, 6)],
        [
            "Sensor noise σv²" + " (mean)" * (np.ndim(inst.sensor_noise) > 0),
            phrases.figure(noise_level(inst), 6),
        ],
    ]
    return html_text.table(["Setting", "Value"], rows)


def _nodes(result: Assessment) -> str:
    columns, labels = node_columns(result), result.scenario.labels
    order = np.lexsort([columns["distance"], np.equal(columns["placed"], 0)])[:_ROWS]
    rows = [
        [
            labels[node],
            columns["role"][node].replace("none", ""),
            phrases.figure(columns["distance"][node]),
            *(f"{columns[cost][node]:,}" for cost in ("placement_cost", "attack_cost")),
            phrases.figure(columns["sensor_noise"][node]),
        ]
        for node in order
    ]
    header = ["Node", "Role", "Distance", "Placement cost", "Attack cost", "Sensor noise"]
    cut = f"The first {_ROWS} of {len(labels):,} nodes: sensors, then by distance."
    return html_text.table(header, rows) + html_text.paragraph(cut, "aside") * (len(labels) > _ROWS)
