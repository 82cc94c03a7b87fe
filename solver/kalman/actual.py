"""The actual error: where the Kalman filter settles from an uncertain initial state."""

import math
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np
import scipy.linalg

from solver.kalman.deflation import System, deflate
from solver.kalman.riccati import steady_prior
from solver.linalg.factors import Untrusted, predict, trace
from solver.linalg.modes import (
    ROUNDING,
    Mode,
    growing_subspace,
    lasting_modes,
    upstream_of,
)
from solver.model.checks import Floats, Noise
from solver.model.instance import Instance, checked_sensors
from solver.model.results import Traces
from solver.paper.distances import distances, hop_counts, nearest
from solver.paper.predicted import prior_by_distance, waves

MAX_DENSE = 2000
TOO_LARGE = Traces(
    math.nan, math.nan, f"Not computed: it needs dense matrices, up to {MAX_DENSE:,} nodes."
)
_UNTRUSTED = (
    "No value can be trusted: some mode is seen so faintly that the Riccati equation is beyond "
    "double precision."
)


def actual_error(inst: Instance, sensors: Iterable[int]) -> Traces:
    """The traces at which the Kalman filter settles, with the instance's sensor noise.

    Even noise-free sensors can do worse than `predicted_error`:

    >>> round(actual_error(Instance.from_matrix([[0, 1], [1, 2]]), [0]).prior, 9)
    16.0
    """
    return Filters(inst).settle(checked_sensors(inst, sensors)).traces


@dataclass(frozen=True)
class SteadyState:
    """The traces, and where they are finite the factors S of the covariances S Sᵀ."""

    traces: Traces
    prior: Floats | None = None
    posterior: Floats | None = None


def noise_among(inst: Instance, sensors: Sequence[int]) -> Floats:
    """V(μ): the covariance of these sensors' noise."""
    noise, chosen = np.asarray(inst.sensor_noise), list(sensors)
    if noise.ndim == 2:
        return noise[np.ix_(chosen, chosen)]
    return np.diag(np.broadcast_to(noise, inst.size)[chosen])


def independent_readings(noise: Floats) -> tuple[Floats, Floats]:
    """Combinations of sensors that have independent unit noise, and those that have none."""
    deviation = np.sqrt(noise.diagonal())
    scale = np.where(deviation > 0, deviation, 1.0)
    if np.count_nonzero(noise) == np.count_nonzero(deviation):
        variances, mixes = np.sign(deviation), np.eye(len(noise))
    else:
        variances, mixes = np.linalg.eigh(noise / scale / scale[:, None])
    rows, noisy = mixes.T / scale, variances > 1e-14 * len(noise)
    exact = rows[~noisy] / np.linalg.norm(rows[~noisy], axis=1, keepdims=True)
    return rows[noisy] / np.sqrt(variances[noisy, None]), exact


class Filters:
    """The filters of one instance. What does not depend on the sensors is computed once."""

    def __init__(self, inst: Instance) -> None:
        self.inst = inst

    def with_noise(self, sensor_noise: Noise) -> "Filters":
        """The filters under other noise. Nothing that has been computed so far depends on it."""
        other = copy(self)
        other.inst = self.inst.replace(sensor_noise=sensor_noise)
        return other

    @cached_property
    def distance(self) -> Floats:
        return distances(self.inst)

    @cached_property
    def dynamics(self) -> Floats:
        return np.asarray(self.inst.matrix.toarray())

    @cached_property
    def disturbance(self) -> Floats:
        return next(waves(self.inst))

    @cached_property
    def modes(self) -> list[Mode]:
        return lasting_modes(self.dynamics)

    @cached_property
    def doubtful(self) -> Floats:
        """A basis of the states that can stay in doubt: downstream of the input, or growing."""
        reached = np.isfinite(hop_counts(self.inst.matrix, self.inst.input_node))
        growing, _ = growing_subspace(self.dynamics[np.ix_(~reached, ~reached)])
        basis = np.zeros((self.inst.size, reached.sum() + growing.shape[1]))
        rows = np.concatenate([np.flatnonzero(reached), np.flatnonzero(~reached)])
        basis[rows] = scipy.linalg.block_diag(np.eye(reached.sum()), growing)
        return basis

    @cached_property
    def doubtful_system(self) -> tuple[Floats, Floats]:
        """A and the disturbance's covariance in that basis."""
        entry = self.disturbance @ self.doubtful
        return self.doubtful.T @ self.dynamics @ self.doubtful, np.outer(entry, entry)

    def unseen_mode(self, sensors: Sequence[int]) -> Mode | None:
        """A mode with |λ| ≥ 1 that is certainly zero at all these sensors."""
        hidden = [part for mode in self.modes if (part := mode.hidden_from(list(sensors)))]
        for mode in hidden:
            if not mode.fades():
                return mode
        if hidden:
            cut_off = ~upstream_of(self.inst.matrix, list(sensors))
            return next(iter(lasting_modes(self.dynamics[np.ix_(cut_off, cut_off)])), None)
        return None

    def settle(self, sensors: Sequence[int]) -> SteadyState:
        if self.inst.size > MAX_DENSE:
            return SteadyState(TOO_LARGE)
        try:
            with np.errstate(all="ignore"):
                if mode := self.unseen_mode(sensors):
                    reason = f"No sensor sees the mode {mode}, which does not die out."
                    return SteadyState(Traces(math.inf, math.inf, reason))
                return self._solve(sensors)
        except (Untrusted, np.linalg.LinAlgError):
            return SteadyState(Traces(math.nan, math.nan, _UNTRUSTED))

    def _solve(self, sensors: Sequence[int]) -> SteadyState:
        noisy, exact = independent_readings(noise_among(self.inst, sensors))
        basis = self.doubtful
        read = basis[list(sensors)]
        system = System(
            self.doubtful_system[0], self.disturbance @ basis, noisy @ read, exact @ read
        )
        reduced = deflate(system, self._delay(sensors, exact))
        posterior = basis @ reduced.posterior(steady_prior(reduced.core))
        prior = predict(self.dynamics, self.disturbance, posterior)
        zeta = nearest(self.distance, sensors)
        floor = prior_by_distance(self.inst, int(zeta))[-1] if math.isfinite(zeta) else 0.0
        if not floor * (1 - 1e-7) <= trace(prior) < math.inf:
            raise Untrusted
        return SteadyState(Traces(trace(prior), trace(posterior)), prior, posterior)

    def _delay(self, sensors: Sequence[int], exact: Floats) -> int | float:
        """The steps until a noise-free combination of the sensors shows the disturbance."""
        chosen = np.array(sensors, dtype=int)
        if (np.count_nonzero(exact, axis=1) == 1).all():
            return nearest(self.distance, chosen[exact.any(axis=0)].tolist())
        for step, wave in enumerate(islice(waves(self.inst), self.inst.size)):
            if np.abs(exact @ wave[chosen]).max() > ROUNDING * np.abs(wave[chosen]).max():
                return step
        return math.inf
