"""The paper's method up to a million arcs, against breadth-first search; one error at 500."""

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy.linalg import solve_discrete_are
from scipy.sparse.csgraph import breadth_first_order

import solver
from benchmarks.measure import duration, isolated, table, timed, times
from solver.kalman.lowrank.system import forget_systems
from solver.model.dynamics import Dynamics, Rule
from solver.scenario.generators import RANDOM_STRONG, generate


def large(size: int, rule: Rule) -> solver.Instance:
    h, f = np.random.default_rng(0).integers(1, 100, (2, size))
    weights = generate(RANDOM_STRONG, size, arcs=10 * size).weights
    return solver.Instance.from_matrix(
        Dynamics(rule).apply(weights * 0.09),
        placement_costs=h,
        placement_budget=1000,
        attack_costs=f,
        attack_budget=20_000,
    )


def _problems(size: int, rule: Rule) -> dict[str, list[float]]:
    """By problem: its time, a search's with and against the arrows, and the MB it allocates."""
    inst = large(size, rule)
    placed = list(range(0, size, 100))
    problems: dict[str, Callable[[], object]] = {
        "place": lambda: solver.place(inst),
        "attack": lambda: solver.attack(inst, placed),
        "resilient": lambda: solver.place_resilient(inst),
    }
    peers: list[Callable[[], object]] = [
        partial(breadth_first_order, each, 0) for each in (inst.matrix.T, inst.matrix)
    ]
    found = {}
    for name, work in problems.items():
        runs = [[timed(each)[0] for each in (work, *peers)] for _ in range(25)]
        tracemalloc.start()
        work()
        found[name] = [*np.min(runs, axis=0), tracemalloc.get_traced_memory()[1] / 1e6]
        tracemalloc.stop()
    return found


def _sparse() -> Iterator[list[str]]:
    for weights, rule in (("positive", "given"), ("signed", "random")):
        small, _ = isolated(_problems, 10_000, rule)
        full, peak = isolated(_problems, 100_000, rule)
        for name, (own, along, against, memory) in full.items():
            growth = [times(a / b) for a, b in zip(full[name], small[name], strict=True)]
            speed = duration(own), times(own / along), times(own / against)
            sizes = f"{memory:.0f} MB ({growth[3]})", f"{peak:.0f} MB"
            yield [f"{name}, {weights}", *speed, f"{growth[0]} ({growth[1]})", *sizes]


def _dense() -> Iterator[list[str]]:
    scenario, sensors = generate("Small world", 500), [3, 120, 250, 400]
    for noise in (0.5, 0.0):
        inst = scenario.replace(sensor_noise=noise).instance
        identity = np.eye(inst.size)
        equation = inst.matrix.toarray().T, identity[:, sensors], np.diag(identity[0])
        forget_systems()
        own, actual = timed(partial(solver.actual_error, inst, sensors))
        forget_systems()
        bound, _ = timed(partial(solver.noise_bound, inst, sensors))
        try:
            seconds, P = timed(partial(solve_discrete_are, *equation, noise * np.eye(4)))
            off = abs(np.trace(P) / actual.prior - 1)
            peer = f"{duration(seconds)} ({times(seconds / own)}), differs by {off:.0e}"
        except ValueError:
            peer = "raises"
        yield [str(noise), duration(own), duration(bound), peer]


def run() -> None:
    header = ["Problem, weights", "Time", "Over BFS on Aᵀ", "Over BFS on A"]
    header += ["Growth (BFS's)", "Allocated (growth)", "Process peak"]
    table("100,000 nodes and 1,000,000 arcs, and growth from a tenth", header, _sparse())
    header = ["σv²", "`actual_error`", "`noise_bound`", "`solve_discrete_are`"]
    table("500 nodes", header, _dense())
