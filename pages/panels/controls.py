"""Text, and widgets that are views of the scenario."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from pages.jobs import store
from pages.shell import background
from pages.shell.binding import Change, bound
from pages.shell.session import Session
from pages.views import html_text

WHOLE: dict[str, Any] = {"step": 1.0, "format": "%.16g"}
"""A field for a whole number takes any number, so that a wrong one gets our message."""

REAL: dict[str, Any] = {"step": 0.1, "format": "%.12g"}
CHART_CONFIG = {"displayModeBar": False}


def say(text: str, style: html_text.Style = "") -> None:
    if text:
        st.html(html_text.paragraph(text, style))


def show_fault(session: Session, *places: str) -> None:
    """The slot is always there: an element that came and went would remount all those after it."""
    slot = st.empty()
    if session.fault and session.fault[0] in places:
        slot.html(html_text.paragraph(session.fault[1], "fault"))


def show_chart(key: tuple[Hashable, ...], make: Callable[[], go.Figure]) -> None:
    """The key's first part names the chart, and the rest is what it is drawn from."""
    st.plotly_chart(store.remembered(key, make), key=f"chart-{key[0]}", config=CHART_CONFIG)


def show_waiting(state: background.State[Any], doing: str) -> None:
    say(state.error or f"{doing}…", "fault" if state.error else "aside")


def stop_button(session: Session, state: background.State[Any]) -> None:
    if state.running:
        st.button("Stop", icon=":material/stop:", on_click=background.stop, args=(session, state))
    elif state.stopped:
        st.button("Start again", on_click=background.resume, args=(session, state.key))


def setting(field: str) -> Change:
    return lambda scenario, value: scenario.replace(**{field: value})


def number(
    session: Session, name: str, label: str, value: float | None, change: Change, **style: Any
) -> None:
    shown = None if value is None else float(value)
    st.number_input(label, value=shown, key=bound(session, name, shown, change), **style)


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
    texts = [text for option, text in options.items() if option != text]
    key = bound(session, name, value, change, texts)
    widget(label, keys, index=index, format_func=options.__getitem__, key=key, **style)


def download(
    label: str, name: str, make: Callable[[], str | bytes], help: str | None = None
) -> None:
    st.download_button(label, make, name, on_click="ignore", width="stretch", help=help)
