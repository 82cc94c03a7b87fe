"""The filter in a basis of few directions: errors of many sets, and the slope at every site.

A sensor of weight z reads as if its noise were v/z. With G = Cᵀ Z V⁻¹ C, the posterior covariance
P⁺ and the closed loop Y = (I + P G)⁻¹ A, one adjoint sum gives all slopes:

    W = M + Yᵀ W Y          −∂ trace / ∂zⱼ = (P⁺ cⱼ)ᵀ W (P⁺ cⱼ) / vⱼ

where M is AᵀA for the prior and I for the posterior.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from solver.kalman.doubling import doubled
from solver.model.checks import Floats
from solver.model.results import Objective


@dataclass(frozen=True)
class SmallSystem:
    """A and B Bᵀ in the orthonormal `basis` (n, r), and each site's independent `noise` (n,)."""

    basis: Floats
    dynamics: Floats
    disturbance: Floats
    noise: Floats

    @np.errstate(all="ignore")
    def errors(self, sets: Sequence[Sequence[int]], objective: Objective) -> Floats:
        """NaN where no value can be trusted."""
        return self._settled([self._readings(list(each), 1.0) for each in sets], objective)[0]

    @np.errstate(all="ignore")
    def slopes(self, weights: Floats, objective: Objective) -> tuple[float, Floats] | None:
        """The error at these weights, and how fast each site's weight lowers it."""
        used, dynamics = np.flatnonzero(weights).tolist(), self.dynamics
        rows = self._readings(used, weights[used])
        (error,), (prior,) = self._settled([rows], objective)
        if math.isnan(error):
            return None
        kept, _, posterior = _measured(prior, rows)
        weight = dynamics.T @ dynamics if objective == "prior" else np.eye(len(dynamics))
        adjoint = _summed((kept @ dynamics).T, weight)
        if not np.isfinite(adjoint).all():
            return None
        # P⁺ cⱼ is as small as vⱼ at a precise sensor, so it is formed before it is squared.
        values, vectors = np.linalg.eigh(adjoint)
        reach = self.basis @ (posterior @ (vectors * np.sqrt(np.maximum(values, 0.0))))
        return float(error), np.einsum("jr,jr->j", reach, reach) / self.noise

    def _readings(self, sensors: list[int], weights: Floats | float) -> Floats:
        """At most r rows with unit noise that tell what these sensors do."""
        rows = self.basis[sensors] * np.sqrt(weights / self.noise[sensors])[:, None]
        return np.asarray(np.linalg.qr(rows, mode="r")) if len(rows) > len(self.dynamics) else rows

    def _settled(self, readings: list[Floats], objective: Objective) -> tuple[Floats, Floats]:
        """The errors, and the prior covariances."""
        dynamics, disturbance = self.dynamics, self.disturbance
        information = np.array([rows.T @ rows for rows in readings])
        priors, settled = doubled(dynamics, disturbance, information)
        errors = np.full(len(priors), math.nan)
        for index in np.flatnonzero(settled):
            with suppress(np.linalg.LinAlgError):
                errors[index], priors[index] = self._refined(
                    priors[index], readings[index], objective
                )
        # Rounding can pass for a reading of an unseen mode; the error then comes out enormous.
        return np.where(errors < 1e6 * np.trace(disturbance), errors, math.nan), priors

    def _refined(self, prior: Floats, rows: Floats, objective: Objective) -> tuple[float, Floats]:
        """Doubling loses digits to precise sensors, and Newton's steps win them back."""
        dynamics, disturbance = self.dynamics, self.disturbance
        for _ in range(4):
            kept, gain, posterior = _measured(prior, rows)
            error = float(np.trace(prior if objective == "prior" else posterior))
            residual = dynamics @ posterior @ dynamics.T + disturbance - prior
            if np.abs(residual).max() <= 1e-11 * error + 1e-15 * np.trace(prior):
                return error, prior
            forward = dynamics @ gain
            prior = _summed(dynamics @ kept, disturbance + forward @ forward.T)
        return math.nan, prior


def _measured(prior: Floats, rows: Floats) -> tuple[Floats, Floats, Floats]:
    """I − LC, the gain L, and the posterior in Joseph's form."""
    seen = rows @ prior
    gain = np.asarray(np.linalg.solve(seen @ rows.T + np.eye(len(rows)), seen).T, dtype=float)
    kept = np.eye(len(prior)) - gain @ rows
    return kept, gain, kept @ prior @ kept.T + gain @ gain.T


def _summed(loop: Floats, source: Floats) -> Floats:
    """X = loop X loopᵀ + source; NaN if the loop is not stable."""
    for _ in range(40):
        source = source + loop @ source @ loop.T
        loop = loop @ loop
        if np.square(loop).sum() < 1e-14:
            return (source + source.T) / 2
    return np.full_like(source, math.nan)
