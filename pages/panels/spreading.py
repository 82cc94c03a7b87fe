"""The frames in which the canvas shows a disturbance spread until a sensor catches it."""

from collections.abc import Sequence
from typing import Any

from pages.shell import background, results
from pages.shell.session import Session
from pages.views.animation import spreading
from solver.model.fingerprints import digest


def frames_of(
    session: Session, found: results.Answer, nodes: Sequence[int], total: str
) -> background.State[list[dict[str, Any]]]:
    inst, objective = found.inst, found.scenario.objective
    sensors = found.solution.surviving if found.solution else ()
    key = "spread", found.key, digest(inst.labels, tuple(nodes)), total
    return background.later(
        session, key, "analysis", lambda _: spreading(inst, sensors, objective, nodes, total), 0.6
    )
