"""How far the paper's answer is from the noisy optimum, and Theorem 6's bound on that.

With e(S) = bound − predicted for sensors S, μ* the paper's placement and ν̃ the exact attack:

    placement   ALG − OPT ≤ e(μ*)
    attack      OPT − ALG ≤ e(μ ∖ ν̃)
    resilient   ALG − OPT ≤ e(μ* ∖ ν̃)
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from solver.kalman.bound import bound_of
from solver.model import checks
from solver.model.instance import Instance, checked_sensors
from solver.model.phrases import figure, percent
from solver.model.results import OBJECTIVES, PROBLEMS, Method, Objective, Problem, Solution
from solver.paper.predicted import predicted_at
from solver.search.evaluator import Evaluator, mask_of
from solver.search.problems import by_baseline, by_distance, by_search


@dataclass(frozen=True)
class Gap:
    """The actual error of the `paper`'s answer and of the `optimum`, and a `bound` on their gap.

    `bound` is infinite where Lemma 3 gives none. NaN marks a value that is not trusted. If
    `proven` is false, `optimum` is only the best that was found.
    """

    paper: float
    optimum: float
    bound: float
    proven: bool

    @property
    def gap(self) -> float:
        """|ALG − OPT|; NaN if both are infinite."""
        gap = abs(self.paper - self.optimum)
        return 0.0 if gap < 1e-9 * self.optimum else gap

    @property
    def relative(self) -> float:
        """The gap as a share of the optimum."""
        if self.optimum == 0:
            return math.inf if self.gap > 0 else self.gap
        return self.gap / self.optimum


def suboptimality(
    inst: Instance,
    problem: Problem,
    placed: Iterable[int] = (),
    *,
    objective: Objective = "prior",
    time_limit: float | None = None,
) -> Gap:
    """Compare the paper's answer to "place", "attack" (on `placed`) or "resilient" with the best.

    A resilient placement is scored against the exact attack on it.

    >>> round(suboptimality(Instance.from_matrix([[0, 1], [1, 2]]), "place").gap, 9)
    14.0
    """
    checks.option("The problem", problem, PROBLEMS)
    checks.option("The objective", objective, OBJECTIVES)
    sensors = checked_sensors(inst, placed)
    return gap_of(Evaluator(inst, objective, time_limit), problem, sensors)


def gap_of(evaluator: Evaluator, problem: Problem, placed: Iterable[int]) -> Gap:
    paper = scored_paper(evaluator, problem, placed)
    exact = by_search(evaluator, problem, placed)
    limiting = exact if problem == "attack" else paper
    bound = _excess(evaluator, limiting) if limiting.proven else math.nan
    # Until its attack is proven the worst, a resilient placement's error is only a lower bound.
    errors = [evaluator.error(mask_of(found.surviving)) for found in (paper, exact)]
    return Gap(errors[0] if paper.proven else math.nan, errors[1], bound, exact.proven)


def scored_paper(evaluator: Evaluator, problem: Problem, placed: Iterable[int]) -> Solution:
    """The paper's answer; a resilient placement comes with the exact attack on it."""
    paper = by_distance(evaluator.inst, evaluator.filters.distance, problem, placed)
    if problem == "resilient" and paper.placed:
        return by_search(evaluator, "attack", paper.placed)
    return paper


def _excess(evaluator: Evaluator, solution: Solution) -> float:
    bound = getattr(bound_of(evaluator.filters, solution.surviving), evaluator.objective)
    if not math.isfinite(bound):
        return float(bound)
    floor = getattr(predicted_at(evaluator.inst, solution.distance), evaluator.objective)
    return float(max(bound - floor, 0.0))


@dataclass(frozen=True)
class Contender:
    solution: Solution
    error: float

    def gap_to(self, best: "Contender") -> str:
        gap = Gap(self.error, best.error, math.nan, best.solution.proven)
        if self.error == best.error or gap.gap == 0:
            return "none"
        return figure(gap.gap) + f" ({percent(gap.relative)})" * math.isfinite(gap.relative)


def contenders(
    inst: Instance,
    problem: Problem,
    placed: Iterable[int],
    objective: Objective,
    time_limit: float,
    progress: Callable[[dict[Method, Contender]], bool],
) -> dict[Method, Contender]:
    """The paper's, the greedy and the exact answer, each with its actual error after the attack."""
    evaluator, found = Evaluator(inst, objective, time_limit), dict[Method, Contender]()

    def record(method: Method, solution: Solution) -> bool:
        found[method] = Contender(solution, evaluator.error(mask_of(solution.surviving)))
        return progress(dict(found))

    evaluator.report = lambda: progress(dict(found))
    if record("distance", scored_paper(evaluator, problem, placed)):
        return found
    evaluator.allow(time_limit)
    if record("greedy", by_baseline(evaluator, problem, tuple(placed), "greedy", None, 0)):
        return found
    evaluator.allow(time_limit)
    record("exact", by_search(evaluator, problem, placed, lambda best: record("exact", best)))
    return found
