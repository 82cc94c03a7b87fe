"""The editor of the selected node or edge."""

from functools import partial
from typing import Any

import streamlit as st

from pages.panels.controls import REAL, WHOLE, number, say, show_fault
from pages.shell.binding import bound
from pages.shell.gestures import removed
from pages.shell.session import Session
from pages.views.glossary import TERMS
from pages.views.html_text import literal
from solver.model.phrases import shortened
from solver.scenario import edits
from solver.scenario.scenario import Scenario

_COSTS = {"placement_costs": ("Placement cost h", "h"), "attack_costs": ("Attack cost f", "f")}


def selection(session: Session, *, full: bool = False) -> bool:
    """Says whether anything is selected. `full` adds renaming, deleting and weights."""
    scenario, names = session.scenario, session.selected
    if not names or not set(names) <= set(scenario.labels) or (len(names) == 2 and not full):
        return False
    nodes = [edits.index_of(scenario, name) for name in names]
    with st.container(border=True, key="selection"):
        if len(nodes) == 1:
            _node(session, names[0], nodes[0], full)
        else:
            _weights(session, list(dict.fromkeys([names, names[::-1]])))
        with st.container(horizontal=True, gap="xsmall"):
            if len(nodes) == 1:
                make = partial(Scenario.replace, input_node=nodes[0])
                disabled = scenario.input_node == nodes[0]
                st.button(
                    "Make it the input",
                    on_click=session.edit,
                    args=("canvas", make),
                    disabled=disabled,
                )
            if full:
                st.button("Delete", on_click=_delete, args=(session, names))
            st.button("Close", type="tertiary", on_click=setattr, args=(session, "selected", ()))
    return True


def _delete(session: Session, names: tuple[str, ...]) -> None:
    session.edit("canvas", lambda s: removed(s, [edits.index_of(s, name) for name in names]))
    session.selected = ()


def _node(session: Session, name: str, node: int, full: bool) -> None:
    def rename(scenario: Scenario, label: str) -> Scenario:
        renamed = edits.rename_node(scenario, edits.index_of(scenario, name), label)
        session.selected = (label.strip(),)
        return renamed

    def set_cost(field: str, scenario: Scenario, cost: Any) -> Scenario:
        return edits.set_cost(scenario, field, edits.index_of(scenario, name), cost)

    if full:
        st.text_input("Name", name, key=bound(session, f"name-{node}", name, rename))
    else:
        say(shortened(name), "heading")
    for column, (field, (label, term)) in zip(
        st.columns(2, wrap=False), _COSTS.items(), strict=True
    ):
        cost = getattr(session.scenario, field)[node]
        with column:
            number(
                session,
                f"{field}-{node}",
                label,
                cost,
                partial(set_cost, field),
                help=TERMS[term],
                **WHOLE,
            )
    show_fault(session, f"name-{node}", *(f"{field}-{node}" for field in _COSTS))
    if full:
        _weights(session, [(name, name)])


def _weights(session: Session, arcs: list[tuple[str, ...]]) -> None:
    def set_weight(arc: tuple[str, ...], scenario: Scenario, weight: Any) -> Scenario:
        source, target = (edits.index_of(scenario, name) for name in arc)
        return edits.set_arc(scenario, source, target, weight)

    for arc in arcs:
        source, target = (edits.index_of(session.scenario, name) for name in arc)
        ends = " → ".join(literal(shortened(name, 16)) for name in arc)
        label = "Self-loop weight" if source == target else f"Weight {ends}"
        weight, key = edits.weight_of(session.scenario, source, target), f"weight-{source}-{target}"
        number(session, key, label, weight, partial(set_weight, arc), help=TERMS["weight"], **REAL)
        show_fault(session, key)
