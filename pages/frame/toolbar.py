"""The row above every page: the scenario's title, undo and redo, and files and links."""

import streamlit as st

from pages.panels.controls import say, setting
from pages.shell.binding import bound
from pages.shell.session import Session
from pages.views.glossary import TERMS

_DIALOGS = {"Open": "folder_open", "Share": "link", "Export": "download"}


def toolbar(session: Session) -> None:
    scenario, history = session.scenario, session.history
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="toolbar"):
        with st.container(key="title"):
            say(scenario.title or "Untitled network", "title")
        with st.container(width="content"):
            if session.page not in ("Network", "Budgets"):
                st.segmented_control(
                    "Layout",
                    ["free", "layers"],
                    default=scenario.layout,
                    required=True,
                    format_func={"free": "Free layout", "layers": "Layers by distance"}.__getitem__,
                    help=TERMS["layout"],
                    label_visibility="collapsed",
                    key=bound(session, "layout", scenario.layout, setting("layout")),
                )
        st.button("Undo", on_click=session.undo, disabled=not history.past, help="Ctrl+Z")
        st.button("Redo", on_click=session.redo, disabled=not history.future, help="Ctrl+Shift+Z")
        for name, icon in _DIALOGS.items():
            st.button(
                name, icon=f":material/{icon}:", on_click=setattr, args=(session, "dialog", name)
            )
