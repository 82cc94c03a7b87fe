"""A filter at work: one node in one run, and the error over many runs."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from pages.views.charts.axes import Scale, chart, marker, plain_text
from pages.views.theme import ACTUAL, MARKS, PREDICTED, faded
from solver.analysis.assessment import Assessment
from solver.kalman.simulation import Simulation


def tracking_chart(
    run: Simulation, node: int, label: str, attack_step: int, *, relative: bool
) -> go.Figure:
    """With `relative` the truth is subtracted from everything, which suits a state that grows."""
    steps = list(range(len(run.trace)))
    truth = np.zeros(len(steps)) if relative else run.truth[:, node]
    estimate, band = truth - run.error[:, node], 2 * run.deviation[:, node]
    measured = truth + run.noise[:, node]
    line: dict[str, Any] = {
        "type": "scatter",
        "x": steps,
        "mode": "lines",
        "hovertemplate": "%{y:.4g}",
    }
    edge = line | {"line": {"width": 0}, "hovertemplate": None, "hoverinfo": "skip"}
    shade = {"fill": "tonexty", "fillcolor": faded(ACTUAL, 0.18), "name": "±2σ"}
    traces = [
        edge | {"y": (estimate - band).tolist(), "showlegend": False},
        edge | {"y": (estimate + band).tolist(), **shade},
        line | {"y": truth.tolist(), "name": "Truth", "line": {"color": PREDICTED, "width": 2.5}},
        line
        | {"y": estimate.tolist(), "name": "Estimate", "line": {"color": ACTUAL, "width": 1.7}},
    ]
    if np.isfinite(measured).any():
        dots = {"mode": "markers", "marker": marker("placed", 5), "name": "Measurements"}
        traces.append(line | {"y": measured.tolist(), **dots})
    y = {
        "title": {"text": "Difference from the truth" if relative else "State"},
        "exponentformat": "power",
    }
    return _with_attack(traces, f"One run at {plain_text(label)}", y, attack_step, len(steps))


def settling_chart(run: Simulation, result: Assessment, attack_step: int) -> go.Figure:
    objective, last = result.scenario.objective, len(run.trace) - 1
    levels = {
        kind: [getattr(getattr(side, kind), objective) for side in (result.before, result.after)]
        for kind in ("predicted", "actual")
    }
    # A square of rounding errors would stretch the axis over thirty empty decades.
    floor = 1e-12 * max(result.scenario.input_variance, np.nanmin(run.trace[:1]))
    mean_square = np.where(run.mean_square < floor, 0.0, run.mean_square).tolist()
    scale = Scale([*mean_square, *levels["predicted"], *levels["actual"]])
    style = {"mode": "markers", "marker": {"color": faded(ACTUAL, 0.55), "size": 5}}
    traces = [scale.line("Mean squared error", range(last + 1), mean_square, **style)]
    for kind, (before, after) in levels.items():
        line = {"color": ACTUAL} if kind == "actual" else {"color": PREDICTED, "dash": "dash"}
        x, y = [0, attack_step, None, attack_step, last], [before, before, np.nan, after, after]
        traces.append(scale.line(kind.capitalize(), x, y, mode="lines", line=line))
    axis = scale.axis(f"{objective.capitalize()} trace")
    return _with_attack(traces, "All nodes, over 400 runs", axis, attack_step, last + 1)


def _with_attack(
    traces: list[Any], title: str, y: dict[str, Any], step: int, steps: int
) -> go.Figure:
    colour = MARKS["attacked"].colour
    where = {"x0": step, "x1": step, "yref": "paper", "y0": 0, "y1": 1}
    note = {
        "text": "Attack",
        "x": step,
        "yref": "paper",
        "y": 1,
        "xanchor": "left",
        "showarrow": False,
    }
    return chart(
        traces,
        title,
        {"title": {"text": "Step"}, "range": [-1, steps]},
        y,
        265,
        shapes=[{"type": "line", **where, "line": {"color": colour, "dash": "dot"}}],
        annotations=[note | {"font": {"color": colour}}],
        hovermode="x",
    )
