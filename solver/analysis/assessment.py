"""The three errors of a set of sensors, node by node and across levels of noise."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from solver.kalman.actual import Filters
from solver.kalman.batches import batch_size, quick_traces
from solver.kalman.bound import bound_of
from solver.model.checks import Floats
from solver.model.instance import Instance
from solver.model.results import Objective, Solution, Traces
from solver.paper.distances import nearest
from solver.paper.predicted import predicted_at, predicted_variances, waves
from solver.scenario.scenario import Scenario

MAX_ASSESSED = 500
"""The dashboard and the command leave out what needs dense matrices above this many nodes."""


@dataclass(frozen=True)
class Errors:
    """The variances are by node, and NaN where not known. Each factor S has covariance S Sᵀ."""

    predicted: Traces
    actual: Traces
    bound: Traces
    predicted_variances: Floats
    actual_variances: Floats
    predicted_factor: Floats | None
    actual_factor: Floats | None


@dataclass(frozen=True)
class Assessment:
    """A scenario, its answer, and the errors of the placed and of the surviving sensors."""

    scenario: Scenario
    solution: Solution
    before: Errors
    after: Errors

    @classmethod
    def of(cls, scenario: Scenario, solution: Solution) -> "Assessment":
        inst, objective = scenario.instance, scenario.objective
        after = errors_of(inst, solution.surviving, objective)
        before = errors_of(inst, solution.placed, objective) if solution.attacked else after
        return cls(scenario, solution, before, after)


def left_out(inst: Instance) -> str:
    return (
        f"The actual error and its bound are left out above {MAX_ASSESSED} nodes; "
        f"this network has {inst.size:,}."
    )


def errors_of(inst: Instance, sensors: Sequence[int], objective: Objective) -> Errors:
    filters, prior = Filters(inst), objective == "prior"
    zeta = nearest(filters.distance, sensors)
    predicted, variances = predicted_at(inst, zeta), predicted_variances(inst, zeta, prior=prior)
    unknown = np.full(inst.size, math.nan)
    if inst.size > MAX_ASSESSED:
        skipped = Traces(math.nan, math.nan, left_out(inst))
        return Errors(predicted, skipped, skipped, variances, unknown, None, None)
    steady = filters.settle(sensors)
    factor, arrived = getattr(steady, objective), None
    if math.isfinite(zeta) and math.isfinite(predicted.prior):
        arrived = np.column_stack([np.zeros(inst.size), *islice(waves(inst), int(zeta) + prior)])
    actual = unknown if factor is None else np.square(factor).sum(axis=1)
    actual[actual < 1e-26 * steady.traces.prior] = 0.0  # The square of a rounding error.
    bound = bound_of(filters, sensors)
    return Errors(predicted, steady.traces, bound, variances, actual, arrived, factor)


def noise_level(inst: Instance) -> float:
    """The mean variance of a sensor."""
    noise = np.asarray(inst.sensor_noise)
    return float((noise.diagonal() if noise.ndim == 2 else noise).mean())


def at_noise_level(inst: Instance, level: float) -> Instance:
    """Noise that differs between sensors keeps its proportions."""
    present = noise_level(inst)
    return inst.replace(sensor_noise=inst.sensor_noise / present * level if present else level)


@dataclass(frozen=True)
class NoisePoint:
    level: float
    actual: Traces
    bound: Traces


def noise_levels(inst: Instance) -> list[float]:
    """From a thousandth of the input's variance to ten times it, and through the present noise."""
    scale, present = min(max(inst.input_variance or 1.0, 1e-290), 1e290), noise_level(inst)
    ends = [scale / 1000, scale * 10, *[present] * (present > 0)]
    levels = np.geomspace(min(ends), max(ends), 13 if inst.size <= 150 else 7).tolist()
    apart = [level for level in levels if not math.isclose(level, present, rel_tol=0.05)]
    return sorted(apart + ends[2:])


def noise_curve(
    inst: Instance, sensors: Sequence[int], levels: Sequence[float] = ()
) -> list[NoisePoint]:
    """The errors at each of these ascending levels, or else of `noise_levels`."""
    levels = levels or noise_levels(inst)
    filters, loudness = Filters(at_noise_level(inst, levels[-1])), np.divide(levels, levels[-1])
    actuals = _actuals(filters, sensors, loudness)
    return list(map(NoisePoint, levels, actuals, _bounds(filters, sensors, loudness)))


def _bounds(filters: Filters, sensors: Sequence[int], loudness: Floats) -> Iterator[Traces]:
    """The bound is linear in the noise, so its two ends give the rest."""
    top = bound_of(filters, sensors)
    if len(loudness) > 1:
        bottom = bound_of(filters.with_noise(filters.inst.sensor_noise * loudness[0]), sensors)
        for share in ((loudness[:-1] - loudness[0]) / (1 - loudness[0])).tolist():
            prior, posterior = (
                low + (high - low) * share if math.isfinite(high) else high
                for low, high in ((bottom.prior, top.prior), (bottom.posterior, top.posterior))
            )
            yield Traces(prior, posterior, top.reason)
    yield top


def _actuals(filters: Filters, sensors: Sequence[int], loudness: Floats) -> Iterator[Traces]:
    size = filters.inst.size
    chosen = np.isin(np.arange(size), sensors)
    for shares in np.array_split(loudness, math.ceil(len(loudness) / batch_size(size))):
        quick = quick_traces(filters, np.tile(chosen, (len(shares), 1)), shares)
        for share, prior, posterior in zip(shares, *quick.values(), strict=True):
            if math.isnan(prior + posterior):
                yield filters.with_noise(filters.inst.sensor_noise * share).settle(sensors).traces
            else:
                yield Traces(float(prior), float(posterior))
