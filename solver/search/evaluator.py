"""The actual error of many sensor sets: batched, remembered, and within a time limit."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver import checks
from solver.checks import Floats
from solver.errors import LimitError
from solver.instance import Instance
from solver.kalman.actual import MAX_DENSE, Filters, independent_readings, noise_among
from solver.kalman.doubling import doubled
from solver.paper.predicted import predicted_at, prior_by_distance
from solver.results import Objective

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
        self.batch = max(1, min(512, 4_000_000 // inst.size**3))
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
            with np.errstate(all="ignore"):
                pairs = zip(batch, self._stacked(batch).tolist(), strict=True)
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

    @cached_property
    def _system(self) -> tuple[Floats, Floats, Floats]:
        basis = self.filters.doubtful
        entry = self.filters.disturbance @ basis
        return basis, basis.T @ self.filters.dynamics @ basis, np.outer(entry, entry)

    def _information(self, masks: Sequence[int]) -> Floats:
        """Cᵀ V⁻¹ C for each set; NaN where V is singular."""
        inst, basis = self.inst, self._system[0]
        if np.ndim(inst.sensor_noise) < 2:
            precision = np.where(rows_of(masks, inst.size), 1 / np.asarray(inst.sensor_noise), 0.0)
            return (basis.T * precision[:, None, :]) @ basis
        stack = []
        for sensors in map(nodes_of, masks):
            noisy, exact = independent_readings(noise_among(inst, sensors))
            rows = noisy @ basis[sensors]
            stack.append(rows.T @ rows * (math.nan if len(exact) else 1.0))
        return np.array(stack)

    def _stacked(self, masks: Sequence[int]) -> Floats:
        basis, dynamics, disturbance = self._system
        information = self._information(masks)
        prior, settled = doubled(dynamics, disturbance, information)
        prior[~settled] = information[~settled] = 0.0
        try:
            posterior = np.linalg.solve(np.eye(len(dynamics)) + prior @ information, prior)
        except np.linalg.LinAlgError:
            return np.full(len(masks), math.nan)
        residual = np.abs(dynamics @ posterior @ dynamics.T + disturbance - prior).max(axis=(1, 2))
        value = np.einsum("kii->k", prior if self.objective == "prior" else posterior)
        # Rounding can pass for a reading of an unseen mode; the error then comes out enormous.
        scale = np.trace(disturbance) + 1 / np.abs(information).max(axis=(1, 2))
        trusted = settled & (residual <= 1e-10 * value) & (value < 1e7 * scale)
        if basis.shape[1] < self.inst.size:  # Modes left out of the basis must be seen too.
            trusted &= [not self.filters.unseen_mode(nodes_of(mask)) for mask in masks]
        return np.where(trusted, value, math.nan)
