"""The three problems for the predicted error, with any number of inputs."""

from collections.abc import Iterable

from solver.model.instance import Instance
from solver.model.results import Objective, Problem, Progress, Solution
from solver.paper import algorithms
from solver.paper.distances import distances


def by_distance(
    inst: Instance,
    problem: Problem,
    placed: Iterable[int] = (),
    objective: Objective = "prior",
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Solution:
    """One input is solved by the paper's rules, which need no objective and no time limit."""
    distance = distances(inst)
    if problem == "attack":
        return algorithms.peel_layers(inst, distance, placed)
    rule = algorithms.nearest_affordable if problem == "place" else algorithms.outlast_attacker
    return rule(inst, distance)
