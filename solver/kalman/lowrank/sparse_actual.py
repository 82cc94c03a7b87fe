"""The actual error of one set of sensors on a large network, and when to prefer this to dense."""

import math
from collections.abc import Sequence

import numpy as np

from solver.kalman.lowrank.noise_free import of_noise_free
from solver.kalman.lowrank.noisy import of_noisy, readings_of
from solver.kalman.lowrank.reduction import MAX_INPUTS
from solver.kalman.lowrank.settled import Settled, guarded, not_computed
from solver.kalman.lowrank.system import system_of
from solver.linalg.factors import MAX_DENSE, Untrusted
from solver.model.instance import Instance
from solver.model.results import Traces

NOISY_FROM = 150
"""Under this many nodes, dense matrices are as quick."""

NOISE_FREE_FROM = 400
"""Noise-free sensors, and Lemma 3, stay with dense matrices for longer: they answer more often."""


def worth_trying(inst: Instance, least_size: int) -> bool:
    """Whether the methods of this package should go before the dense ones."""
    few = inst.disturbances.count <= min(inst.size / 80, MAX_INPUTS)
    return inst.size > MAX_DENSE or (inst.size >= least_size and few)


def sparse_actual(inst: Instance, sensors: Sequence[int]) -> Settled | None:
    """`settle`, or None where the dense solver is quicker or is left to try."""
    if not worth_trying(inst, NOISY_FROM):
        return None
    if inst.size < NOISE_FREE_FROM and readings_of(inst, sensors)[1].nnz:
        return None
    found = settle(inst, sensors)
    return None if math.isnan(found.traces.prior) and inst.size <= MAX_DENSE else found


def settle(inst: Instance, sensors: Sequence[int]) -> Settled:
    """Infinite if a lasting mode goes unseen, and NaN with the reason if nothing is trusted."""
    system = system_of(inst)
    try:
        with guarded():
            if spot := system.blind_spot(sensors):
                return Settled(Traces(math.inf, math.inf, spot.sentence(inst.labels)))
            noisy, exact = readings_of(inst, sensors)
            if exact.nnz:  # Sensors on nodes that are never in doubt tell nothing.
                exact = exact[np.flatnonzero(abs(exact) @ system.in_doubt())]
            if exact.nnz:
                return of_noise_free(inst, sensors, noisy, exact)
            return of_noisy(system, noisy)
    except Untrusted as cause:
        return Settled(not_computed(cause))
