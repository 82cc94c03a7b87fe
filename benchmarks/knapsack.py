"""Resilient placement against Algorithm 1 on OR-Tools, and knapsack families beside two peers."""

from bisect import bisect_left
from collections.abc import Iterator
from functools import partial
from statistics import median

import numpy as np
from ortools.algorithms.python.knapsack_solver import KnapsackSolver, SolverType
from scipy.optimize import LinearConstraint, milp
from scipy.sparse.csgraph import dijkstra

import solver
from benchmarks.measure import duration, isolated, table, timed, times
from solver.model.arcs import matrix_of
from solver.model.checks import Integers
from solver.paper.knapsack import best_selection

PATIENCE = 20.0
Knapsack = tuple[Integers, Integers, int]


def or_tools(weights: Integers, values: Integers, capacity: int) -> int | None:
    """Divide and conquer where its table fits, else branch and bound. None if time runs out."""
    fits = capacity <= 10**7
    kind = "DIVIDE_AND_CONQUER" if fits else "MULTIDIMENSION_BRANCH_AND_BOUND"
    peer = KnapsackSolver(getattr(SolverType, f"KNAPSACK_{kind}_SOLVER"), "peer")
    peer.init(values.tolist(), [weights.tolist()], [capacity])
    peer.set_time_limit(PATIENCE)
    best = int(peer.solve())
    return best if peer.is_solution_optimal() else None


def highs(weights: Integers, values: Integers, capacity: int) -> int | None:
    limit = LinearConstraint(weights, ub=capacity)
    options = {"time_limit": PATIENCE, "mip_rel_gap": 0}
    found = milp(-values, constraints=limit, integrality=1, bounds=(0, 1), options=options)
    return int(values[found.x > 0.5].sum()) if found.success else None


def ours(weights: Integers, values: Integers, capacity: int) -> int:
    return int(values[best_selection(weights, values, capacity)].sum())


def layered(seed: int) -> solver.Instance:
    """The input and 39 further layers. Each node hears two of the layer before it."""
    rng = np.random.default_rng(seed)
    layers = [np.array([0]), *np.array_split(np.arange(1, 2000), 39)]
    sources = [rng.choice(layers[i], 2 * len(layer)) for i, layer in enumerate(layers[1:])]
    h = rng.integers(50, 1001, 2000)
    best = or_tools(h, h + 100, 5000)
    assert best
    return solver.Instance.from_matrix(
        matrix_of(2000, np.concatenate(sources), np.repeat(np.arange(1, 2000), 2), 0.4),
        placement_costs=h,
        placement_budget=5000,
        attack_costs=h + 100,
        attack_budget=best - 1,
    )


def algorithm_1(inst: solver.Instance, *, bisecting: bool) -> int:
    distance = dijkstra(inst.matrix.T, indices=0, unweighted=True)

    def holds(step: int) -> bool:
        h, f = (costs[distance <= step] for costs in (inst.placement_costs, inst.attack_costs))
        return (or_tools(h, f, inst.placement_budget) or 0) > inst.attack_budget

    steps = range(int(distance.max()) + 1)
    return bisect_left(steps, True, key=holds) if bisecting else next(filter(holds, steps))


def _layers() -> Iterator[list[str]]:
    for name, bisecting in (("at each distance", False), ("bisecting over distances", True)):
        pairs = []
        for inst in map(layered, range(9)):
            own, found = timed(partial(solver.place_resilient, inst), 5)
            peer, distance = timed(partial(algorithm_1, inst, bisecting=bisecting), 2)
            assert found.distance == distance
            pairs.append((own, peer))
        ratios = [peer / own for own, peer in pairs]
        medians = [duration(median(column)) for column in zip(*pairs, strict=True)]
        yield [name, *medians, times(median(ratios)), times(min(ratios))]


def pisinger(kind: str, size: int) -> Knapsack:
    """After Pisinger, Computers & Operations Research 32(9), 2005."""
    rng = np.random.default_rng(size)
    weights = rng.integers(1, 1001, size)
    values = {
        "Uncorrelated": rng.integers(1, 1001, size),
        "Weakly correlated": np.maximum(weights + rng.integers(-100, 101, size), 1),
        "Strongly correlated": weights + 100,
    }[kind]
    return weights, values, max(int(weights.sum()) // 101, 1000)


def nearly_equal(size: int) -> Knapsack:
    weights, values = np.random.default_rng(0).integers(958, 984, (2, size))
    halved = 1 + (np.arange(size) % 4 == 0)
    return weights // halved, values // halved, 10_000


def jooken(capacity: int, groups: int) -> Knapsack:
    """After Jooken, Leyman and De Causmaecker, EJOR 301(3), 2022: 400 items, 40 small."""
    sizes = (capacity * (0.5 ** np.arange(1, groups) + 1e-4)).astype(np.int64)
    base = np.append(np.repeat(sizes, 360 // (groups - 1)), np.zeros(40, dtype=np.int64))
    weights, values = base + np.random.default_rng(0).integers(1, 101, (2, len(base)))
    return weights, values, capacity


def _families() -> Iterator[list[str]]:
    families = {
        f"{kind}, {size:,} items": pisinger(kind, size)
        for kind, size in (
            *(("Uncorrelated", 10), ("Uncorrelated", 100), ("Weakly correlated", 1000)),
            *(("Strongly correlated", 200), ("Strongly correlated", 10_000)),
        )
    }
    families["Nearly equal, 23 items"] = nearly_equal(23)
    families["Jooken, capacity 10⁶"] = jooken(10**6, 10)
    families["Jooken, capacity 10¹⁰"] = jooken(10**10, 6)
    for name, knapsack in families.items():
        repeats = 1 if name.startswith("Jooken") else 3
        own, best = timed(partial(ours, *knapsack), repeats)
        row = [name, duration(own)]
        for peer in (or_tools, highs):
            (seconds, value), _ = isolated(timed, partial(peer, *knapsack), repeats)
            if value is None:
                row.append(f"no proof in {PATIENCE:g} s")
            else:
                off = f", {value - best:+} from ours" * (value != best)
                row.append(f"{duration(seconds)} ({times(seconds / own)}){off}")
        yield row


def too_hard() -> str:
    weights = np.random.default_rng(0).integers(10**14, 10**15, 200)
    try:
        ours(weights, weights, int(weights.sum() // 2))
    except solver.LimitError:
        return "refused"
    return "solved"


def run() -> None:
    header = ["OR-Tools called", "Ours", "Theirs", "Median speed-up", "Least"]
    table("Resilient placement, 2,000 nodes in 40 layers", header, _layers())
    table("Knapsack families", ["Family", "Ours", "OR-Tools", "`milp`"], _families())
    (seconds, outcome), peak = isolated(timed, too_hard)
    rows = [[outcome, duration(seconds), f"{peak:.0f} MB"]]
    table("Subset sum of 200 fifteen-digit costs", ["Outcome", "Time", "Peak memory"], rows)
