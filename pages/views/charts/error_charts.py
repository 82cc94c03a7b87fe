"""The error of one answer: against distance, against sensor noise, and between nodes."""

import math
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from pages.views.charts.axes import Scale, chart, marker, plain_text
from pages.views.theme import ACTUAL, BOUND, PREDICTED, faded
from solver.analysis.assessment import Assessment, NoisePoint, noise_level
from solver.model.checks import Floats
from solver.paper.distances import nearest
from solver.paper.predicted import prior_by_distance

MAX_COVARIANCE = 60


def distance_chart(result: Assessment, distance: Floats) -> go.Figure:
    scenario, solution = result.scenario, result.solution
    marks = [("Before attack", "placed", nearest(distance, solution.placed), result.before)]
    if scenario.problem == "place":
        marks[0] = ("Placed", *marks[0][1:])
    else:
        marks.append(("After attack", "surviving", solution.distance, result.after))
    reached = [int(step) for _, _, step, _ in marks if math.isfinite(step)]
    farthest = min(int(distance[np.isfinite(distance)].max()), max(reached, default=0) + 30)
    prior = prior_by_distance(scenario.instance, farthest)
    steps = np.unique(np.append(np.linspace(0, farthest, 200).round(), reached)).astype(int)
    curves = {"Prior": prior[steps].tolist(), "Posterior": np.append(0, prior)[steps].tolist()}
    values = [getattr(errors.predicted, scenario.objective) for *_, errors in marks]
    scale = Scale([*curves["Prior"], *curves["Posterior"], *values])
    traces = [
        scale.line(
            name,
            steps.tolist(),
            curve,
            mode="lines+markers" if len(steps) < 40 else "lines",
            line={"color": PREDICTED, "dash": "solid" if name == "Prior" else "dot"},
        )
        for name, curve in curves.items()
    ]
    stride = max(1, math.ceil(farthest / 10))
    ticks = {step: str(step) for step in range(0, farthest + 1, stride)}
    for (name, role, step, _), value in zip(marks, values, strict=True):
        if math.isinf(step):
            ticks[step := farthest + stride] = "none"
        style = marker(role, 19 if role == "placed" else 15)
        traces.append(scale.line(name, [step], [value], mode="markers", marker=style))
    x = {
        "title": {"text": "Distance ζ from the input to the nearest sensor"},
        "tickvals": list(ticks),
        "ticktext": list(ticks.values()),
    }
    return chart(traces, "Predicted error against distance", x, scale.axis("Trace"), hovermode="x")


def noise_chart(result: Assessment, points: Sequence[NoisePoint]) -> go.Figure:
    scenario, objective = result.scenario, result.scenario.objective
    levels = [point.level for point in points]
    actual = [getattr(point.actual, objective) for point in points]
    bound = [getattr(point.bound, objective) for point in points]
    floor = [getattr(result.after.predicted, objective)] * len(points)
    scale = Scale([*actual, *bound, *floor], from_zero=False)
    none = all(map(math.isinf, bound))
    band = {} if none else {"fill": "tonexty", "fillcolor": faded(BOUND, 0.12)}
    traces = [
        scale.line("Predicted floor", levels, floor, mode="lines", line={"color": PREDICTED}),
        scale.line(
            "No finite bound" if none else "Bound",
            levels,
            bound,
            mode="lines",
            line={"color": BOUND, "dash": "dash"},
            **band,
        ),
        scale.line("Actual", levels, actual, mode="lines+markers", line={"color": ACTUAL}),
    ]
    role = "placed" if scenario.problem == "place" else "surviving"
    if (present := noise_level(scenario.instance)) > 0:
        now = [getattr(result.after.actual, objective)]
        traces.append(scale.line("Now", [present], now, mode="markers", marker=marker(role)))
    mean = "Mean sensor noise" if np.ndim(scenario.sensor_noise) else "Sensor noise"
    x: dict[str, object] = {
        "title": {"text": f"{mean} σv²"},
        "type": "log",
        "exponentformat": "power",
        "hoverformat": ".3g",
    }
    if levels and levels[-1] / levels[0] < 1e9:
        x["dtick"] = 1
    y = scale.axis(f"{objective.capitalize()} trace")
    return chart(traces, f"Error of the {role} sensors against noise", x, y, hovermode="x")


def covariance_chart(labels: Sequence[str], factor: Floats, title: str) -> go.Figure:
    """Of a large network, the nodes with the most error."""
    variances = np.square(factor).sum(axis=1)
    nodes = np.sort(np.argsort(-variances, kind="stable")[:MAX_COVARIANCE])
    covariance = factor[nodes] @ factor[nodes].T
    covariance[np.abs(covariance) < 1e-14 * variances.max()] = 0.0
    names, top = [plain_text(labels[node]) for node in nodes], float(variances.max()) or 1.0
    cells = {
        "type": "heatmap",
        "z": covariance.tolist(),
        "text": [[f"{row}, {column}" for column in names] for row in names],
        "hovertemplate": "%{text}: %{z:.4g}<extra></extra>",
        "texttemplate": "%{z:.3~g}" if len(nodes) <= 8 else None,
        "colorscale": [[0, BOUND], [0.5, "#f2f2f2"], [1, ACTUAL]],
        "zmin": -top,
        "zmax": top,
        "colorbar": {"thickness": 12, "exponentformat": "power"},
    }
    axis = {"tickvals": list(range(len(nodes))), "ticktext": names, "showgrid": False}
    if len(nodes) < len(labels):
        title += f" ({len(nodes)} nodes with most error)"
    return chart([cells], title, axis, axis | {"autorange": "reversed"}, 430)
