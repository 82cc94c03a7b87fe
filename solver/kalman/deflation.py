"""Noise-free sensors, removed from the problem exactly.

What they read is known, so those directions leave the state. The next value of the known part
is then a noise-free reading of the rest, which is removed in turn. After ζ such steps a reading
contains the disturbance w itself and so reveals it. Left over are the zero dynamics, with no
disturbance at all. Each step turns only the coordinates that it reads, so that zeros which come
from the graph stay exact however long the path.
"""

import math
from dataclasses import dataclass

import numpy as np

from solver.linalg.factors import Untrusted, measure, predict
from solver.linalg.modes import ROUNDING
from solver.model.checks import Floats, Integers


@dataclass(frozen=True)
class System:
    """x⁺ = dynamics · x + disturbance · w, read by `noisy` rows (unit noise) and `exact` rows."""

    dynamics: Floats
    disturbance: Floats
    noisy: Floats
    exact: Floats


@dataclass(frozen=True)
class Step:
    """A change of coordinates: `touched` ones split into `known` and `unknown` directions."""

    kept: Integers
    touched: Integers
    known: Floats
    unknown: Floats

    def lower(self, columns: Floats) -> Floats:
        return np.concatenate([columns[self.kept], self.unknown.T @ columns[self.touched]])

    def lift(self, columns: Floats) -> Floats:
        lifted = np.empty((len(self.kept) + len(self.touched), *columns.shape[1:]))
        lifted[self.kept] = columns[: len(self.kept)]
        lifted[self.touched] = self.unknown @ columns[len(self.kept) :]
        return lifted


@dataclass(frozen=True)
class Deflation:
    """`core` has no disturbance or no exact rows, and `steps` lead to it from `system`."""

    system: System
    steps: list[Step]
    core: System

    def lift(self, columns: Floats) -> Floats:
        for step in reversed(self.steps):
            columns = step.lift(columns)
        return columns

    def lower(self, columns: Floats) -> Floats:
        for step in self.steps:
            columns = step.lower(columns)
        return columns

    def posterior(self, core_prior: Floats) -> Floats:
        """The whole system's posterior factor, from the core's prior factor.

        Each step hid one step of the filter in which exact rows told nothing new; run those.
        """
        system, factor = self.system, self.lift(core_prior)
        for _ in self.steps[1:]:
            factor = predict(system.dynamics, system.disturbance, measure(factor, system.noisy)[0])
        return measure(factor, system.noisy)[0]


def deflate(system: System, delay: int | float) -> Deflation:
    """Reduce a system whose exact rows first see the disturbance after `delay` steps."""
    steps: list[Step] = []
    core, scale = system, 1.0
    while core.disturbance.any():
        step = _split(core.exact, ROUNDING * scale, must_see=math.isfinite(delay))
        if step is None:
            return Deflation(system, steps, _without_exact_rows(core))
        dynamics = step.lower(core.dynamics.T).T
        readings = step.known.T @ dynamics[step.touched]
        direct = step.known.T @ core.disturbance[step.touched]
        noisy = step.lower(core.noisy.T).T
        core = System(step.lower(dynamics), step.lower(core.disturbance), noisy, readings)
        scale = float(np.abs(system.dynamics).max())
        steps.append(step)
        if len(steps) > delay:
            return Deflation(system, steps, _reveal_disturbance(core, direct, scale))
        if math.isfinite(delay) and not core.disturbance.any():
            raise Untrusted
    return Deflation(system, steps, core)


def _split(rows: Floats, tolerance: float, *, must_see: bool) -> Step | None:
    read = rows.any(axis=0)
    if not read.any():
        if must_see:
            raise Untrusted
        return None
    touched = np.flatnonzero(read)
    _, strength, right = np.linalg.svd(rows[:, touched])
    rank = max(int(np.count_nonzero(strength > tolerance)), int(must_see))
    if rank == 0:
        return None
    basis = np.eye(rank) if rank == len(touched) else right.T
    return Step(np.flatnonzero(~read), touched, basis[:, :rank], basis[:, rank:])


def _without_exact_rows(system: System) -> System:
    return System(system.dynamics, system.disturbance, system.noisy, system.exact[:0])


def _reveal_disturbance(system: System, direct: Floats, scale: float) -> System:
    """The readings are exact · x + direct · w: one of them gives w, and the others stay exact."""
    size = float(np.linalg.norm(direct))
    if size == 0:
        raise Untrusted
    others = np.linalg.svd(direct[None])[2][1:]
    revealing = (direct / size) @ system.exact / size
    return System(
        system.dynamics - np.outer(system.disturbance, revealing),
        np.zeros_like(system.disturbance),
        np.vstack([system.noisy, revealing]),
        others @ system.exact / (scale or 1.0),
    )
