"""A round of the game: a person's move, the best reply to it, and its score."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from solver.kalman.actual import actual_error
from solver.model.errors import SensorLabError
from solver.model.phrases import shortened
from solver.model.results import Method, Problem, Solution
from solver.paper.algorithms import outcome
from solver.paper.distances import distances
from solver.paper.predicted import predicted_error
from solver.scenario.scenario import Scenario
from solver.search.problems import solve


@dataclass(frozen=True)
class Verdict:
    """`score` is from 0 to 1, where 1 is optimal; NaN if an error is not trusted."""

    played: Solution
    best: Solution
    error: float
    best_error: float
    score: float


def attacking(scenario: Scenario) -> bool:
    return scenario.problem == "attack"


def spending(scenario: Scenario, picks: Sequence[int]) -> tuple[int, int]:
    """What these picks cost the player, and the player's budget."""
    if attacking(scenario):
        return int(scenario.attack_costs[list(picks)].sum()), scenario.attack_budget
    return int(scenario.placement_costs[list(picks)].sum()), scenario.placement_budget


def with_pick(scenario: Scenario, picks: Sequence[int], node: int) -> tuple[int, ...]:
    """Add the node, or take it back. Raises if the rules do not allow it."""
    name, changed = shortened(scenario.labels[node]), tuple(sorted(set(picks) ^ {node}))
    if attacking(scenario) and node not in scenario.sensors:
        raise SensorLabError(f"{name} has no sensor to remove.")
    (spent, budget), (cost, _) = spending(scenario, picks), spending(scenario, [node])
    if node in changed and spent + cost > budget:
        raise SensorLabError(f"{name} costs {cost:,}, and you have {budget - spent:,} left.")
    return changed


def judge(scenario: Scenario, picks: Sequence[int], time_limit: float | None = None) -> Verdict:
    """The exact method scores by the actual error, and any other by the predicted one."""
    inst, objective = scenario.instance, scenario.objective
    method: Method = "exact" if scenario.method == "exact" else "distance"

    def answer(problem: Problem, sensors: Sequence[int]) -> Solution:
        return solve(inst, problem, sensors, method, objective, time_limit)

    if attacking(scenario):
        played = outcome(distances(inst), scenario.sensors, picks)
        best = answer("attack", scenario.sensors)
    else:
        played, best = answer("attack", picks), answer("resilient", ())
    measure = actual_error if method == "exact" else predicted_error
    error, target = (getattr(measure(inst, each.surviving), objective) for each in (played, best))
    score = _share(error, target) if attacking(scenario) else _share(target, error)
    return Verdict(played, best, error, target, score)


def _share(part: float, whole: float) -> float:
    if math.isnan(part) or math.isnan(whole):
        return math.nan
    return 1.0 if part >= whole * (1 - 1e-9) else part / whole
