"""The error against distance and against noise, drawn in the browser beside the main canvas."""

from typing import Any

from pages.shell import background, components, results
from pages.shell.session import Session
from pages.views.charts.error_charts import (
    DISTANCE_TITLE,
    NOISE_TITLE,
    Chart,
    absent,
    distance_chart,
    noise_chart,
)
from pages.views.picture import CANVAS_MARKS, Picture
from solver.analysis.assessment import Assessment

_TITLES = {"distance": DISTANCE_TITLE, "noise": NOISE_TITLE}


def error_charts(
    session: Session,
    found: results.Answer,
    result: Assessment | None,
    picture: Picture,
    which: tuple[str, ...] = ("distance", "noise"),
) -> None:
    """Without a `result` the charts hold their place, and say that they wait for one."""

    def chart(kind: str) -> Chart:
        if found.solution is None:
            return absent(_TITLES[kind], "There is no answer to chart yet.")
        if result is None:
            return _pending(kind, results.assessment(session, found))
        if kind == "noise":
            points = results.curve(session, found, result.solution.surviving)
            return noise_chart(result, points.value) if points.value else _pending(kind, points)
        shown = results.outcomes_of(session, found, result)
        curves = results.curves(session, found, shown)
        if curves.value is None:
            return _pending(kind, curves)
        return distance_chart(found.scenario, shown, curves.value, picture.nodes)

    data = {"marks": CANVAS_MARKS, "charts": [chart(kind) for kind in which]}
    components.post("charts", data, "main", visible=True)


def _pending(kind: str, state: background.State[Any]) -> Chart:
    return absent(_TITLES[kind], state.error or "Computing…", waiting=not state.error)
