"""The actual error of many sensor sets: batched, remembered, and within a time limit."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.kalman.actual import MAX_DENSE, Filters, noise_among
from solver.kalman.batches import batch_size, quick_traces
from solver.model import checks
from solver.model.checks import Floats
from solver.model.errors import LimitError
from solver.model.instance import Instance
from solver.model.results import Objective
from solver.paper.predicted import predicted_at, prior_by_distance

_REPORT_EVERY = 0.2


class OutOfTime(Exception):
    """The time limit has passed, or the caller has asked to stop."""


def mask_of(nodes: Iterable[int]) -> int:
    """A set of nodes as the bits of an integer."""
    return sum(1 << node for node in nodes)


def nodes_of(mask: int) -> list[int]:
    nodes = []
    while mask:
        lowest = mask & -mask
        nodes.append(lowest.bit_length() - 1)
        mask ^= lowest
    return nodes


def rows_of(masks: Sequence[int], size: int) -> NDArray[np.bool_]:
    """The sets as the rows of a (len(masks), size) table."""
    width = (size + 7) // 8
    packed = np.frombuffer(b"".join(mask.to_bytes(width, "little") for mask in masks), np.uint8)
    return np.unpackbits(packed.reshape(-1, width), 1, size, "little").astype(bool)


class Evaluator:
    """Errors by sensor set for one instance and objective. NaN marks one that is not trusted."""

    def __init__(self, inst: Instance, objective: Objective, time_limit: float | None) -> None:
        if inst.size > MAX_DENSE:
            raise LimitError(
                f"Only the paper's method works above {MAX_DENSE:,} nodes; found {inst.size:,}."
            )
        self.inst, self.objective, self.filters = inst, objective, Filters(inst)
        self.known: dict[int, float] = {}
        self.batch = batch_size(inst.size)
        self.report: Callable[[], bool | None] = lambda: None
        self._next_report = 0.0
        self.allow(time_limit)

    def allow(self, seconds: float | None) -> None:
        """Start the clock again, keeping what is known."""
        self._deadline = time.monotonic() + checks.time_limit(seconds)

    def tick(self) -> None:
        """Report progress when it is due, and raise OutOfTime when the search must end."""
        now = time.monotonic()
        if self._next_report <= now < self._deadline:
            self._next_report = now + _REPORT_EVERY
            if self.report():
                self._deadline = now
        if now >= self._deadline:
            raise OutOfTime

    def errors(self, masks: Sequence[int]) -> list[float]:
        fresh = [mask for mask in dict.fromkeys(masks) if mask not in self.known]
        for mask, value in zip(fresh, self.quick_errors(fresh), strict=True):
            if math.isnan(value):
                self.tick()
                self.error(mask)
        return [self.known[mask] for mask in masks]

    def quick_errors(self, masks: Sequence[int]) -> list[float]:
        """Like `errors`, but NaN for each set that the batched iteration cannot settle."""
        fresh = [mask for mask in masks if mask and mask not in self.known and self._noisy(mask)]
        for start in range(0, len(fresh), self.batch):
            self.tick()
            batch = fresh[start : start + self.batch]
            values = quick_traces(self.filters, rows_of(batch, self.inst.size))
            pairs = zip(batch, values[self.objective].tolist(), strict=True)
            self.known.update((mask, value) for mask, value in pairs if not math.isnan(value))
        return [self.known.get(mask, math.nan) for mask in masks]

    def error(self, mask: int) -> float:
        """One set's error, whatever the time."""
        if mask not in self.known:
            self.known[mask] = getattr(self.filters.settle(nodes_of(mask)).traces, self.objective)
        return self.known[mask]

    @cached_property
    def floors(self) -> Floats:
        """Each node's predicted error as the nearest sensor: a free lower bound."""
        distance = self.filters.distance
        seeing = np.isfinite(distance)
        curve = np.append(0.0, prior_by_distance(self.inst, int(distance[seeing].max())))
        floors = np.full(self.inst.size, 0.0 if seeing.all() else self.blind_floor)
        floors[seeing] = curve[distance[seeing].astype(int) + (self.objective == "prior")]
        return floors

    @cached_property
    def blind_floor(self) -> float:
        """The predicted error with no sensor; 0, which is safe, if it is not known."""
        value = predicted_at(self.inst, math.inf).prior
        return 0.0 if math.isnan(value) else value

    def floor(self, mask: int) -> float:
        return float(self.floors[nodes_of(mask)].min()) if mask else self.blind_floor

    @cached_property
    def _noise_free(self) -> int:
        variances = noise_among(self.inst, range(self.inst.size)).diagonal()
        return mask_of(np.flatnonzero(variances == 0).tolist())

    def _noisy(self, mask: int) -> bool:
        return not mask & self._noise_free
