"""The solver's results for a scenario, each keyed by just the content that it depends on."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TypeVar

from pages.jobs.workers import in_worker
from pages.shell import background
from pages.shell.session import Session
from solver.analysis import diagnosis
from solver.analysis.assessment import (
    MAX_ASSESSED,
    Assessment,
    Errors,
    NoisePoint,
    errors_of,
    noise_curve,
    noise_levels,
)
from solver.model.errors import SensorLabError
from solver.model.fingerprints import digest, fingerprint
from solver.model.instance import Instance
from solver.model.results import Solution
from solver.scenario.scenario import Scenario
from solver.search.problems import solve

T = TypeVar("T")

BRIEF = 0.25
"""Seconds for which a rerun waits for a result, once the network has been sent."""

_QUICK = 150  # Up to this many nodes, dense work takes less time than starting a worker.


@dataclass(frozen=True)
class Answer:
    """Without a `solution`, `hint` says what is missing. `search` is a job still to be finished."""

    scenario: Scenario
    solution: Solution | None = None
    hint: str = ""
    search: background.State[Solution] | None = None

    @property
    def inst(self) -> Instance:
        return self.scenario.instance

    @cached_property
    def system(self) -> bytes:
        """Errors do not depend on costs or budgets."""
        inst = self.inst
        return digest(inst.matrix, inst.input_node, inst.input_variance, inst.sensor_noise)

    @cached_property
    def key(self) -> str:
        """Changes whenever the errors on show do."""
        scenario, solution = self.scenario, self.solution
        if solution is None:
            return ""
        shown = scenario.problem, scenario.objective, solution.placed, solution.surviving
        return digest(self.system, shown).hex()


def question_key(scenario: Scenario) -> tuple[object, ...]:
    sensors = scenario.sensors if scenario.problem == "attack" else ()
    return fingerprint(scenario.instance), scenario.problem, digest(sensors)


def answer(session: Session, scenario: Scenario | None = None) -> Answer:
    scenario = scenario or session.scenario
    try:
        inst, key = scenario.instance, question_key(scenario)
    except SensorLabError as error:
        return Answer(scenario, hint=str(error))
    problem, sensors, method = scenario.problem, scenario.sensors, scenario.method
    paper = background.later(
        session, key, "answer", lambda _: solve(inst, problem, sensors), wait=2
    )
    if paper.value is None:
        return Answer(scenario, hint=paper.error or "Solving: these costs make a hard knapsack…")
    if method == "distance":
        return Answer(scenario, paper.value)
    objective, limit, seed = scenario.objective, session.time_limit, scenario.seed
    search = background.later(
        session,
        (*key, method, objective, limit, seed),
        "search",
        lambda report: solve(inst, problem, sensors, method, objective, limit, report, seed),
        wait=BRIEF,
    )
    if search.error:
        return Answer(scenario, hint=search.error)
    if search.value is not None and (method == "exact" or not (search.running or search.stopped)):
        return Answer(scenario, search.value, search=search)
    # Until a method has an answer of its own, the paper's stands in, under its own name.
    return Answer(scenario.replace(method="distance"), paper.value, search=search)


def _is_heavy(inst: Instance) -> bool:
    return _QUICK < inst.size <= MAX_ASSESSED


def dense_work(inst: Instance, work: Callable[[], T]) -> T:
    """Do work on the instance's dense matrices where it will not hold up other visitors."""
    return in_worker(work) if _is_heavy(inst) else work()


def _dense_job(
    session: Session, key: Hashable, inst: Instance, work: Callable[[], T]
) -> background.State[T]:
    if _is_heavy(inst):
        return background.later(session, key, "dense", lambda _: in_worker(work))
    return background.later(session, key, "analysis", lambda _: work(), BRIEF)


def errors(session: Session, found: Answer, sensors: tuple[int, ...]) -> background.State[Errors]:
    inst, objective = found.inst, found.scenario.objective
    key = "errors", found.system, digest(sensors), objective
    return _dense_job(session, key, inst, partial(errors_of, inst, sensors, objective))


def assessment(session: Session, found: Answer) -> background.State[Assessment]:
    if (solution := found.solution) is None:
        return background.State(None, error=found.hint)
    after = errors(session, found, solution.surviving)
    before = errors(session, found, solution.placed) if solution.attacked else after
    if before.value is None or after.value is None:
        return background.State(None, running=True, error=after.error or before.error)
    return background.State(
        found.key, Assessment(found.scenario, solution, before.value, after.value)
    )


def curve(
    session: Session, found: Answer, sensors: tuple[int, ...]
) -> background.State[list[NoisePoint]]:
    key, levels = ("curve", found.system, digest(sensors)), noise_levels(found.inst)
    work = partial(noise_curve, found.inst, sensors)
    if found.inst.size <= _QUICK:
        return background.later(session, key, "analysis", lambda _: work(levels), BRIEF)

    def point_by_point(report: background.Report) -> list[NoisePoint]:
        points: list[NoisePoint] = []
        for level in levels:
            if report(points := points + in_worker(work, [level])):
                break
        return points

    return background.later(session, key, "search", point_by_point)


def findings(session: Session, found: Answer) -> background.State[tuple[diagnosis.Finding, ...]]:
    inst = found.inst

    def of_paths_alone() -> tuple[diagnosis.Finding, ...]:
        return (*diagnosis.path_faults(inst), diagnosis.unchecked(MAX_ASSESSED))

    work = of_paths_alone if inst.size > MAX_ASSESSED else partial(diagnosis.diagnose, inst)
    return _dense_job(session, ("findings", found.system, digest(inst.labels)), inst, work)
