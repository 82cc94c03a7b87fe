"""A lesson's numbers as they were when it began, and as the student has made them."""

from collections.abc import Sequence

from pages.views import html_text
from solver.analysis.assessment import Assessment
from solver.model.phrases import figure

_NAMES = {
    "distance": "Distance of the nearest working sensor",
    "error": "Error",
    "predicted": "Predicted error",
    "actual": "Actual error",
    "bound": "Bound",
}


def lesson_table(rows: Sequence[str], start: Assessment, now: Assessment) -> str:
    cells = [[_NAMES[row], figure(_value(row, start)), figure(_value(row, now))] for row in rows]
    return html_text.table(["Quantity", "At first", "Now"], cells, "result")


def _value(row: str, result: Assessment) -> float:
    if row == "distance":
        return result.solution.distance
    traces = getattr(result.after, "actual" if row == "error" else row)
    return float(getattr(traces, result.scenario.objective))
