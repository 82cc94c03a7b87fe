"""The placement that minimises the actual error, with or without an attack to follow."""

import math
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

import numpy as np

from solver.kalman.actual import Filters
from solver.model.caching import cached
from solver.model.checks import Floats
from solver.model.results import Solution, Traces
from solver.paper.predicted import predicted_error
from solver.search.attacker import MANY, TIE, AttackSearch
from solver.search.baselines import greedy_placement
from solver.search.cuts import GAP, Cuts
from solver.search.evaluator import Evaluator
from solver.search.masks import mask_of, nodes_of, rows_of
from solver.search.master import Unsolved
from solver.search.ranking import LikelyAttacker, by_merit, by_nearness
from solver.search.subsets import filled, maximal_subsets, rough_count, swaps

_FEW_ATTACKS = 64
_TABLE = 2_000_000  # Entries in a table of sensor sets.
_WORTH_CUTS = 8
"""Up to this many batches of placements, trying them is quicker than cuts."""


class PlacementSearch:
    """Starts from the paper's and the greedy answer, which only a better one can displace.

    The proof is by convex cuts where the error has slopes and placements are many, and else by
    branch and bound on subsets. `value` is the proven score of `placed`. `floor` is a lower bound
    on every placement's score.
    """

    attacked = False

    def __init__(self, evaluator: Evaluator, paper: Solution) -> None:
        self.evaluator, self.paper = evaluator, paper
        self.costs, self.budget = evaluator.prices, evaluator.inst.placement_budget
        self.order = evaluator.sites
        self.placed, self.attack = mask_of(paper.placed), mask_of(paper.attacked)
        self.value, self.finished, self.attack_proven = math.inf, False, True
        self.floor = evaluator.floors.of(mask_of(paper.surviving if paper.proven else self.order))
        self.doubt = math.inf  # The least that a placement with no trusted score might score.

    @property
    def proven(self) -> bool:
        closed = self._optimal or (self.finished and not self._improves(self.doubt))
        return closed and self.attack_proven

    @property
    def bounds(self) -> tuple[float, float]:
        lower = max(self.floor, self.doubt) if self.finished else self.floor
        return self.value if self.proven else min(lower, self.value), self.value

    @property
    def _optimal(self) -> bool:
        return not self.floor < self.value * (1 - (GAP if self.evaluator.reduced else TIE))

    def _improves(self, error: float) -> bool:
        return error < self.value * (1 - TIE)

    def raise_floor(self, error: float) -> None:
        """No placement that has not been judged scores less."""
        self.floor = max(self.floor, min(error, self.doubt))
        self.evaluator.clock.report_soon()

    def run(self) -> None:
        evaluator, paper = self.evaluator, self.paper
        self.start()
        if paper.proven and math.isinf(paper.distance) and not self._optimal:
            unseen = getattr(evaluator.dense(_predicted, paper.surviving), evaluator.objective)
            self.floor = float(np.fmax(self.floor, unseen))
        if self._optimal:
            return
        prices = [self.costs[node] for node in self.order if self.costs[node]]
        count = rough_count(len(prices), sum(prices), self.budget)
        many = count > _WORTH_CUTS * evaluator.batch
        if evaluator.may_not_finish(len(prices)):  # Even greedy's first step may outlast the time.
            nearest = by_nearness(evaluator, self.order)
            self.judge(filled(0, nearest, self.costs, self.budget))
        if (many and evaluator.smooth) or count > MANY or evaluator.may_not_finish(count):
            self.judge(greedy_placement(evaluator, attacked=self.attacked))
            evaluator.confirm(self.placed & ~self.attack)
        if many and evaluator.smooth and not self._optimal:
            with suppress(Unsolved):
                Cuts(self).run()
                self.finished = True
        if not self.finished and not self._optimal:
            self._search_subsets(many=count > MANY)

    def _search_subsets(self, *, many: bool) -> None:
        self.order = by_merit(self.evaluator, self.order)
        if many:
            self.floor = max(self.floor, self.at_least(mask_of(self.order)))
            self._improve_locally()
        tick = self.evaluator.tick
        self._try(maximal_subsets(self.order, self.costs, self.budget, tick, self._hopeless))
        self.finished = True

    def _improve_locally(self) -> None:
        costs, budget, order = self.costs, self.budget, self.order
        # Fills by merit, each leaning harder towards cheap sensors than the one before.
        ranks = {node: rank + 2 for rank, node in enumerate(order)}
        leanings = [sorted(order, key=lambda n: ranks[n] * costs[n] ** p) for p in (0, 1, 2, 4)]
        starts = (nodes_of(self.placed), list[int]())
        self._try(
            filled(0, [*start, *rest], costs, budget) for rest in leanings for start in starts
        )
        for width in (8, 24, len(order)):
            start = None
            while start != self.placed:
                start, near = self.placed, set(leanings[1][:width] + order[:width])
                pool = [node for node in leanings[1] if node in near or start >> node & 1]
                self._try(swaps(start, pool, costs, budget, self.evaluator.tick), until_better=True)

    def _try(self, placements: Iterable[int], *, until_better: bool = False) -> None:
        placements, before = iter(placements), self.value
        size = max(min(self.evaluator.batch, _TABLE // self.evaluator.inst.size), 8)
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
        return self.evaluator.floors.of(union) if math.isnan(error) else error

    def start(self) -> None:
        self._offer(self.placed, 0, self.evaluator.error(self.placed))

    def judge(self, placed: int) -> tuple[int, float]:
        """Take this placement if it is better. Gives the attack that decided, and its error."""
        (error,) = self.evaluator.errors([placed])
        self._offer(placed, 0, error)
        return 0, error

    def consider(self, placements: list[int]) -> None:
        placements = [mask for mask in placements if self._improves(self.evaluator.floors.of(mask))]
        for mask, error in zip(placements, self.evaluator.errors(placements), strict=True):
            self._offer(mask, 0, error)

    def _offer(self, placed: int, attack: int, error: float, at_least: float = 0.0) -> None:
        if math.isnan(error):
            self.doubt = min(self.doubt, max(at_least, self.evaluator.floors.of(placed & ~attack)))
        elif self._improves(error):
            self.placed, self.attack, self.value = placed, attack, error
            self.attack_proven = True
            self.evaluator.clock.report_soon()


class ResilientSearch(PlacementSearch):
    """A placement's score is its error after the worst attack.

    Most placements are never scored. If the attacker can cut one down to a subset of a set
    whose error is known, that error is a lower bound on its score.
    """

    attacked = True

    @cached
    def _likely(self) -> LikelyAttacker:
        evaluator = self.evaluator
        order = by_merit(evaluator, evaluator.sites)
        return LikelyAttacker(order, evaluator.attack_costs, evaluator.inst.attack_budget)

    def at_least(self, union: int) -> float:
        return super().at_least(self._likely.survivors(union))

    def start(self) -> None:
        search = AttackSearch(self.evaluator, self.placed, self.attack)
        self.attack_proven = False
        try:
            search.run()
        finally:
            self.attack, self.value = search.attack, search.bounds[1]
            self.attack_proven = search.proven
            if not search.proven:
                self.doubt = search.bounds[0]

    def judge(self, placed: int) -> tuple[int, float]:
        evaluator = self.evaluator
        nearest = by_nearness(evaluator, nodes_of(placed))
        first = filled(0, nearest, evaluator.attack_costs, evaluator.inst.attack_budget)
        search = AttackSearch(evaluator, placed, first)
        search.run(enough=self.value * (1 - TIE))
        score = search.value if search.proven else math.nan
        self._offer(placed, search.attack, score, at_least=search.value)
        return search.attack, search.value

    def consider(self, placements: list[int]) -> None:
        evaluator = self.evaluator
        rows = rows_of(placements, evaluator.inst.size)
        priced = rows * evaluator.inst.attack_costs
        lower = evaluator.floors.after_attack(priced, evaluator.inst.attack_budget)
        probed = np.zeros(len(placements), dtype=bool)
        used = max(len(evaluator.known) - min(2000, _TABLE // evaluator.inst.size), 0)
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
                evaluator.errors([self._likely.survivors(placements[i]) for i in fresh])
                probed[fresh] = True
                lower = np.maximum(lower, self._implied_scores(priced, used))
            scored = alive[probed[alive] & (lower[alive] < self.value * (1 - TIE))]
            scored = scored[np.argsort(lower[scored], kind="stable")][: 1 + evaluator.batch // 256]
            self._score([placements[i] for i in scored])
            lower[scored] = math.inf

    def _implied_scores(self, priced: np.ndarray, skip: int) -> Floats:
        known = list(islice(self.evaluator.known.items(), skip, None))
        if not known:
            return np.zeros(len(priced))
        masks, errors = zip(*known, strict=True)
        outside = ~rows_of(masks, priced.shape[1]).T
        # Doubles add these exactly up to 2⁵³, far past any budget, and do it many times faster.
        reachable = priced.astype(float) @ outside <= self.evaluator.inst.attack_budget
        return np.asarray(np.where(reachable, np.fmax(errors, 0.0), 0.0).max(axis=1))

    def _score(self, placements: list[int]) -> None:
        evaluator = self.evaluator
        if evaluator.batch >= _FEW_ATTACKS:
            terms = evaluator.attack_costs, evaluator.inst.attack_budget, evaluator.tick
            evaluator.errors(
                [
                    placed & ~attack
                    for placed in placements
                    for attack in islice(maximal_subsets(nodes_of(placed), *terms), _FEW_ATTACKS)
                ]
            )
        for placed in placements:
            self.judge(placed)


def _predicted(filters: Filters, sensors: tuple[int, ...]) -> Traces:
    return predicted_error(filters.inst, sensors)
