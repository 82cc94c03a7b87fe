"""The solver's results for a scenario, each keyed by just the content that it depends on."""

from dataclasses import dataclass
from functools import cached_property

from pages.shell import jobs
from pages.shell.session import Session
from solver import diagnosis
from solver.assessment import MAX_ASSESSED, Assessment, Errors, NoisePoint, errors_of, noise_curve
from solver.content import digest, fingerprint
from solver.errors import SensorLabError
from solver.instance import Instance
from solver.problems import solve
from solver.results import Solution
from solver.scenario import Scenario

BRIEF = 0.25
"""Seconds for which a rerun waits for a result, once the network has been sent."""


@dataclass(frozen=True)
class Answer:
    """Without a `solution`, `hint` says what is missing. `search` is a job still to be finished."""

    scenario: Scenario
    solution: Solution | None = None
    hint: str = ""
    search: jobs.State[Solution] | None = None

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
    paper = jobs.later(session, key, "answer", lambda _: solve(inst, problem, sensors), wait=2)
    if paper.value is None:
        return Answer(scenario, hint=paper.error or "Solving: these costs make a hard knapsack…")
    if method == "distance":
        return Answer(scenario, paper.value)
    objective, limit, seed = scenario.objective, session.time_limit, scenario.seed
    search = jobs.later(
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


def errors(session: Session, found: Answer, sensors: tuple[int, ...]) -> jobs.State[Errors]:
    inst, objective = found.inst, found.scenario.objective
    key = "errors", found.system, digest(sensors), objective
    return jobs.later(
        session, key, "analysis", lambda _: errors_of(inst, sensors, objective), BRIEF
    )


def assessment(session: Session, found: Answer) -> jobs.State[Assessment]:
    if (solution := found.solution) is None:
        return jobs.State(None, error=found.hint)
    after = errors(session, found, solution.surviving)
    before = errors(session, found, solution.placed) if solution.attacked else after
    if before.value is None or after.value is None:
        return jobs.State(None, running=True, error=after.error or before.error)
    return jobs.State(found.key, Assessment(found.scenario, solution, before.value, after.value))


def curve(
    session: Session, found: Answer, sensors: tuple[int, ...]
) -> jobs.State[list[NoisePoint]]:
    inst = found.inst

    def work(report: jobs.Report) -> list[NoisePoint]:
        points = []
        for point in noise_curve(inst, sensors):
            points.append(point)
            if report(list(points)):
                break
        return points

    # On a large network the curve is slow enough to belong with the searches.
    lane: jobs.Lane = "analysis" if inst.size <= 60 else "search"
    return jobs.later(session, ("curve", found.system, digest(sensors)), lane, work, BRIEF)


def findings(session: Session, found: Answer) -> jobs.State[tuple[diagnosis.Finding, ...]]:
    inst = found.inst

    def work(_: jobs.Report) -> tuple[diagnosis.Finding, ...]:
        if inst.size > MAX_ASSESSED:
            return (*diagnosis.path_faults(inst), diagnosis.unchecked(MAX_ASSESSED))
        return diagnosis.diagnose(inst)

    key = "findings", found.system, digest(inst.labels)
    return jobs.later(session, key, "analysis", work, BRIEF)
