"""A cheap order of merit among sensors. It guides searches, and never decides an answer."""

import math
from collections.abc import Iterable, Sequence

from solver.search.evaluator import Evaluator
from solver.search.subsets import filled


def by_merit(evaluator: Evaluator, nodes: Iterable[int]) -> list[int]:
    """Best sensor alone first. On a large network only the nearest are tried."""
    distance = evaluator.filters.distance
    order = sorted(nodes, key=lambda node: (distance[node], node))
    tried = order[: 128 * 100**3 // evaluator.inst.size**3]
    alone = dict(zip(tried, evaluator.quick_errors([1 << node for node in tried]), strict=True))
    return sorted(order, key=lambda n: math.inf if math.isnan(alone.get(n, math.nan)) else alone[n])


def likely_survivors(placed: int, order: Sequence[int], costs: Sequence[int], budget: int) -> int:
    """What is left when the attacker removes sensors in order of merit."""
    return placed & ~filled(0, (node for node in order if placed >> node & 1), costs, budget)
