"""One HTML file with the network, the charts, the inputs and the answer. It needs no server."""

import json
from html import escape
from string import Template

import numpy as np

from pages.views import assets, html_text
from pages.views.charts.error_charts import distance_chart, noise_chart
from pages.views.error_table import error_table, explanations
from pages.views.glossary import QUESTIONS
from pages.views.picture import (
    CANVAS_MARKS,
    canvas_graph,
    canvas_roles,
    canvas_variances,
    picture_of,
    roles_of,
)
from solver.analysis import wording
from solver.analysis.assessment import Assessment, errors_of, noise_curve, noise_level
from solver.analysis.outcomes import distance_curves, input_names, outcomes
from solver.analysis.scoring import Score
from solver.exports.node_results import node_columns
from solver.model import phrases
from solver.model.dynamics import RULE_SETTINGS

_ROWS = 500
_INPUTS = 12


def report_html(result: Assessment, score: Score | None = None) -> str:
    """With a `score`, `result` assesses the solution that it shows."""
    scenario, solution, inst = result.scenario, result.solution, result.scenario.instance
    roles = roles_of(scenario, solution, score)
    picture = picture_of(scenario, roles)
    second = score.other.solution if score and score.other else None
    other = errors_of(inst, second.surviving, scenario.objective) if second else None
    shown = outcomes(result, score, other)
    curves = distance_curves(inst, [outcome.steps for outcome in shown])
    paint = {"graph": "", "frame": "", "answer": "only", "mode": "view", "height": "560px"}
    paint |= {"show": "costs", "hint": "Hover over a node for its details. Scroll to zoom."}
    data = {
        "graph": canvas_graph(picture, ""),
        "paint": {
            **paint,
            "views": True,
            "marks": CANVAS_MARKS,
            "selected": [],
            "roles": canvas_roles(picture, roles),
        },
        "detail": {"answer": "only", "rows": canvas_variances(picture, result.after)},
        "charts": [
            distance_chart(scenario, shown, curves, picture.nodes),
            noise_chart(result, noise_curve(inst, solution.surviving), settable=False),
        ],
    }
    lines = [wording.proof(scenario.method, solution), score.note if score else ""]
    lines = [line for line in (*lines, *explanations(result)) if line]
    return Template(assets.web("report.html")).substitute(
        title=escape(scenario.title or "Sensor placement"),
        description=html_text.paragraph(
            f"{QUESTIONS[scenario.problem]} {scenario.description}", "aside"
        ),
        answer=html_text.paragraph(
            wording.answer(inst, scenario.problem, scenario.method, solution), "answer"
        ),
        numbers=error_table(scenario, shown)
        + "".join(html_text.paragraph(line, "aside") for line in lines),
        inputs=_inputs(result),
        nodes=_nodes(result),
        style=assets.web("page.css", "canvas.css"),
        libraries=assets.canvas_script(),
        # With no "<" left, no label can close the script element that holds it.
        data=json.dumps(data).replace("<", "\\u003c"),
    )


def _inputs(result: Assessment) -> str:
    scenario, inst = result.scenario, result.scenario.instance
    dynamics = scenario.dynamics
    setting = RULE_SETTINGS.get(dynamics.rule)
    named = zip(input_names(scenario), scenario.disturbances.variances, strict=True)
    inputs = [f"{name} ({phrases.figure(variance, 6)})" for name, variance in named]
    sites = {"Forbidden sites": inst.forbidden, "Installed sensors": inst.installed}
    rows = [
        ["Problem", wording.PROBLEM_NAMES[scenario.problem]],
        ["Method", wording.method_name(inst, scenario.method)],
        ["Network", f"{inst.size:,} nodes, {scenario.weights.nnz:,} arcs and self-loops"],
        [
            "Dynamics",
            dynamics.rule + (f", {setting} {getattr(dynamics, setting)}" if setting else ""),
        ],
        ["Inputs (variance)", ", ".join(inputs[:_INPUTS]) + " …" * (len(inputs) > _INPUTS)],
        *([name, phrases.listed(inst.labels, nodes)] for name, nodes in sites.items() if nodes),
        ["Placement budget H", f"{inst.placement_budget:,}"],
        ["Attack budget F", f"{inst.attack_budget:,}"],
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
