"""The filter of one set of sensors on a reduced model, and the check of its answer."""

import numpy as np
import scipy.sparse as sp

from solver.kalman.deflation import System
from solver.kalman.doubling import doubled
from solver.kalman.lowrank.reduction import Model, Reduction
from solver.kalman.lowrank.settled import TOLERANCE, Uncertainty
from solver.kalman.riccati import steady_prior
from solver.linalg.factors import Untrusted, compressed, measure, trace
from solver.model.checks import Floats
from solver.timing.interrupts import checkpoint

_PRECISE = 1e6  # Past this ratio of signal to noise, doubling loses too many digits.


def checked_filter(reduction: Reduction, readings: sp.csr_array) -> Uncertainty:
    """The covariances (r, r) in the reduced coordinates, for `readings` (p, n) of unit noise.

    Two things must be under `TOLERANCE`. One is the difference from the coarse model. The other
    is the residual of the full Riccati equation at U P Uᵀ, which needs only the reduced model and
    what leaks out of it.
    """
    coarse = covariances(reduction.coarse, readings)
    prior, posterior = _refined(reduction, readings, coarse[0]) or covariances(reduction, readings)
    scale, dynamics, leak = prior.trace(), reduction.dynamics, reduction.leak
    across = leak @ posterior / scale
    errors: list[float] = [
        _residual(reduction, prior, posterior),
        float(np.linalg.norm(2 * across @ dynamics.T) + np.linalg.norm(across @ leak.T)),
        abs(coarse[0].trace() / scale - 1),
        abs(coarse[1].trace() / posterior.trace() - 1),
    ]
    if not (error := float(np.max(errors))) < TOLERANCE:
        raise Untrusted(f"the reduced model's own check shows an error of {error:.0e}")
    return Uncertainty(prior, posterior, error)


def _residual(model: Model, prior: Floats, posterior: Floats) -> float:
    following = model.dynamics @ posterior @ model.dynamics.T + model.inputs @ model.inputs.T
    return float(np.linalg.norm((following - prior) / prior.trace()))


def _refined(
    reduction: Reduction, readings: sp.csr_array, coarse: Floats
) -> tuple[Floats, Floats] | None:
    """One Newton step from the coarse model's prior, which takes no inverse in its loop.

    None unless that solves the equation to rounding.
    """
    rows = compressed((readings @ reduction.basis).T).T
    prior = reduction.overlap @ coarse @ reduction.overlap.T
    if not prior.trace() * trace(rows) < _PRECISE:
        return None

    def gain(prior: Floats) -> Floats:
        read = rows @ prior
        return np.asarray(np.linalg.solve(read @ rows.T + np.eye(len(rows)), read).T, dtype=float)

    ahead = reduction.dynamics @ gain(prior)
    loop, prior = reduction.dynamics - ahead @ rows, ahead @ ahead.T
    prior += reduction.inputs @ reduction.inputs.T
    for _ in range(40):
        prior += loop @ prior @ loop.T
        loop = loop @ loop
        if np.vdot(loop, loop) < 1e-14:
            posterior = prior - gain(prior) @ (rows @ prior)
            return (prior, posterior) if _residual(reduction, prior, posterior) < 1e-14 else None
    return None


def covariances(model: Model, readings: sp.csr_array) -> tuple[Floats, Floats]:
    """The prior and the posterior at which the model's filter settles."""
    scale = float(np.abs(model.inputs).max())
    inputs, rows = model.inputs / scale, compressed((readings @ model.basis).T * scale).T
    information = rows.T @ rows
    checkpoint()
    if not model.growing and information.trace() < _PRECISE:
        (prior,), (settled,) = doubled(model.dynamics, inputs @ inputs.T, information[None])
        if settled and (prior * information).sum() < _PRECISE:
            posterior = np.linalg.solve(np.eye(len(prior)) + prior @ information, prior)
            return prior * scale**2, posterior * scale**2
    factor = scale * steady_prior(System(model.dynamics, inputs, rows, rows[:0]))
    after = measure(factor, rows / scale)[0]
    return factor @ factor.T, after @ after.T


def root_of(covariance: Floats) -> Floats:
    """A factor. It is not scaled by the diagonal, as the smallest variances are only rounding."""
    variances, directions = np.linalg.eigh(covariance)
    return np.asarray(directions * np.sqrt(np.maximum(variances, 0.0)))


def undisturbed_factor(dynamics: Floats, rows: Floats) -> Floats:
    """The prior of growing modes that nothing disturbs."""
    try:
        return steady_prior(System(dynamics, np.zeros((len(dynamics), 1)), rows, rows[:0]))
    except Untrusted:
        raise Untrusted("a growing mode is seen too faintly") from None
