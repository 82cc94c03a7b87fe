"""Greedy and random choices: what the exact search and the paper's rule are compared with."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from solver.model.instance import Instance
from solver.search.evaluator import Evaluator, OutOfTime, nodes_of
from solver.search.ranking import by_merit, likely_survivors
from solver.search.subsets import filled


def random_subset(nodes: Sequence[int], costs: Sequence[int], budget: int, seed: int) -> int:
    """Nodes in a seeded random order, each taken if the budget still pays for it."""
    stream = np.random.RandomState([seed % 2**32, seed >> 32])
    return filled(0, stream.permutation(np.array(nodes, dtype=int)).tolist(), costs, budget)


def greedy_placement(evaluator: Evaluator, *, attacked: bool) -> int:
    """Add the sensor that lowers the error most for its cost, again and again.

    If an attack follows, the error is taken after the attacker has removed the best sensors
    first. While nothing would survive that, the gain is what a sensor costs to remove.
    """
    inst = evaluator.inst
    h, f = inst.placement_costs.tolist(), inst.attack_costs.tolist()
    order = np.argsort(evaluator.filters.distance, kind="stable").tolist()
    with suppress(OutOfTime):
        order = by_merit(evaluator, order)

    def survivors(placed: int) -> int:
        return likely_survivors(placed, order, f, inst.attack_budget) if attacked else placed

    def gains(placed: int, nodes: list[int]) -> list[tuple[float, float]]:
        now, *after = evaluator.errors([survivors(placed | bit) for bit in _bits(nodes)])
        spare = [f[node] if attacked else 0.0 for node in nodes]
        return [(_drop(now, error), extra) for error, extra in zip(after, spare, strict=True)]

    return _greedy(order, h, inst.placement_budget, gains)


def greedy_attack(evaluator: Evaluator, placed: int) -> int:
    """Remove the sensor whose loss raises the error most for its cost, again and again."""
    inst: Instance = evaluator.inst
    order = sorted(nodes_of(placed), key=lambda node: evaluator.filters.distance[node])

    def gains(removed: int, nodes: list[int]) -> list[tuple[float, float]]:
        now, *after = evaluator.errors([placed & ~(removed | bit) for bit in _bits(nodes)])
        return [(error - now if error > now else 0.0, 0.0) for error in after]

    return _greedy(order, inst.attack_costs.tolist(), inst.attack_budget, gains)


def _bits(nodes: list[int]) -> list[int]:
    return [0, *(1 << node for node in nodes)]


def _drop(before: float, after: float) -> float:
    """The fall in error. From no finite error it is the precision, 1/error, that is gained."""
    if not math.isfinite(after):
        return 0.0
    if not math.isfinite(before):
        return 1 / after if after else math.inf
    return before - after if after < before * (1 - 1e-9) else 0.0


def _greedy(
    order: list[int],
    costs: list[int],
    budget: int,
    gains: Callable[[int, list[int]], list[tuple[float, float]]],
) -> int:
    """Free nodes are all taken. Ties, and whatever is left when time is up, follow `order`."""
    chosen = filled(0, order, costs, 0)
    with suppress(OutOfTime):
        while nodes := [n for n in order if costs[n] <= budget and not chosen >> n & 1]:
            rates = [
                (gain / costs[node], tie_break / costs[node])
                for node, (gain, tie_break) in zip(nodes, gains(chosen, nodes), strict=True)
            ]
            best = nodes[rates.index(max(rates))]
            chosen, budget = chosen | 1 << best, budget - costs[best]
    return filled(chosen, order, costs, budget)
