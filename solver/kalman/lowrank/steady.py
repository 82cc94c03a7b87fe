"""The actual error of one set of sensors: on the reduced model, or else by the filter's steps."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy.sparse as sp

from solver.kalman.actual import MAX_DENSE, independent_readings, noise_among
from solver.kalman.lowrank.projected import checked_filter
from solver.kalman.lowrank.recursion import recursion
from solver.kalman.lowrank.reduction import MAX_INPUTS
from solver.kalman.lowrank.shifted import Tick, no_tick
from solver.kalman.lowrank.system import SparseSystem, system_of
from solver.linalg.factors import Untrusted
from solver.model.checks import Floats
from solver.model.instance import Instance
from solver.model.results import Objective, Traces

SPARSE_FROM = 150
"""Under this many nodes, dense matrices are as quick."""

_RECURSION_WORK = 2e10


@dataclass(frozen=True)
class Settled:
    """The traces, and where they are finite a function that gives each node's variance."""

    traces: Traces
    variances: Callable[[Objective], Floats] | None = None


def worth_trying(inst: Instance) -> bool:
    """Whether the methods of this package should go before the dense ones."""
    return inst.size > MAX_DENSE or (
        inst.size >= SPARSE_FROM and inst.disturbances.count <= min(inst.size / 80, MAX_INPUTS)
    )


def sparse_actual(inst: Instance, sensors: Sequence[int]) -> Settled | None:
    """`settle`, or None where the dense solver is quicker or is left to try."""
    if not worth_trying(inst):
        return None
    found = settle(inst, sensors)
    return None if math.isnan(found.traces.prior) and inst.size <= MAX_DENSE else found


def settle(inst: Instance, sensors: Sequence[int], tick: Tick = no_tick) -> Settled:
    """Infinite if a lasting mode goes unseen, and NaN with the reason if nothing is trusted."""
    system = system_of(inst)
    try:
        with np.errstate(all="ignore"):
            if mode := system.unseen_mode(sensors, tick):
                reason = f"No sensor sees the mode {mode}, which does not die out."
                return Settled(Traces(math.inf, math.inf, reason))
            noisy, exact = readings_of(inst, sensors)
            if exact.shape[0]:
                raise Untrusted("some sensors are free of noise")
            return _of_noisy(system, noisy, tick)
    except Untrusted as cause:
        return Settled(not_computed(str(cause)))
    except np.linalg.LinAlgError:
        return Settled(not_computed("the numbers are beyond double precision"))


def not_computed(cause: str) -> Traces:
    return Traces(math.nan, math.nan, f"Not computed on this large network: {cause}.")


def readings_of(inst: Instance, sensors: Sequence[int]) -> tuple[sp.csr_array, sp.csr_array]:
    """Rows (p, n) of C with independent unit noise, and rows with none."""
    chosen = np.array(sensors, dtype=int)

    def rows(weights: Floats, nodes: np.ndarray) -> sp.csr_array:
        return sp.csr_array((weights, nodes, np.arange(len(nodes) + 1)), (len(nodes), inst.size))

    if np.ndim(inst.sensor_noise) == 2 and len(chosen):
        noisy, exact = independent_readings(noise_among(inst, sensors))
        picked = rows(np.ones(len(chosen)), chosen)
        return sp.csr_array(noisy) @ picked, sp.csr_array(exact) @ picked
    noise = np.broadcast_to(inst.sensor_noise, inst.size)[chosen] if len(chosen) else np.zeros(0)
    free = noise == 0
    return rows(noise[~free] ** -0.5, chosen[~free]), rows(np.ones(free.sum()), chosen[free])


def _of_noisy(system: SparseSystem, readings: sp.csr_array, tick: Tick) -> Settled:
    reducible = True
    try:
        system.reduction(tick)
    except Untrusted:
        reducible = False
    for fine in (False, True) if reducible else ():
        with suppress(Untrusted, np.linalg.LinAlgError):
            reduction = system.reduction(tick, fine=fine)
            small = checked_filter(reduction, readings, tick)
            variances = partial(_lifted, reduction.basis, small.prior, small.posterior)
            return _settled(small.prior.trace(), small.posterior.trace(), small.error, variances)
    # Where the dense solver can take over, spend no more than a part of what it would.
    work = _RECURSION_WORK if system.size > MAX_DENSE else 3.0 * system.size**3
    run = recursion(system, readings, min(work, _RECURSION_WORK), tick)
    return _settled(run.prior.sum(), run.posterior.sum(), run.error, partial(getattr, run))


def _lifted(basis: Floats, prior: Floats, posterior: Floats, objective: Objective) -> Floats:
    covariance = prior if objective == "prior" else posterior
    return np.maximum(np.einsum("ij,ij->i", basis @ covariance, basis), 0.0)


def _settled(
    prior: float, posterior: float, error: float, variances: Callable[[Objective], Floats]
) -> Settled:
    return Settled(Traces(float(prior), float(posterior), accuracy=float(error)), variances)
