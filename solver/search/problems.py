"""The three problems, by any method."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from solver.model import checks
from solver.model.errors import SensorLabError
from solver.model.instance import Instance, checked_sensors
from solver.model.results import METHODS, OBJECTIVES, Method, Objective, Problem, Progress, Solution
from solver.paper import algorithms
from solver.paper.distances import distances
from solver.search import baselines
from solver.search.attacker import AttackSearch
from solver.search.designer import PlacementSearch, ResilientSearch
from solver.search.evaluator import Evaluator, OutOfTime, mask_of, nodes_of


def place(
    inst: Instance,
    *,
    method: Method = "distance",
    objective: Objective = "prior",
    time_limit: float | None = None,
    progress: Progress | None = None,
    seed: int = 0,
) -> Solution:
    """Place sensors within H so that the error is least (GKFSP).

    `method="distance"` is the paper's rule, optimal for `predicted_error`. `"exact"` optimises
    `actual_error`; after `time_limit` seconds, or once `progress` returns true, it gives the
    best answer so far, unproven and never worse than the paper's. `"greedy"` and `"random"`
    (by `seed`) are baselines.

    >>> inst = Instance.from_matrix([[0, 1], [1, 2]])
    >>> place(inst).placed, place(inst, method="exact").placed
    ((0,), (1,))
    """
    return solve(inst, "place", (), method, objective, time_limit, progress, seed)


def attack(
    inst: Instance,
    placed: Iterable[int],
    *,
    method: Method = "distance",
    objective: Objective = "prior",
    time_limit: float | None = None,
    progress: Progress | None = None,
    seed: int = 0,
) -> Solution:
    """Remove sensors from `placed` within F so that the error is greatest (GKFSA).

    H does not limit `placed`. The keywords are those of `place`.

    >>> attack(Instance.from_matrix([[0, 1], [1, 2]], attack_budget=1), [0, 1]).surviving
    (1,)
    """
    return solve(inst, "attack", placed, method, objective, time_limit, progress, seed)


def place_resilient(
    inst: Instance,
    *,
    method: Method = "distance",
    objective: Objective = "prior",
    time_limit: float | None = None,
    progress: Progress | None = None,
    seed: int = 0,
) -> Solution:
    """Place sensors within H so that the error after the worst attack is least (RGKFSP).

    The keywords are those of `place`. With `method="distance"` the attack in the result is the
    paper's; with any other it is the exact one.

    >>> found = place_resilient(Instance.from_matrix([[0, 1], [1, 2]], attack_budget=1))
    >>> found.surviving, found.least_budget
    ((), 2)
    """
    return solve(inst, "resilient", (), method, objective, time_limit, progress, seed)


def solve(
    inst: Instance,
    problem: Problem,
    sensors: Iterable[int] = (),
    method: Method = "distance",
    objective: Objective = "prior",
    time_limit: float | None = None,
    progress: Progress | None = None,
    seed: int = 0,
) -> Solution:
    """Any of the three problems. `sensors` is the placement that the attack problem attacks."""
    checks.option("The method", method, METHODS)
    checks.option("The objective", objective, OBJECTIVES)
    seed = checks.amount("The seed", seed)
    checks.time_limit(time_limit)
    if progress is not None and not callable(progress):
        raise SensorLabError(f"progress must be a function; found {checks.shown(progress)}.")
    placed = checked_sensors(inst, sensors)
    if method == "distance":
        return by_distance(inst, distances(inst), problem, placed)
    evaluator = Evaluator(inst, objective, time_limit)
    if method == "exact":
        return by_search(evaluator, problem, placed, progress)
    return by_baseline(evaluator, problem, placed, method, progress, seed)


def by_distance(
    inst: Instance, distance: checks.Floats, problem: Problem, placed: Iterable[int]
) -> Solution:
    if problem == "attack":
        return algorithms.peel_layers(inst, distance, placed)
    rule = algorithms.nearest_affordable if problem == "place" else algorithms.outlast_attacker
    return rule(inst, distance)


def by_search(
    evaluator: Evaluator, problem: Problem, placed: Iterable[int], progress: Progress | None = None
) -> Solution:
    inst, distance = evaluator.inst, evaluator.filters.distance
    paper = by_distance(inst, distance, problem, placed)
    search: AttackSearch | PlacementSearch
    if problem == "attack":
        search = AttackSearch(evaluator, mask_of(paper.placed), mask_of(paper.attacked))
    else:
        search = (PlacementSearch if problem == "place" else ResilientSearch)(evaluator, paper)

    def best_so_far() -> Solution:
        found = algorithms.outcome(distance, nodes_of(search.placed), nodes_of(search.attack))
        found = replace(found, proven=search.proven, bounds=search.bounds)
        return _with_reason(inst, problem, found, paper)

    if progress:
        evaluator.report = lambda: progress(best_so_far())
    with suppress(OutOfTime):
        search.run()
    return best_so_far()


def by_baseline(
    evaluator: Evaluator,
    problem: Problem,
    placed: tuple[int, ...],
    method: Method,
    progress: Progress | None,
    seed: int,
) -> Solution:
    inst, distance = evaluator.inst, evaluator.filters.distance
    paper = by_distance(inst, distance, problem, placed)
    if progress:
        evaluator.report = lambda: progress(replace(paper, proven=False))
    if problem == "attack":
        f, F = inst.attack_costs.tolist(), inst.attack_budget
        if method == "greedy":
            removed = baselines.greedy_attack(evaluator, mask_of(placed))
        else:
            removed = baselines.random_subset(placed, f, F, seed)
        found = algorithms.outcome(distance, placed, nodes_of(removed))
    else:
        h, H = inst.placement_costs.tolist(), inst.placement_budget
        if method == "greedy":
            chosen = baselines.greedy_placement(evaluator, attacked=problem == "resilient")
        else:
            chosen = baselines.random_subset(range(inst.size), h, H, seed)
        found = algorithms.outcome(distance, nodes_of(chosen))
        if problem == "resilient":
            found = by_search(evaluator, "attack", found.placed)
            if not found.proven:
                found = replace(found, reason="The attack is the worst found, not a proven worst.")
    return _with_reason(inst, problem, replace(found, proven=False, bounds=None), paper)


def _with_reason(inst: Instance, problem: Problem, found: Solution, paper: Solution) -> Solution:
    """If the budget leaves the input unseen under the paper's rule, it does so under any."""
    if problem != "attack" and paper.reason:
        return replace(found, reason=paper.reason, least_budget=paper.least_budget)
    return algorithms.explained(inst, found) if found.placed or problem == "attack" else found
