"""An assessment as a small table, and the lines that explain it."""

import math

from pages.views import html_text
from solver.analysis import wording
from solver.analysis.assessment import Assessment
from solver.model import phrases
from solver.paper.distances import distances, nearest


def error_table(result: Assessment) -> str:
    scenario, objective = result.scenario, result.scenario.objective
    attack = scenario.problem != "place"
    sides = [result.before, result.after] if attack else [result.after]
    steps = [result.solution.distance]
    if attack:
        steps.insert(0, nearest(distances(scenario.instance), result.solution.placed))
    rows = [["Distance ζ", *(phrases.figure(step) for step in steps)]]
    for kind, name in (("predicted", "Predicted"), ("actual", "Actual"), ("bound", "Bound")):
        values = [getattr(getattr(side, kind), objective) for side in sides]
        rows.append([name, *("not known" if math.isnan(v) else phrases.figure(v) for v in values)])
    header = ["Before attack", "After attack"] if attack else ["With these sensors"]
    return html_text.table([f"Error, {objective} trace", *header], rows, "result")


def explanations(result: Assessment) -> list[str]:
    """Why actual differs from predicted, and why any value in the table is not a number."""
    scenario, after = result.scenario, result.after
    lines = [
        wording.difference(scenario.instance, after.predicted, after.actual, scenario.objective)
    ]
    if not math.isinf(after.actual.prior):
        lines += [after.predicted.reason, after.bound.reason]
    elif math.isfinite(after.predicted.prior):
        lines[0] += " The prediction misses this, as it takes the start as known."
    for kind in ("predicted", "actual", "bound"):
        if (reason := getattr(result.before, kind).reason) and not getattr(after, kind).reason:
            lines.append(f"Before the attack: {reason}")
            break
    return [line for line in dict.fromkeys(lines) if line]
