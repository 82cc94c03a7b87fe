"""Exact search against memoised enumeration, and what it finds on 100 nodes in ten seconds."""

import math
from collections.abc import Iterator
from functools import cache, partial
from itertools import combinations
from statistics import median

import numpy as np
from scipy.linalg import solve_discrete_are, solve_discrete_lyapunov

import solver
from benchmarks.measure import duration, table, timed, times
from solver.analysis.gaps import contenders
from solver.model.dynamics import Dynamics
from solver.model.results import PROBLEMS
from solver.scenario.generators import RANDOM_STRONG, generate


def instance(size: int, seed: int, dynamics: Dynamics) -> solver.Instance:
    costs = np.random.default_rng(seed).integers(1, 5, (2, size))
    graph = generate(RANDOM_STRONG, size, arcs=size * 3 // 2, seed=seed)
    return graph.replace(dynamics=dynamics).instance.replace(
        sensor_noise=0.5,
        placement_costs=costs[0],
        placement_budget=10,
        attack_costs=costs[1],
        attack_budget=4,
    )


def by_enumeration(inst: solver.Instance) -> float:
    """Every affordable placement under every affordable attack; each sensor set is solved once."""
    A, identity = inst.matrix.toarray(), np.eye(inst.size)
    Q = np.diag(identity[inst.input_node])

    @cache
    def error(sensors: frozenset[int]) -> float:
        if not sensors:
            stable = np.abs(np.linalg.eigvals(A)).max() < 1 - 1e-9
            return float(np.trace(solve_discrete_lyapunov(A, Q))) if stable else math.inf
        try:
            V = inst.sensor_noise * np.eye(len(sensors))
            return float(np.trace(solve_discrete_are(A.T, identity[:, list(sensors)], Q, V)))
        except np.linalg.LinAlgError:
            return math.inf

    def affordable(nodes: frozenset[int], costs: list[int], budget: int) -> list[frozenset[int]]:
        every = (each for size in range(len(nodes) + 1) for each in combinations(nodes, size))
        return [frozenset(each) for each in every if sum(costs[n] for n in each) <= budget]

    h, f = inst.placement_costs.tolist(), inst.attack_costs.tolist()
    return min(
        max(error(placed - attack) for attack in affordable(placed, f, inst.attack_budget))
        for placed in affordable(frozenset(range(inst.size)), h, inst.placement_budget)
    )


def _against_enumeration() -> Iterator[list[str]]:
    for rule in ("random", "consensus"):
        pairs = []
        for seed in range(15):
            inst = instance(12, seed, Dynamics(rule, seed))
            ours, found = timed(partial(solver.place_resilient, inst, method="exact"), 3)
            theirs, optimum = timed(partial(by_enumeration, inst), 2)
            error = solver.actual_error(inst, found.surviving).prior
            assert found.proven and math.isclose(error, optimum, rel_tol=1e-6), (rule, seed)
            pairs.append((ours, theirs))
        ratios = [theirs / ours for ours, theirs in pairs]
        medians = [duration(median(column)) for column in zip(*pairs, strict=True)]
        yield [rule, *medians, times(median(ratios)), times(min(ratios))]


def _on_a_hundred_nodes() -> Iterator[list[str]]:
    inst = instance(100, 0, Dynamics())
    for problem in PROBLEMS:
        found = contenders(inst, problem, range(0, 100, 4), "prior", 10, lambda _: False)
        exact = found["exact"].solution
        assert exact.bounds
        status = "proven" if exact.proven else "within {:.4g} to {:.4g}".format(*exact.bounds)
        yield [problem, *(f"{entry.error:.4g}" for entry in found.values()), status]


def run() -> None:
    header = ["Dynamics", "Exact search", "Enumeration", "Median speed-up", "Least"]
    table("Exact resilient placement, 12 nodes", header, _against_enumeration())
    header = ["Problem", "Paper", "Greedy", "Exact", "The optimum is"]
    table("Actual prior error on 100 nodes, after 10 s", header, _on_a_hundred_nodes())
