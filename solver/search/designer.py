"""The placement that minimises the actual error, with or without an attack to follow."""

import math
from collections.abc import Iterable
from itertools import islice

import numpy as np

from solver.model.checks import Floats
from solver.model.results import Solution
from solver.search.attacker import MANY, TIE, AttackSearch
from solver.search.evaluator import Evaluator, mask_of, nodes_of, rows_of
from solver.search.ranking import by_merit, likely_survivors
from solver.search.subsets import filled, maximal_subsets, rough_count, swaps

_FEW_ATTACKS = 64


class PlacementSearch:
    """Branch and bound from the paper's answer, which only a better one can displace.

    `value` is the proven score of `placed`. `floor` is a lower bound on every placement's score.
    """

    def __init__(self, evaluator: Evaluator, paper: Solution) -> None:
        self.evaluator = evaluator
        self.costs: list[int] = evaluator.inst.placement_costs.tolist()
        self.budget = evaluator.inst.placement_budget
        self.order = [node for node, cost in enumerate(self.costs) if cost <= self.budget]
        self.placed, self.attack = mask_of(paper.placed), mask_of(paper.attacked)
        self.value, self.finished = math.inf, False
        self.floor = evaluator.floor(mask_of(paper.surviving))
        self.doubt = math.inf  # The least that a placement with no trusted score might score.

    @property
    def proven(self) -> bool:
        return self._optimal or (self.finished and not self._improves(self.doubt))

    @property
    def bounds(self) -> tuple[float, float]:
        lower = max(self.floor, self.doubt) if self.finished else self.floor
        return self.value if self.proven else min(lower, self.value), self.value

    @property
    def _optimal(self) -> bool:
        return not self._improves(self.floor)

    def _improves(self, error: float) -> bool:
        return error < self.value * (1 - TIE)

    def run(self) -> None:
        costs, budget = self.costs, self.budget
        many = rough_count(len(self.order), sum(costs[n] for n in self.order), budget) > MANY
        self.start()
        if self._optimal:
            return
        if many:
            self.floor = max(self.floor, self.at_least(mask_of(self.order)))
        self.order = by_merit(self.evaluator, self.order)
        if many:
            self._improve_locally()
        tick = self.evaluator.tick
        self._try(maximal_subsets(self.order, costs, budget, tick, self._hopeless))
        self.finished = True

    def _improve_locally(self) -> None:
        costs, budget, order = self.costs, self.budget, self.order
        # Fills by merit, each leaning harder towards cheap sensors than the one before.
        ranks = {node: rank + 2 for rank, node in enumerate(order)}
        leanings = [sorted(order, key=lambda n: ranks[n] * costs[n] ** p) for p in (0, 1, 2, 4)]
        starts = (nodes_of(self.placed), nodes_of(0))
        self._try(
            filled(0, [*start, *rest], costs, budget) for rest in leanings for start in starts
        )
        for width in (8, 24, len(order)):
            start = None
            while start != self.placed:
                start, near = self.placed, set(leanings[1][:width] + order[:width])
                pool = [node for node in leanings[1] if node in near or start >> node & 1]
                self._try(swaps(start, pool, costs, budget), until_better=True)

    def _try(self, placements: Iterable[int], *, until_better: bool = False) -> None:
        placements, before = iter(placements), self.value
        size = max(self.evaluator.batch, 8)
        while not self._optimal and (batch := list(islice(placements, size))):
            self.evaluator.tick()
            self.consider(list(dict.fromkeys(batch)))
            if until_better and self.value < before:
                return

    def _hopeless(self, union: int) -> bool:
        return not self._improves(self.at_least(union))

    def at_least(self, union: int) -> float:
        """A lower bound on the score of every subset."""
        (error,) = self.evaluator.errors([union])
        return self.evaluator.floor(union) if math.isnan(error) else error

    def start(self) -> None:
        self._offer(self.placed, 0, self.evaluator.error(self.placed))

    def consider(self, placements: list[int]) -> None:
        placements = [mask for mask in placements if self._improves(self.evaluator.floor(mask))]
        for mask, error in zip(placements, self.evaluator.errors(placements), strict=True):
            self._offer(mask, 0, error)

    def _offer(self, placed: int, attack: int, error: float, at_least: float = 0.0) -> None:
        if math.isnan(error):
            self.doubt = min(self.doubt, max(at_least, self.evaluator.floor(placed & ~attack)))
        elif self._improves(error):
            self.placed, self.attack, self.value = placed, attack, error


class ResilientSearch(PlacementSearch):
    """A placement's score is its error after the worst attack.

    Most placements are never scored. If the attacker can cut one down to a subset of a set
    whose error is known, that error is a lower bound on its score.
    """

    def __init__(self, evaluator: Evaluator, paper: Solution) -> None:
        super().__init__(evaluator, paper)
        self.attack_costs: list[int] = evaluator.inst.attack_costs.tolist()
        self.attack_budget = evaluator.inst.attack_budget

    def at_least(self, union: int) -> float:
        return super().at_least(self._likely_survivors(union))

    def start(self) -> None:
        search = AttackSearch(self.evaluator, self.placed, self.attack)
        try:
            search.run()
        finally:
            self.attack, self.value = search.attack, search.bounds[1]
            if not search.proven:
                self.doubt = search.bounds[0]

    def consider(self, placements: list[int]) -> None:
        evaluator = self.evaluator
        rows = rows_of(placements, evaluator.inst.size)
        priced = rows * evaluator.inst.attack_costs
        lower = self._predicted_scores(priced)
        probed = np.zeros(len(placements), dtype=bool)
        used = max(len(evaluator.known) - 2000, 0)
        while True:
            lower = np.maximum(lower, self._implied_scores(priced, used))
            used = len(evaluator.known)
            alive = np.flatnonzero(lower < self.value * (1 - TIE))
            if len(alive) == 0:
                return
            alive = alive[np.argsort(lower[alive], kind="stable")]
            # One likely attack on each of many placements, then all attacks on the best few.
            if len(fresh := alive[~probed[alive]]):
                fresh = fresh[:: max(len(fresh) // 24, 1)]
                evaluator.errors([self._likely_survivors(placements[i]) for i in fresh])
                probed[fresh] = True
                lower = np.maximum(lower, self._implied_scores(priced, used))
            scored = alive[probed[alive] & (lower[alive] < self.value * (1 - TIE))]
            scored = scored[np.argsort(lower[scored], kind="stable")][: 1 + evaluator.batch // 256]
            self._score([placements[i] for i in scored])
            lower[scored] = math.inf

    def _likely_survivors(self, placed: int) -> int:
        return likely_survivors(placed, self.order, self.attack_costs, self.attack_budget)

    def _predicted_scores(self, priced: np.ndarray) -> Floats:
        order = np.argsort(self.evaluator.floors, kind="stable")
        holds = np.cumsum(priced[:, order], axis=1) > self.attack_budget
        nearest = self.evaluator.floors[order][holds.argmax(axis=1)]
        return np.where(holds[:, -1], nearest, self.evaluator.blind_floor)

    def _implied_scores(self, priced: np.ndarray, skip: int) -> Floats:
        known = list(islice(self.evaluator.known.items(), skip, None))
        if not known:
            return np.zeros(len(priced))
        masks, errors = zip(*known, strict=True)
        outside = ~rows_of(masks, priced.shape[1]).T
        # Doubles add these exactly up to 2⁵³, far past any budget, and do it many times faster.
        reachable = priced.astype(float) @ outside <= self.attack_budget
        return np.asarray(np.where(reachable, np.fmax(errors, 0.0), 0.0).max(axis=1))

    def _score(self, placements: list[int]) -> None:
        costs, budget, tick = self.attack_costs, self.attack_budget, self.evaluator.tick
        attacks = {
            placed: list(
                islice(maximal_subsets(nodes_of(placed), costs, budget, tick), _FEW_ATTACKS)
            )
            for placed in placements
        }
        if self.evaluator.batch >= _FEW_ATTACKS:
            self.evaluator.errors([p & ~attack for p in placements for attack in attacks[p]])
        for placed in placements:
            search = AttackSearch(self.evaluator, placed, attacks[placed][0])
            search.run(enough=self.value * (1 - TIE))
            score = search.value if search.proven else math.nan
            self._offer(placed, search.attack, score, at_least=search.value)
