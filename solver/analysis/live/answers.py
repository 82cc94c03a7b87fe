"""All that a page shows of one scenario at any budgets and noise, with no work done twice."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from solver.analysis.assessment import (
    Assessment,
    Errors,
    NoisePoint,
    at_noise_level,
    errors_of,
    noise_curve,
    noise_level,
)
from solver.analysis.cures import InfiniteError, why_infinite
from solver.analysis.outcomes import Curves, Outcome, distance_curves, outcomes
from solver.analysis.scoring import Score, scored
from solver.model.errors import LimitError
from solver.model.results import Solution
from solver.scenario.scenario import Scenario
from solver.search.problems import solve


class Setting(NamedTuple):
    """H, F and the mean variance of a sensor's noise."""

    placement_budget: int
    attack_budget: int
    noise: float

    @classmethod
    def of(cls, scenario: Scenario) -> "Setting":
        noise = noise_level(scenario.instance)
        return cls(scenario.placement_budget, scenario.attack_budget, noise)


@dataclass(frozen=True)
class FullAnswer:
    """`result` assesses the solution that `score` shows. `infinite` explains an infinite error."""

    result: Assessment
    score: Score
    outcomes: list[Outcome]
    curves: Curves
    noise_points: list[NoisePoint]
    infinite: InfiniteError | None


def fair_score(scenario: Scenario, time_limit: float) -> Score:
    """The method's answer under the worst attack. Each of the two searches has `time_limit`."""
    return _scored(scenario, _solved(scenario, time_limit), time_limit)


def _solved(scenario: Scenario, time_limit: float) -> Solution:
    question = scenario.problem, scenario.sensors, scenario.method, scenario.objective
    return solve(scenario.instance, *question, time_limit, seed=scenario.seed)


def _scored(scenario: Scenario, solution: Solution, time_limit: float) -> Score:
    # In the attack problem a baseline's attack is the answer itself, but the paper's gives way.
    gives_way = scenario.problem == "attack" and scenario.method == "distance"
    problem = "resilient" if gives_way else scenario.problem
    return scored(scenario.instance, problem, solution, scenario.objective, time_limit)


class Answers:
    """Errors do not depend on the budgets, a score on H, or the distance method on the noise."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.saved = scenario, Setting.of(scenario)
        self._solutions: dict[Setting, Solution] = {}
        self._scores: dict[tuple[Solution, int, float], Score] = {}
        self._at_noise = cache(self._find_at_noise)
        self._errors = cache(self._find_errors)
        self._curves = cache(lambda steps: distance_curves(scenario.instance, steps))
        self._noise_points = cache(lambda sensors: noise_curve(scenario.instance, sensors))
        self._infinite = cache(self._find_infinite)

    def at(self, setting: Setting, time_limit: float, score: Score | None = None) -> FullAnswer:
        """`score` is the answer at this setting, if that is known already."""
        placement, attack, noise = setting
        scenario = self._at_noise(noise).replace(placement_budget=placement, attack_budget=attack)
        score = score or self._score(scenario, setting, time_limit)
        placed, surviving = score.shown.placed, score.shown.surviving
        after = self._errors(surviving, noise)
        result = Assessment(scenario, score.shown, self._errors(placed, noise), after)
        other = self._errors(score.other.solution.surviving, noise) if score.other else None
        shown = outcomes(result, score, other)
        curves = self._curves(tuple(tuple(outcome.steps) for outcome in shown))
        infinite = self._infinite(surviving) if math.isinf(after.actual.prior) else None
        return FullAnswer(result, score, shown, curves, self._noise_points(surviving), infinite)

    def _score(self, scenario: Scenario, setting: Setting, time_limit: float) -> Score:
        asked = setting._replace(noise=0.0) if scenario.method == "distance" else setting
        if asked not in self._solutions:
            self._solutions[asked] = _solved(scenario, time_limit)
        solution = self._solutions[asked]
        if (key := (solution, setting.attack_budget, setting.noise)) not in self._scores:
            self._scores[key] = _scored(scenario, solution, time_limit)
        return self._scores[key]

    def _find_at_noise(self, level: float) -> Scenario:
        if level == self.saved.noise:
            return self.scenario
        noise = at_noise_level(self.scenario.instance, level).sensor_noise
        return self.scenario.replace(sensor_noise=noise)

    def _find_errors(self, sensors: tuple[int, ...], noise: float) -> Errors:
        return errors_of(self._at_noise(noise).instance, sensors, self.scenario.objective)

    def _find_infinite(self, sensors: tuple[int, ...]) -> InfiniteError | None:
        with suppress(LimitError):
            return why_infinite(self.scenario, sensors)
        return None
