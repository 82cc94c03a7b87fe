"""The network on screen. The graph and its colours travel apart, so a recolouring is small."""

import json
import time
from typing import Any, Literal

import streamlit as st

from pages.jobs import store
from pages.shell import bridge, components, results
from pages.shell.session import Session
from pages.views.picture import (
    CANVAS_MARKS,
    Picture,
    Roles,
    canvas_graph,
    canvas_roles,
    canvas_variances,
    labels_in,
    picture_of,
    roles_of,
)
from solver.analysis.assessment import Assessment
from solver.model.fingerprints import digest
from solver.scenario.layout import drawable
from solver.scenario.scenario import Scenario

TALL = "clamp(340px, calc(100vh - 185px), 800px)"
_HEAD_START = 0.08  # Seconds. The browser renders all that has arrived in one go.


def pictured(scenario: Scenario, roles: Roles) -> tuple[str, Picture]:
    key = digest(
        *(scenario.weights, scenario.labels, scenario.positions, scenario.layout),
        *(
            scenario.dynamics,
            scenario.disturbances,
            scenario.placement_costs,
            scenario.attack_costs,
        ),
        None if drawable(scenario) else roles,
    ).hex()
    return key, store.remembered(("picture", key), lambda: picture_of(scenario, roles))


def canvas(
    session: Session,
    scenario: Scenario,
    roles: Roles,
    *,
    name: str = "main",
    mode: Literal["view", "select", "edit", "pick"] = "view",
    height: str = TALL,
    lit: tuple[int, ...] = (),
    show: Literal["names", "costs", "weights", "error"] = "costs",
    views: bool = False,
    layers: bool = False,
    **paint: Any,
) -> Picture:
    """`views` lets the user change what to `show`, and `layers` the layout.

    `paint` may hold a `hint`, the event that a `click` sends, `frames` to play, and the `answer`
    whose errors `send_variances` will bring.
    """
    key, picture = pictured(scenario, roles)
    if mode == "edit" and picture.fixed:
        mode = "select"
    frame = (
        session.history.present.frame,
        scenario.lesson,
        scenario.layout,
        key if picture.note else "",
    )
    paint |= {
        "graph": key,
        "frame": repr(frame + (digest(scenario.disturbances.touched),) * picture.fixed),
        "mode": mode,
        "height": height,
        "show": show,
        "views": views,
        "layers": scenario.layout == "layers" if layers and not picture.note else None,
        # Colours sent ahead overwrite a paint, so even an unchanged one must follow them.
        "follows": digest(session.memory.get("ahead")).hex()[:8],
        "marks": CANVAS_MARKS,
        "roles": canvas_roles(picture, roles),
        "lit": labels_in(picture, lit),
        "selected": list(session.selected) if mode in ("select", "edit") else [],
        "ack": bridge.acknowledgement(session) if name == "main" else None,
    }
    graph = store.remembered(("graph", key), lambda: json.dumps(canvas_graph(picture, key)))
    with st.container(gap=None):
        components.post("graph", graph, name, visible=True)
        components.post("paint", paint, name)
    return picture


def colours(session: Session) -> dict[str, Any]:
    """The main canvas's roles, as far as they are known at once."""
    found = results.answer(session, hurried=True)
    roles = roles_of(found.scenario, found.solution, found.score)
    key, picture = pictured(found.scenario, roles)
    return {"graph": key, "roles": canvas_roles(picture, roles)}


def recolour(session: Session) -> None:
    """Send the main canvas its roles ahead of the page, which takes longer to build and render."""
    ahead = colours(session)
    components.post("ahead", ahead, "main")
    if session.memory.get("ahead", ahead) != ahead:
        time.sleep(_HEAD_START)
    session.memory["ahead"] = ahead


def send_variances(
    picture: Picture, result: Assessment, key: str, cause: tuple[int, ...] = ()
) -> None:
    """Bring the main canvas each node's error, and the nodes that `cause` an infinite one."""
    rows = canvas_variances(picture, result.after)
    roles = canvas_roles(picture, {"cause": cause} if cause else {})
    components.post("detail", {"answer": key, "rows": rows, "roles": roles}, "main")
