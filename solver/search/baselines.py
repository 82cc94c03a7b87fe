"""Greedy and random choices: what the exact search and the paper's rule are compared with."""

import math
from bisect import bisect
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeAlias

import numpy as np

from solver.model.dynamics import seeded_stream
from solver.search.evaluator import Evaluator
from solver.search.masks import mask_of, nodes_of, rows_of
from solver.search.ranking import LikelyAttacker, by_merit, by_nearness
from solver.search.subsets import filled
from solver.search.tangents import Tangents
from solver.timing.clock import OutOfTime

Rate: TypeAlias = tuple[float, float]
"""A node's gain for its cost, and what breaks a tie."""

_MOST_TRIED = 256


def random_subset(nodes: Sequence[int], costs: Sequence[int], budget: int, seed: int) -> int:
    """Nodes in a seeded random order, each taken if the budget still pays for it."""
    order = seeded_stream(seed).permutation(np.array(nodes, dtype=int))
    return filled(0, order.tolist(), costs, budget)


def greedy_placement(evaluator: Evaluator, *, attacked: bool) -> int:
    """Add the sensor that lowers the error most for its cost, again and again.

    If an attack follows, the error is taken after the attacker has removed the best sensors
    first. While nothing would survive that, the gain is what a sensor costs to remove.
    """
    order = by_nearness(evaluator, evaluator.sites)
    with suppress(OutOfTime):
        order = by_merit(evaluator, order)
    choice = _NextSensor(evaluator, order, attacked=attacked)
    return _greedy(order, evaluator.prices, evaluator.inst.placement_budget, choice.best)


def greedy_attack(evaluator: Evaluator, placed: int) -> int:
    """Remove the sensor whose loss raises the error most for its cost, again and again."""
    costs = evaluator.attack_costs

    def best(removed: int, nodes: list[int]) -> int:
        left, nodes = placed & ~removed, nodes[:_MOST_TRIED]
        now, *after = evaluator.errors([left, *(left & ~(1 << node) for node in nodes)])
        gains = dict(
            zip(nodes, (error - now if error > now else 0.0 for error in after), strict=True)
        )
        return max(nodes, key=lambda node: gains[node] / costs[node])

    order = by_nearness(evaluator, nodes_of(placed))
    return _greedy(order, costs, evaluator.inst.attack_budget, best)


class _NextSensor:
    """Of many sites, only those are tried that the tangent plane leaves a hope of being best."""

    def __init__(self, evaluator: Evaluator, order: list[int], *, attacked: bool) -> None:
        self.evaluator, inst = evaluator, evaluator.inst
        self.spare = evaluator.attack_costs if attacked else [0] * inst.size
        self.attacker = LikelyAttacker(order, self.spare, inst.attack_budget if attacked else -1)

    def best(self, placed: int, nodes: list[int]) -> int:
        evaluator, survivors = self.evaluator, self.attacker.survivors
        (now,) = evaluator.errors([survivors(placed)])
        hopes, size = [(math.inf, 0.0)] * len(nodes), len(nodes)
        if len(nodes) * evaluator.dimension**3 > 300_000 and evaluator.smooth:
            hopes, size = self._hopes(placed, nodes, now) or hopes, min(evaluator.batch, 4)
        queue = sorted(range(len(nodes)), key=hopes.__getitem__, reverse=True)[:_MOST_TRIED]
        best = (-1.0, 0.0), 0
        while queue := [index for index in queue if (hopes[index], -index) > best]:
            tried, queue = queue[:size], queue[size:]
            errors = evaluator.errors([survivors(placed | 1 << nodes[index]) for index in tried])
            for index, error in zip(tried, errors, strict=True):
                best = max(best, (self._rate(nodes[index], now, error), -index))
        return nodes[-best[1]]

    def _rate(self, node: int, before: float, after: float) -> Rate:
        cost = self.evaluator.prices[node]
        return _drop(before, after) / cost, self.spare[node] / cost

    def _hopes(self, placed: int, nodes: list[int], now: float) -> list[Rate] | None:
        """No node's rate is above its hope."""
        attacker, tangents = self.attacker, Tangents(self.evaluator)
        around = rows_of([attacker.survivors(placed)], self.evaluator.inst.size)[0]
        if (plane := tangents.near(around.astype(float))) is None:
            return None
        sensors, gains = nodes_of(placed), plane.gains.tolist()
        ranks = sorted(attacker.ranks[node] for node in sensors)
        # Who survives depends only on where the new sensor ranks and what it costs to remove.
        outcomes: dict[tuple[int, int], tuple[float, bool]] = {}
        hopes = []
        for node in nodes:
            kind = bisect(ranks, attacker.ranks[node]), self.spare[node]
            if kind not in outcomes:
                spared = attacker.spares([*sensors, node])
                rest = sum(gains[each] for each in spared if each != node)
                outcomes[kind] = plane.constant + rest, node in spared
            rest, survives = outcomes[kind]
            hopes.append(self._rate(node, now, tangents.error(rest + gains[node] * survives)))
        return hopes


def _drop(before: float, after: float) -> float:
    """The fall in error. From no finite error it is the precision, 1/error, that is gained."""
    if not math.isfinite(after):
        return 0.0
    if not math.isfinite(before):
        return 1 / after if after else math.inf
    return before - after if after < before * (1 - 1e-9) else 0.0


def _greedy(
    order: list[int], costs: list[int], budget: int, best: Callable[[int, list[int]], int]
) -> int:
    """Free nodes are all taken. Ties, and whatever is left when time is up, follow `order`."""
    chosen, nodes = mask_of(node for node in order if not costs[node]), order
    with suppress(OutOfTime):
        while nodes := [node for node in nodes if 0 < costs[node] <= budget]:
            nodes.remove(node := best(chosen, nodes))
            chosen, budget = chosen | 1 << node, budget - costs[node]
    return filled(chosen, nodes, costs, budget)
