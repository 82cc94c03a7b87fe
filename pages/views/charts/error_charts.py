"""The error of one answer against distance and against noise, as JSON for the browser.

A chart has axes, `lines`, `marks`, and the `stops` at which the pointer rests. A stop may name the
`layer` of the network to light, or the `event` that a click sends.
"""

import math
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np

from pages.views.charts.axes import Scale, power_of_ten
from pages.views.theme import ACTUAL, BOUND, MARKS, PREDICTED
from solver.analysis.assessment import Assessment, NoisePoint, noise_level
from solver.analysis.outcomes import Curves, Outcome, input_names
from solver.model.checks import Floats, Integers
from solver.model.phrases import figure, shortened
from solver.model.results import OBJECTIVES, Objective
from solver.scenario.scenario import Scenario

Chart = dict[str, Any]

DISTANCE_TITLE = "Predicted error against distance"
NOISE_TITLE = "Error against sensor noise"
_SAMPLED = (
    "In a sampled system a disturbance spreads within one step, so distance says little and the "
    "predicted error is only a floor. Go by the actual error."
)
_DASHES = ("", "6 3", "2 3", "9 3 2 3")


def absent(title: str, message: str, *, waiting: bool = False) -> Chart:
    return {"title": title, "message": message, "waiting": waiting}


def distance_chart(
    scenario: Scenario, outcomes: Sequence[Outcome], curves: Curves, drawn: Integers
) -> Chart:
    """`drawn` are the nodes of the picture, whose layers the chart lights."""
    objective, count = scenario.objective, scenario.disturbances.count
    farthest = curves.priors.shape[1] - 1
    if scenario.dynamics.rule == "sampled" and farthest < 2:
        return absent(DISTANCE_TITLE, _SAMPLED)
    series, stands = _series(scenario, curves), _stands(outcomes, curves, objective)
    stride = math.ceil((farthest + 1) / 10)
    ticks = {step: str(step) for step in range(0, farthest + 1, stride)}
    never = max(ticks) + stride * (1 + (farthest % stride > stride / 2))
    reached = [step for _, step, _ in stands if math.isfinite(step)]
    if len(reached) < len(stands):
        ticks[never] = "none"
    steps = np.unique([*np.linspace(0, farthest, 200).round(), *reached]).astype(int).tolist()
    values = [value for _, row, _ in series for value in row[steps].tolist()]
    scale = Scale([*values, *(value for _, _, value in stands)])
    colour = PREDICTED if count == 1 else MARKS["input"].colour
    lines = [
        _line(scale, name, steps, row[steps].tolist(), colour, dash) for name, row, dash in series
    ]
    title = DISTANCE_TITLE
    if count > 1:
        title = f"Each input's share of the predicted {objective}"
        for line, distance in zip(lines, curves.distances, strict=True):
            line["distances"] = np.nan_to_num(distance[drawn], posinf=-1).astype(int).tolist()
    if count > len(curves.inputs):
        title = f"Predicted {objective} of the {len(lines)} strongest of {count:,} inputs"
    across = "Steps from the input to the nearest sensor, ζ"
    return {
        "title": title,
        "summary": " ".join(f"{each.name}: distance {figure(each.distance)}." for each in outcomes),
        "x": _axis(across, ticks, 0, max(*ticks, farthest)),
        "y": _error_axis(scale),
        "lines": lines,
        "marks": [
            _mark(scale, o.name, o.role, min(step, never), value) for o, step, value in stands
        ],
        "stops": [_distance_stop(step, series) for step in steps],
    }


def _series(scenario: Scenario, curves: Curves) -> list[tuple[str, Floats, str]]:
    """Names, errors and dashes: one input's prior and posterior, or else each input's objective."""
    objective, names = scenario.objective, input_names(scenario)
    if len(names) == 1:
        return [
            (kind.capitalize(), curves.of(kind)[0], _DASHES[kind != objective])
            for kind in OBJECTIVES
        ]
    rows = zip(curves.inputs, curves.of(objective), cycle(_DASHES), strict=False)
    return [(shortened(names[k], 12), row, dash) for k, row, dash in rows]


def _stands(
    outcomes: Sequence[Outcome], curves: Curves, objective: Objective
) -> list[tuple[Outcome, float, float]]:
    """Each input's distance and error in each outcome."""
    rows = curves.of(objective)
    return [
        (each, step, row[int(step)] if math.isfinite(step) else getattr(unseen, objective))
        for each in outcomes
        for step, row, unseen in zip(
            each.steps[curves.inputs].tolist(), rows, curves.unseen, strict=True
        )
    ]


def _distance_stop(step: int, series: list[tuple[str, Floats, str]]) -> Chart:
    lines = [f"Distance {step}", *(f"{name}: {figure(row[step])}" for name, row, _ in series)]
    return {"x": step, "layer": step, "lines": lines}


def noise_chart(
    result: Assessment, points: Sequence[NoisePoint], *, settable: bool = True
) -> Chart:
    scenario, objective = result.scenario, result.scenario.objective
    places = [math.log10(point.level) for point in points]
    series = {
        "Bound": [getattr(point.bound, objective) for point in points],
        "Actual": [getattr(point.actual, objective) for point in points],
        "Floor": [getattr(result.after.predicted, objective)] * len(points),
    }
    if not any(map(math.isfinite, series["Actual"])):
        if all(map(math.isinf, series["Actual"])):
            return absent(NOISE_TITLE, "The error is infinite at every level of noise.")
        return absent(NOISE_TITLE, points[-1].actual.reason or "Not computed.")
    bounded = any(map(math.isfinite, series["Bound"]))
    drawn = {name: values for name, values in series.items() if bounded or name != "Bound"}
    now, present = getattr(result.after.actual, objective), noise_level(scenario.instance)
    scale = _noise_scale([now, *series["Actual"], *series["Floor"]], drawn.get("Bound", []))
    looks = {"Bound": (BOUND, "6 3"), "Actual": (ACTUAL, ""), "Floor": (PREDICTED, "")}
    lines = [_line(scale, name, places, row, *looks[name]) for name, row in drawn.items()]
    for line in lines:
        line["dots"] = line["name"] == "Actual"
    powers = range(math.ceil(places[0] - 1e-9), math.floor(places[-1] + 1e-9) + 1)
    ticks: dict[Any, str] = {power: power_of_ten(power) for power in powers}
    stops = [
        _noise_stop(place, point.level, {name: row[index] for name, row in series.items()})
        for index, (place, point) in enumerate(zip(places, points, strict=True))
    ]
    if present == 0:  # A logarithmic axis has no zero, so it gets a place of its own.
        ticks = {places[0] - 1: "0"} | ticks
        stops.insert(0, _noise_stop(places[0] - 1, 0.0, {"Actual": now}))
    for stop in () if settable else stops:
        del stop["event"]
    role = "placed" if scenario.problem == "place" else "surviving"
    here = math.log10(present) if present else stops[0]["x"]
    mean = "Mean sensor noise" if np.ndim(scenario.sensor_noise) else "Sensor noise"
    chart = {
        "title": f"{objective.capitalize()} error against noise"
        + " (log scale)" * scale.logarithmic,
        "summary": f"At the present noise of {figure(present)} the actual error is {figure(now)}.",
        "hint": "" if bounded else "No finite bound",
        "x": _axis(
            f"{mean} σv²" + " (click to set it)" * settable, ticks, stops[0]["x"], places[-1]
        ),
        "y": _error_axis(scale),
        "lines": lines,
        "marks": [_mark(scale, "Now", role, here, now)],
        "stops": stops,
    }
    if all(map(math.isfinite, series["Bound"] + series["Floor"])):
        chart["band"] = {"colour": BOUND, "points": lines[0]["points"] + lines[-1]["points"][::-1]}
    return chart


def _noise_scale(errors: list[float], bounds: list[float]) -> Scale:
    """A loose bound runs off the top, as it would otherwise flatten the actual error."""
    finite = list(filter(math.isfinite, errors))
    ceiling = max(2 * max(finite) - min(finite), min(bounds, default=0))
    near = [bound for bound in bounds if bound <= ceiling or math.isinf(bound)]
    return Scale([*errors, *near], from_zero=False)


def _noise_stop(place: float, level: float, values: dict[str, float]) -> Chart:
    lines = [f"Noise {figure(level)}", *(f"{name}: {figure(v)}" for name, v in values.items())]
    return {"x": place, "lines": lines, "event": {"type": "noise", "level": level}}


def _line(
    scale: Scale, name: str, x: Sequence[float], values: Sequence[float], colour: str, dash: str
) -> Chart:
    points = [[at, scale.place(value)] for at, value in zip(x, values, strict=True)]
    return {"name": name, "points": points, "colour": colour, "dash": dash, "dots": len(x) < 30}


def _mark(scale: Scale, name: str, role: str, x: float, value: float) -> Chart:
    return {"name": name, "role": role, "x": x, "y": scale.place(float(value))}


def _axis(title: str, ticks: dict[Any, str], low: float, high: float) -> Chart:
    margin = (high - low) / 22 or 0.5
    return {"title": title, "ticks": list(ticks.items()), "range": [low - margin, high + margin]}


def _error_axis(scale: Scale) -> Chart:
    return _axis("", dict(sorted(scale.ticks.items())), min(scale.ticks), max(scale.ticks))
