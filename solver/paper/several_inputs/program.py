"""A mixed-integer program, built row by row and solved by HiGHS within a time limit."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import Bounds, LinearConstraint, milp

from solver.model.checks import Integers
from solver.timing.clock import Clock, OutOfTime

Chosen: TypeAlias = NDArray[np.bool_]

SCALE = 1e5
"""Objectives are scaled to about this, which leaves HiGHS's absolute tolerances far below ties."""

TIE = 1e-9
_POLL = 0.2
_FIRST_RUN = 20.0
_OPTIMAL, _TIME_LIMIT, _INFEASIBLE, _FAILED = 0, 1, 2, 4


@dataclass(frozen=True)
class Outcome:
    """With no `chosen`, a program that is `finished` has no solution."""

    chosen: Chosen | None
    finished: bool


class Program:
    """The first `choices` variables are 0 or 1. Those that are added are continuous."""

    def __init__(self, choices: int) -> None:
        self.choices = choices
        self.lowest, self.objective = np.zeros(choices), np.zeros(choices)
        self.highest = np.ones(choices)
        self._entries: list[tuple[Any, ...]] = []
        self._floors: list[float] = []
        self._budgets: list[tuple[Integers, int]] = []

    def variables(self, count: int, highest: ArrayLike = 1.0) -> Integers:
        self.lowest = np.pad(self.lowest, (0, count))
        self.objective = np.pad(self.objective, (0, count))
        self.highest = np.append(self.highest, np.broadcast_to(highest, count))
        return np.arange(len(self.lowest) - count, len(self.lowest))

    def at_least(self, floors: ArrayLike, *entries: tuple[Any, Any, Any]) -> None:
        """New rows, each at least its floor. An entry is (rows from 0, variables, coefficients)."""
        for rows, columns, values in entries:
            placed = np.asarray(rows, dtype=np.int64) + len(self._floors)
            self._entries.append(tuple(np.broadcast_arrays(placed, columns, values)))
        self._floors += np.atleast_1d(floors).tolist()

    def within(self, costs: Integers, budget: int) -> None:
        """The chosen cost at most this, exactly."""
        self._budgets.append((costs, budget))
        unit = max(budget, 1)
        self.at_least(-(budget + 0.25) / unit, (0, np.arange(self.choices), -costs / unit))

    def beyond(self, costs: Integers, budget: int) -> None:
        """The chosen cost more than this, exactly."""
        self._budgets.append((-costs, -budget - 1))
        priced = np.flatnonzero(costs)
        self.at_least(1.0, (0, priced, np.minimum(costs[priced] / (budget + 1), 1.0)))

    def solve(self, clock: Clock, gap: float = TIE) -> Outcome:
        """Minimise. A choice that meets a budget only within HiGHS's tolerance is cut off."""
        while True:
            # HiGHS now and then fails its own last check by a hair, and passes at another scale.
            for scale in (1.0, 0.3, 7.0):
                if (result := self._run(clock, gap, scale)).status != _FAILED:
                    break
            if result.x is None:
                return Outcome(None, result.status == _INFEASIBLE)
            chosen = result.x[: self.choices] > 0.5
            broken = [costs for costs, budget in self._budgets if costs[chosen].sum() > budget]
            if not broken:
                return Outcome(chosen, result.status == _OPTIMAL)
            for costs in broken:
                dropped, added = np.flatnonzero(chosen & (costs > 0)), ~chosen & (costs < 0)
                self.at_least(1 - len(dropped), (0, dropped, -1.0), (0, np.flatnonzero(added), 1.0))

    def _run(self, clock: Clock, gap: float, scale: float) -> Any:
        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = sp.csc_array(
            (values, (rows.astype(np.int32), columns.astype(np.int32))),
            (len(self._floors), len(self.objective)),
        )
        solve = partial(
            milp,
            self.objective,
            integrality=np.arange(len(self.objective)) < self.choices,
            bounds=Bounds(self.lowest, self.highest),
            constraints=LinearConstraint(scale * matrix, np.multiply(scale, self._floors)),
        )
        # HiGHS cannot be interrupted, so a run that may be left behind is kept short.
        seconds = _FIRST_RUN if clock.report and math.isinf(clock.left) else math.inf
        while True:
            clock.tick()
            allowed = min(seconds, clock.left)
            options = {"mip_rel_gap": gap, "time_limit": allowed}
            result = _awaited(partial(solve, options=options), clock)
            if result.status != _TIME_LIMIT or allowed < seconds:
                return result
            seconds *= 8


def _awaited(solve: Callable[[], Any], clock: Clock) -> Any:
    """HiGHS can overrun its own limit, so it runs in a thread that need not be waited for."""
    if not clock.may_interrupt:
        return solve()
    pool = ThreadPoolExecutor(1)
    running = pool.submit(solve)
    pool.shutdown(wait=False)
    while not wait([running], _POLL).done:
        with clock.grace():  # At its limit it is about to give its best.
            clock.tick()
        if clock.stopped:
            raise OutOfTime
    return running.result()
