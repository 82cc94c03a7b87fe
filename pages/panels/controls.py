"""Text, and widgets that are views of the scenario."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from pages.shell import jobs, store
from pages.shell.session import Session
from pages.views import markup
from solver.scenario import Scenario

Change = Callable[[Scenario, Any], Scenario]

WHOLE: dict[str, Any] = {"step": 1.0, "format": "%.16g"}
"""A field for a whole number takes any number, so that a wrong one gets our message."""

REAL: dict[str, Any] = {"step": 0.1, "format": "%.12g"}
CHART_CONFIG = {"displayModeBar": False}


def say(text: str, style: markup.Style = "") -> None:
    if text:
        st.html(markup.paragraph(text, style))


def show_fault(session: Session, *places: str) -> None:
    """The slot is always there: an element that came and went would remount all those after it."""
    slot = st.empty()
    if session.fault and session.fault[0] in places:
        slot.html(markup.paragraph(session.fault[1], "fault"))


def show_chart(key: tuple[Hashable, ...], make: Callable[[], go.Figure]) -> None:
    """The key's first part names the chart, and the rest is what it is drawn from."""
    st.plotly_chart(store.remembered(key, make), key=f"chart-{key[0]}", config=CHART_CONFIG)


def show_waiting(state: jobs.State[Any], doing: str) -> None:
    say(state.error or f"{doing}…", "fault" if state.error else "aside")


def stop_button(session: Session, state: jobs.State[Any]) -> None:
    if state.running:
        st.button("Stop", icon=":material/stop:", on_click=jobs.stop, args=(session, state))
    elif state.stopped:
        st.button("Start again", on_click=jobs.resume, args=(session, state.key))


def bound(session: Session, name: str, value: Any, change: Change) -> dict[str, Any]:
    """The key and callback of a widget that shows `value` and edits the scenario.

    When the value changes by another route, as by undo, the widget gets a new key. Setting its
    state instead would let a message already on its way from the browser set it back.
    """
    versions = session.memory.setdefault("versions", {})
    version, shown = versions.get(name, (0, value))
    version += st.session_state.get(f"{name}-{session.id}-{version}", shown) != value
    versions[name], key = (version, value), f"{name}-{session.id}-{version}"

    def on_change() -> None:
        session.edit(name, lambda scenario: change(scenario, st.session_state[key]))

    return {"key": key, "on_change": on_change}


def setting(field: str) -> Change:
    return lambda scenario, value: scenario.replace(**{field: value})


def number(
    session: Session, name: str, label: str, value: float | None, change: Change, **style: Any
) -> None:
    shown = None if value is None else float(value)
    st.number_input(label, value=shown, **bound(session, name, shown, change), **style)


def choice(
    session: Session,
    name: str,
    label: str,
    options: Mapping[Any, str],
    value: Any,
    change: Change,
    widget: Callable[..., Any] = st.selectbox,
    **style: Any,
) -> None:
    keys = list(options)
    index = keys.index(value) if value in options else None
    wiring = bound(session, name, value, change)
    widget(label, keys, index=index, format_func=options.__getitem__, **wiring, **style)
