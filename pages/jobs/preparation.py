"""The slow steps between a link or an edit and a scenario that a rerun can use at once.

Each waits for a worker unless the input is too small to be slow.
"""

from contextlib import suppress
from typing import Any

from pages.jobs import store
from pages.jobs.crew import CREW
from solver.model.errors import SensorLabError
from solver.model.fingerprints import fingerprint
from solver.scenario import links
from solver.scenario.layout import drawable, positioned, tidy
from solver.scenario.scenario import Scenario

_FEW_NODES = 60
_FEW_ARCS = 20_000

# The rules that take dense work, and the cached properties of a scenario that hold it.
_DENSE_RULES = {"scaled": ("_matrix",), "sampled": ("_matrix", "_held_directions")}


def prepared(visitor: str, scenario: Scenario) -> Scenario:
    """The scenario with a layout, and with its matrix at hand if that is slow to make."""
    if scenario.size <= _FEW_NODES:
        return positioned(scenario)
    if scenario.positions is None and drawable(scenario):
        weights = scenario.weights
        points = CREW.result(visitor, "answer", lambda _: tidy(weights))
        scenario = scenario.replace(positions=points)
    names = _DENSE_RULES.get(scenario.dynamics.rule, ())
    if any(name not in vars(scenario) for name in names):

        def derive(_: object) -> dict[str, Any]:
            with suppress(SensorLabError):  # A half-drawn scenario is kept, and shows a hint.
                return {name: getattr(scenario, name) for name in names}
            return {}

        vars(scenario).update(CREW.result(visitor, "dense", derive))
    return scenario


def scenario_of(visitor: str, token: str) -> Scenario:
    if len(token) <= links.MAX_QUERY:
        return links.scenario_of(token)
    return CREW.result(visitor, "answer", lambda _: links.scenario_of(token))


def address_of(visitor: str, scenario: Scenario) -> str:
    def written() -> str:
        arcs = scenario.weights.nnz
        # With more arcs than that, it is refused before any work.
        if scenario.size + arcs > _FEW_ARCS and arcs <= links.MAX_TOKEN // 2:
            return CREW.result(visitor, "answer", lambda _: links.address_of(scenario))
        return links.address_of(scenario)

    try:
        return store.remembered(("address", fingerprint(scenario)), written)
    except SensorLabError:  # The worker failed. The browser's copy will stand in.
        return f"?s={links.TOO_LARGE}"
