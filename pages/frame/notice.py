"""A message that floats over the page until the next edit, so that nothing moves to make room."""

import streamlit as st

from pages.panels.controls import say
from pages.shell.session import Session


def show_notice(session: Session) -> None:
    slot, notice = st.empty(), session.notice
    if notice is None or notice.scenario is not session.scenario:
        session.notice = None
        return
    with slot.container(key="notice", horizontal=True, vertical_alignment="center"):
        st.html(f"<style>{_STYLE}</style>")
        say(notice.text, "fault")
        if notice.undoable:
            st.button("Undo this", type="primary", on_click=session.undo)
        st.button("Dismiss", on_click=setattr, args=(session, "notice", None))


_STYLE = """
.st-key-notice {
  position: fixed; z-index: 999995; left: 0; right: 0; bottom: 1rem; margin: auto;
  width: min(50rem, 94vw); padding: 0.6rem 0.9rem; border-radius: 0.5rem;
  background: Canvas; border: 1px solid #8888; box-shadow: 0 2px 14px #0005;
}
.st-key-notice > :has(.lab-text) { flex: 1 1 16rem; }
.st-key-notice .lab-text.fault { padding: 0; border: 0; background: none; }
"""
