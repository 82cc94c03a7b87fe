"""The filter of one set of sensors on a reduced model, and the check of its answer."""

import math
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from solver.kalman.doubling import doubled
from solver.kalman.lowrank.reduction import Model, Reduction
from solver.kalman.lowrank.settled import TOLERANCE
from solver.kalman.lowrank.shifted import Tick
from solver.linalg.factors import Untrusted, compressed, measure, stein_factor, trace
from solver.model.checks import Floats

_PRECISE = 1e6  # Past this ratio of signal to noise, doubling loses too many digits.


@dataclass(frozen=True)
class Projected:
    """The covariances in the reduced coordinates, and the estimated error of their traces."""

    prior: Floats
    posterior: Floats
    error: float


def checked_filter(reduction: Reduction, readings: sp.csr_array, tick: Tick) -> Projected:
    """For `readings` (p, n) of unit noise. Two things must be under `TOLERANCE`.

    One is the difference from the coarse model. The other is the residual of the full Riccati
    equation at U P Uᵀ, which needs only the reduced model and what leaks out of it.
    """
    prior, posterior = covariances(reduction, readings, tick)
    dynamics, leak = reduction.dynamics, reduction.leak
    inside = dynamics @ posterior @ dynamics.T + reduction.inputs @ reduction.inputs.T - prior
    across = leak @ posterior
    scale = prior.trace()
    parts = inside, 2 * across @ dynamics.T, across @ leak.T
    errors = [np.linalg.norm(part / scale) for part in parts]
    if np.max(errors) < TOLERANCE:
        for own, other in zip(
            (prior, posterior), covariances(reduction.coarse, readings, tick), strict=True
        ):
            errors.append(abs(own.trace() - other.trace()) / own.trace())
    if not (error := float(np.max(errors))) < TOLERANCE:
        raise Untrusted(f"the reduced model's own check shows an error of {error:.0e}")
    return Projected(prior, posterior, error)


def covariances(model: Model, readings: sp.csr_array, tick: Tick) -> tuple[Floats, Floats]:
    """The prior and the posterior at which the model's filter settles."""
    scale = float(np.abs(model.inputs).max())
    inputs, rows = model.inputs / scale, compressed((readings @ model.basis).T * scale).T
    information = rows.T @ rows
    tick()
    if not model.growing and information.trace() < _PRECISE:
        (prior,), (settled,) = doubled(model.dynamics, inputs @ inputs.T, information[None])
        if settled and (prior * information).sum() < _PRECISE:
            posterior = np.linalg.solve(np.eye(len(prior)) + prior @ information, prior)
            return prior * scale**2, posterior * scale**2
    factor = scale * _by_newton(model.dynamics, inputs, rows, tick)
    after = measure(factor, rows / scale)[0]
    return factor @ factor.T, after @ after.T


def _by_newton(dynamics: Floats, inputs: Floats, rows: Floats, tick: Tick) -> Floats:
    """Hewer's iteration in factors, from the gain for blunter sensors and noise on every state."""
    blunt = 1 / np.maximum(np.linalg.norm(rows, axis=1) / 100, 1.0)
    easy, spread = rows * blunt[:, None], inputs @ inputs.T + 1e-9 * np.eye(len(dynamics))
    prior = doubled(dynamics, spread, (easy.T @ easy)[None])[0][0]
    gain = np.linalg.solve(easy @ prior @ easy.T + np.eye(len(easy)), easy @ prior).T * blunt
    sizes, change = np.full(2, math.inf), math.inf
    for _ in range(70):
        tick()
        ahead = dynamics @ gain
        if (factor := stein_factor(dynamics - ahead @ rows, np.hstack([inputs, ahead]))) is None:
            break
        after, gain = measure(factor, rows)
        before, sizes = sizes, np.array([trace(factor), trace(after)])
        earlier, change = change, float(np.abs(before / sizes - 1).max())
        if change < 1e-10 or 0.8 * earlier < change < 1e-8:
            return factor
    raise Untrusted("the reduced model's filter does not settle")


def undisturbed_factor(dynamics: Floats, rows: Floats) -> Floats:
    """The prior of modes that all grow, with no disturbance: the inverse of all that was read."""
    backwards = np.linalg.inv(dynamics).T
    read = stein_factor(backwards, backwards @ rows.T)
    if read is not None and read.shape[1] >= len(read):
        directions, strength, _ = np.linalg.svd(read, full_matrices=False)
        if strength[-1] > 1e-7 * max(strength[0], np.abs(rows).max()):
            return np.asarray(directions / strength)
    raise Untrusted("a growing mode is seen too faintly")
