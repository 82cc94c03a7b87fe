"""Results in plain words. Everything returned is text: a view must escape it."""

import math
from collections.abc import Sequence

import numpy as np

from solver.model.instance import Instance
from solver.model.phrases import counted, figure, listed
from solver.model.results import Method, Objective, Problem, Solution, Traces

PROBLEM_NAMES: dict[Problem, str] = {
    "place": "Place sensors",
    "attack": "Attack my sensors",
    "resilient": "Place against an attack",
}
METHOD_NAMES: dict[Method, str] = {
    "distance": "The paper's rule",
    "exact": "Exact search",
    "greedy": "Greedy choice",
    "random": "Random choice",
}


def answer(inst: Instance, problem: Problem, method: Method, solution: Solution) -> str:
    """Who placed what at what cost, what the attacker removed, and what is left."""
    parts = []
    if solution.placed:
        parts.append(_placement(inst, problem, method, solution.placed))
        if problem != "place":
            parts.append(_attack(inst, solution))
    if math.isfinite(solution.distance):
        noun = "sensor" if problem == "place" else "survivor"
        where = f"{counted(int(solution.distance), 'step')} from" if solution.distance else "on"
        parts.append(f"The nearest {noun} is {where} the input.")
    elif not solution.reason:
        parts.append("No sensor is left that sees the input.")
    return " ".join([*parts, solution.reason]).strip()


def _placement(inst: Instance, problem: Problem, method: Method, placed: Sequence[int]) -> str:
    cost = int(inst.placement_costs[list(placed)].sum())
    what = f"{counted(len(placed), 'sensor')} on {listed(inst.labels, placed)}"
    if problem == "attack":
        return f"You placed {what}, at a cost of {cost:,}."
    return (
        f"{METHOD_NAMES[method]} places {what}, spending {cost:,} of H = {inst.placement_budget:,}."
    )


def _attack(inst: Instance, solution: Solution) -> str:
    budget = f"F = {inst.attack_budget:,}"
    if not solution.attacked:
        if inst.attack_costs[list(solution.placed)].min() > inst.attack_budget:
            return f"The attacker cannot afford to remove any with {budget}."
        return f"The attacker removes none: what {budget} buys leaves one just as near."
    cost = int(inst.attack_costs[list(solution.attacked)].sum())
    removed = listed(inst.labels, solution.attacked)
    return f"The attacker removes {removed}, spending {cost:,} of {budget}."


def proof(method: Method, solution: Solution) -> str:
    """What is known about how good the answer is."""
    if method == "distance":
        return "Each move is optimal for the predicted error."
    if solution.bounds is None:
        return "A baseline: not optimal in general."
    if solution.proven:
        return "Proven optimal for the actual error."
    low, high = map(figure, solution.bounds)
    return f"Unproven: the best found so far. The optimum lies between {low} and {high}."


def difference(inst: Instance, predicted: Traces, actual: Traces, objective: Objective) -> str:
    """Why the actual error is not the predicted one; empty if it is."""
    low, high = getattr(predicted, objective), getattr(actual, objective)
    if not math.isfinite(high):
        return actual.reason
    if math.isclose(low, high, rel_tol=1e-6, abs_tol=1e-12 * actual.prior):
        return ""
    if math.isnan(low) or math.isinf(low):
        return predicted.reason
    if np.any(inst.sensor_noise):
        return "Actual is higher, because the prediction takes the sensors to be free of noise."
    return (
        "Actual is higher, because the prediction takes the start as known. Here doubt about the "
        "start grows in a way that the sensors cannot tell from the disturbance (an unstable zero)."
    )
