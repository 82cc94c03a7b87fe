"""The filter in a basis of few directions: errors of many sets, and the slope at every site.

A sensor of weight z reads as if its noise were v/z. With G = Cᵀ Z V⁻¹ C, the posterior covariance
P⁺ and the closed loop Y = (I + P G)⁻¹ A, one adjoint sum gives all slopes:

    W = M + Yᵀ W Y          −∂ trace / ∂zⱼ = (P⁺ cⱼ)ᵀ W (P⁺ cⱼ) / vⱼ

where M is AᵀA for the prior and I for the posterior.
"""

import math
from collections.abc import Sequence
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
        """NaN where doubling cannot be trusted."""
        information = np.array([self._information(list(each), 1.0) for each in sets])
        return self._settled(information, objective)[0]

    @np.errstate(all="ignore")
    def slopes(self, weights: Floats, objective: Objective) -> tuple[float, Floats] | None:
        """The error at these weights, and how fast each site's weight lowers it."""
        used = np.flatnonzero(weights).tolist()
        information = self._information(used, weights[used])
        (error,), (posterior,) = self._settled(information[None], objective)
        if math.isnan(error):
            return None
        loop = self.dynamics - posterior @ (information @ self.dynamics)
        adjoint = self.dynamics.T @ self.dynamics if objective == "prior" else np.eye(len(loop))
        for _ in range(40):
            adjoint = adjoint + loop.T @ adjoint @ loop
            loop = loop @ loop
            if np.square(loop).sum() < 1e-14:
                weighted = self.basis @ (posterior.T @ adjoint @ posterior)
                gains = np.einsum("jr,jr->j", weighted, self.basis)
                return float(error), np.maximum(gains, 0.0) / self.noise
        return None

    def _information(self, sensors: list[int], weights: Floats | float) -> Floats:
        rows = self.basis[sensors]
        return np.asarray(rows.T * (weights / self.noise[sensors]) @ rows)

    def _settled(self, information: Floats, objective: Objective) -> tuple[Floats, Floats]:
        dynamics, disturbance = self.dynamics, self.disturbance
        prior, settled = doubled(dynamics, disturbance, information)
        prior[~settled] = 0.0
        try:
            posterior = np.linalg.solve(np.eye(len(dynamics)) + prior @ information, prior)
        except np.linalg.LinAlgError:
            return np.full(len(prior), math.nan), prior
        residual = np.abs(dynamics @ posterior @ dynamics.T + disturbance - prior).max(axis=(1, 2))
        error = np.einsum("kii->k", prior if objective == "prior" else posterior)
        # Rounding can pass for a reading of an unseen mode; the error then comes out enormous.
        trusted = settled & (residual <= 1e-10 * error) & (error < 1e6 * np.trace(disturbance))
        return np.where(trusted, error, math.nan), posterior
