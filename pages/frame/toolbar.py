"""The row above every page: the scenario's title, undo and redo, and files and links."""

import streamlit as st

from pages.shell.session import Session
from pages.views.glossary import QUESTIONS
from pages.views.html_text import paragraph

_DIALOGS = {"Open": "folder_open", "Share": "link", "Export": "download"}


def toolbar(session: Session) -> None:
    scenario, history = session.scenario, session.history
    title = "Lessons" if session.page == "Learn" else scenario.title or "Untitled network"
    question = paragraph(QUESTIONS[scenario.problem], "aside") * (session.page == "Explore")
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="toolbar"):
        with st.container(key="title"):
            st.html(paragraph(title, "title") + question)
        for name, action, steps, keys in (
            ("Undo", session.undo, history.past, "Ctrl+Z"),
            ("Redo", session.redo, history.future, "Ctrl+Shift+Z"),
        ):
            st.button(name, type="tertiary", on_click=action, disabled=not steps, help=keys)
        for name, icon in _DIALOGS.items():
            st.button(
                name, icon=f":material/{icon}:", on_click=setattr, args=(session, "dialog", name)
            )
