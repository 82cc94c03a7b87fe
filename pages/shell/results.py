"""The solver's results for a scenario, each keyed by just the content that it depends on."""

import math
from dataclasses import dataclass, replace
from functools import partial

from pages.shell import background
from pages.shell.session import Session
from solver.analysis import diagnosis, scoring
from solver.analysis.assessment import (
    MAX_PICTURED,
    Assessment,
    Errors,
    NoisePoint,
    errors_of,
    noise_curve,
    noise_levels,
)
from solver.analysis.cures import InfiniteError, why_infinite
from solver.analysis.outcomes import Curves, Outcome, distance_curves, outcomes
from solver.analysis.scoring import Score
from solver.model.caching import cached
from solver.model.errors import SensorLabError
from solver.model.fingerprints import digest, fingerprint
from solver.model.instance import Instance
from solver.model.results import Problem, Solution
from solver.scenario.scenario import Scenario
from solver.search.problems import solve

BRIEF = 0.25
"""Seconds for which a rerun waits for a result, once the network has been sent."""

_GLANCE = 0.04  # Seconds for which a click's colours wait for the worst attack.
_SMALL = 60  # Up to this many nodes, a result is likely to come within such a wait.


@dataclass(frozen=True)
class Answer:
    """Without a `solution`, `hint` says what is missing.

    Once there is a `score`, the solution's attack is the worst on the actual error. `search` and
    `scoring` are the jobs behind the two, which may still be running.
    """

    scenario: Scenario
    solution: Solution | None = None
    hint: str = ""
    search: background.State[Solution] | None = None
    score: Score | None = None
    scoring: background.State[Score] | None = None

    @property
    def inst(self) -> Instance:
        return self.scenario.instance

    @cached
    def system(self) -> bytes:
        """Errors do not depend on costs or budgets."""
        inst = self.inst
        return digest(inst.matrix, inst.disturbances, inst.sensor_noise)

    @cached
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


def answer(
    session: Session,
    scenario: Scenario | None = None,
    *,
    scored: bool = True,
    hurried: bool = False,
) -> Answer:
    """Unless `scored`, the attack is the method's own. `hurried` hardly waits for the worst."""
    found = _by_method(session, scenario or session.scenario)
    scenario, solution, search = found.scenario, found.solution, found.search
    if not scored or solution is None or not solution.placed or scenario.problem == "place":
        return found
    if search and search.running:
        return found
    inst, objective, limit = found.inst, scenario.objective, session.time_limit
    # In the attack problem a baseline's attack is the answer itself, but the paper's gives way.
    problem = "resilient" if scenario.method == "distance" else scenario.problem
    state: background.State[Score] = background.later(
        session,
        ("score", fingerprint(inst), problem, digest(solution), objective, limit),
        "search",
        partial(scoring.scored, inst, problem, solution, objective, limit),
        wait=(_GLANCE if hurried else BRIEF) * (inst.size <= _SMALL),
        glance=hurried,
    )
    shown = state.value.shown if state.value else solution
    return replace(found, solution=shown, score=state.value, scoring=state)


def _by_method(session: Session, scenario: Scenario) -> Answer:
    try:
        inst, key = scenario.instance, question_key(scenario)
    except SensorLabError as error:
        return Answer(scenario, hint=str(error))
    problem, sensors, method = scenario.problem, scenario.sensors, scenario.method
    objective, limit, seed = scenario.objective, session.time_limit, scenario.seed
    several = inst.disturbances.count > 1
    paper: background.State[Solution] = background.later(
        session,
        (*key, objective, limit) if several else key,
        "instant" if _is_light(inst, problem) else "answer",
        partial(solve, inst, problem, sensors, "distance", objective, limit),
        wait=BRIEF if several else 2,
    )
    if paper.value is None or (paper.running and not paper.value.placed):
        slow = "Solving for several inputs…" if several else "Solving: these costs are hard…"
        hint = paper.error or ("The search was stopped before any answer." * paper.stopped) or slow
        return Answer(scenario, hint=hint, search=paper)
    if method == "distance":
        return Answer(scenario, paper.value, search=paper if several else None)
    search = background.later(
        session,
        (*key, method, objective, limit, seed),
        "search",
        partial(solve, inst, problem, sensors, method, objective, limit, seed=seed),
        wait=BRIEF,
    )
    if search.error:
        return Answer(scenario, hint=search.error, search=search)
    if search.value is not None and (method == "exact" or not (search.running or search.stopped)):
        return Answer(scenario, search.value, search=search)
    # Until a method has an answer of its own, the paper's stands in, under its own name.
    return Answer(scenario.replace(method="distance"), paper.value, search=search)


def _is_light(inst: Instance, problem: Problem) -> bool:
    """Whether the paper's answer is sure to take no more than a few milliseconds."""
    table = inst.size * (inst.attack_budget + 1) if problem == "resilient" else 0
    plain = inst.disturbances.count == 1 and inst.matrix.data.min(initial=0) >= 0
    return plain and table <= 1_000_000 and inst.matrix.nnz <= 50_000


def _patience(found: Answer) -> float:
    return BRIEF * (found.inst.size <= 2 * _SMALL)


def errors(session: Session, found: Answer, sensors: tuple[int, ...]) -> background.State[Errors]:
    inst, objective = found.inst, found.scenario.objective
    return background.later(
        session,
        ("errors", found.system, digest(sensors), objective),
        "analysis",
        lambda _: errors_of(inst, sensors, objective),
        _patience(found),
    )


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


def outcomes_of(session: Session, found: Answer, result: Assessment) -> list[Outcome]:
    """A second attack joins them once its errors are known."""
    second = found.score.other if found.score else None
    other = errors(session, found, second.solution.surviving).value if second else None
    key = found.key, found.scenario.method, digest(found.score), other is None
    if session.memory.get("outcomes", (None,))[0] != key:
        session.memory["outcomes"] = key, outcomes(result, found.score, other)
    return list(session.memory["outcomes"][1])


def cause_of_infinity(session: Session, found: Answer) -> InfiniteError | None:
    """None if the actual error is finite, or until the cause has been found."""
    result = assessment(session, found).value
    if result is None or not math.isinf(result.after.actual.prior):
        return None
    scenario, surviving = found.scenario, result.solution.surviving
    return background.later(
        session,
        ("infinite", fingerprint(scenario), digest(surviving)),
        "analysis",
        lambda _: why_infinite(scenario, surviving),
        _patience(found),
    ).value


def curves(session: Session, found: Answer, shown: list[Outcome]) -> background.State[Curves]:
    inst, steps = found.inst, [outcome.steps for outcome in shown]
    key = "curves", found.system, digest(*steps)
    return background.later(
        session, key, "analysis", lambda _: distance_curves(inst, steps), _patience(found)
    )


def curve(
    session: Session, found: Answer, sensors: tuple[int, ...]
) -> background.State[list[NoisePoint]]:
    key, levels = ("curve", found.system, digest(sensors)), noise_levels(found.inst)
    work = partial(noise_curve, found.inst, sensors)
    return background.later(session, key, "analysis", lambda _: work(levels), _patience(found))


def findings(session: Session, found: Answer) -> background.State[tuple[diagnosis.Finding, ...]]:
    inst = found.inst

    def of_paths_alone() -> tuple[diagnosis.Finding, ...]:
        return (*diagnosis.path_faults(inst), diagnosis.unchecked(MAX_PICTURED))

    work = of_paths_alone if inst.size > MAX_PICTURED else partial(diagnosis.diagnose, inst)
    key = "findings", found.system, digest(inst.labels)
    return background.later(session, key, "analysis", lambda _: work(), _patience(found))
