"""The gap between the paper's answer and the optimum, as the sensor noise rises."""

from collections.abc import Callable, Sequence

from solver.analysis.assessment import at_noise_level, noise_level
from solver.analysis.gaps import Gap, gap_within
from solver.analysis.study import NOISE_LEVELS
from solver.model.instance import Instance
from solver.model.results import Objective, Problem


def sweep_levels(inst: Instance) -> list[float]:
    """Up to twice the present noise; without any, up to five times the largest input variance."""
    top = noise_level(inst) * 2 or 5 * float(inst.disturbances.variances.max()) or 1.0
    return [top * level / NOISE_LEVELS[-1] for level in NOISE_LEVELS]


def sweep(
    inst: Instance,
    problem: Problem,
    placed: Sequence[int],
    objective: Objective,
    time_limit: float,
    progress: Callable[[list[Gap]], bool],
) -> list[Gap]:
    """A gap for each of `sweep_levels`. `time_limit` is for each level."""
    gaps: list[Gap] = []

    def stop() -> bool:
        return progress(list(gaps))

    for level in sweep_levels(inst):
        if stop():
            break
        noisy = at_noise_level(inst, level)
        gaps.append(gap_within(noisy, problem, placed, objective, time_limit, stop))
    return gaps
