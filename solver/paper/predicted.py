"""Theorem 1: the error of noise-free sensors from a known initial state.

prior = σw² Σ_{m ≤ ζ} Aᵐb (Aᵐb)ᵀ        posterior = the same sum over m < ζ
"""

import math
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np
import scipy.sparse as sp

from solver.linalg.factors import stein_factor
from solver.linalg.modes import LASTING
from solver.model.checks import Floats
from solver.model.dynamics import spectral_radius
from solver.model.errors import SensorLabError
from solver.model.instance import Instance, checked_sensors
from solver.model.results import Traces
from solver.paper.distances import distances, hop_counts, nearest

_DENSE = 600
_SERIES_WORK = 1_000_000_000
_GROWS = "No sensor sees the input, and the disturbance does not die out."
_OVERFLOWS = "The error is finite, but past 10^308, the largest number that can be held."


def predicted_error(inst: Instance, sensors: Iterable[int]) -> Traces:
    """The paper's error for these sensors (Theorem 1). It is a lower bound on `actual_error`.

    >>> predicted_error(Instance.from_matrix([[0, 1], [1, 2]]), [1])
    Traces(prior=2.0, posterior=1.0, reason='')
    """
    chosen = checked_sensors(inst, sensors)
    return predicted_at(inst, nearest(distances(inst), chosen))


def predicted_at(inst: Instance, distance: int | float) -> Traces:
    """Theorem 1 for a nearest sensor at this distance, which may be infinite."""
    if math.isinf(distance):
        variances, reason = _unobserved_variances(inst)
        total = float(variances.sum())
        return Traces(total, total, reason)
    curve = [0.0, *map(float, prior_by_distance(inst, int(distance)))]
    return Traces(curve[-1], curve[-2], _OVERFLOWS if math.isinf(curve[-1]) else "")


def prior_by_distance(inst: Instance, farthest: int) -> Floats:
    """The prior trace for ζ = 0 … farthest. The posterior at ζ is the prior at ζ − 1."""
    with np.errstate(over="ignore", invalid="ignore"):
        terms = [(wave * wave).sum() for wave in islice(waves(inst), farthest + 1)]
        totals = np.cumsum(terms)
    return np.where(np.isnan(totals), math.inf, totals)


def predicted_variances(inst: Instance, distance: int | float, *, prior: bool) -> Floats:
    """The diagonal of Theorem 1's covariance. NaN where only the trace is known to be infinite."""
    if math.isinf(distance):
        variances, reason = _unobserved_variances(inst)
        return np.where(variances == 0, 0.0, math.nan) if reason else variances
    total = np.zeros(inst.size)
    with np.errstate(over="ignore", invalid="ignore"):
        for wave in islice(waves(inst), int(distance) + prior):
            total += wave * wave
    return total


def waves(inst: Instance) -> Iterator[Floats]:
    """σw b, σw Ab, σw A²b, …: where one disturbance is, step by step."""
    wave = np.zeros(inst.size)
    wave[inst.input_node] = math.sqrt(inst.input_variance)
    while True:
        yield wave
        wave = inst.matrix @ wave


def _unobserved_variances(inst: Instance) -> tuple[Floats, str]:
    """The whole series, node by node. Only modes that the input excites can make it diverge."""
    variances = np.zeros(inst.size)
    if inst.input_variance == 0:
        return variances, ""
    reachable = np.flatnonzero(np.isfinite(hop_counts(inst.matrix, inst.input_node)))
    matrix = inst.matrix[reachable][:, reachable]
    start = (reachable == inst.input_node).astype(float)
    with np.errstate(over="ignore", invalid="ignore"):
        series = (_dense_series if len(start) <= _DENSE else _sparse_series)(matrix, start)
        variances[reachable] = inst.input_variance * series
    if np.isnan(variances).any():
        return variances, "No sensor sees the input, and the error's series did not settle."
    return variances, _GROWS if np.isinf(variances).any() else ""


def _dense_series(matrix: sp.csr_array, start: Floats) -> Floats | float:
    basis, dynamics = np.eye(len(start)), matrix.toarray()
    if spectral_radius(matrix) >= LASTING:
        if matrix.data.min() > 0:
            return math.inf  # Without signs, every mode that can be reached is excited.
        basis = _krylov_basis(dynamics, start)
        dynamics = basis.T @ dynamics @ basis
        if np.abs(np.linalg.eigvals(dynamics)).max() >= LASTING:
            return math.inf
    factor = stein_factor(dynamics, (start @ basis)[:, None])
    return math.nan if factor is None else np.square(basis @ factor).sum(axis=1)


def _krylov_basis(matrix: Floats, start: Floats) -> Floats:
    basis = start[:, None]
    while basis.shape[1] < len(start):
        vector = matrix @ basis[:, -1]
        scale = np.linalg.norm(np.abs(matrix) @ np.abs(basis[:, -1]))
        for _ in range(2):
            vector -= basis @ (basis.T @ vector)
        if (length := np.linalg.norm(vector)) <= 1e-13 * scale:
            break
        basis = np.column_stack([basis, vector / length])
    return basis


def _sparse_series(matrix: sp.csr_array, wave: Floats) -> Floats | float:
    signed = matrix.data.min() < 0
    try:
        radius = spectral_radius(matrix)
    except SensorLabError:
        radius = math.nan
    if radius >= LASTING and not signed:
        return math.inf
    total = np.zeros(len(wave))
    for _ in range(min(_SERIES_WORK // (matrix.nnz + len(wave)), 200_000)):
        term = wave * wave
        total += term
        if total.sum() > 1e100 and not radius < LASTING:
            return math.inf
        # An open radius leaves no margin, so then only a wave that has died out ends the sum.
        margin = 1 - radius**2 if radius < LASTING else 0.0
        if term.sum() <= 1e-18 * margin * total.sum():
            return total
        wave = matrix @ wave
    return math.nan
