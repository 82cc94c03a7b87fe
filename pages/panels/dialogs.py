"""Which dialog is open is part of the session, so that a rerun does not close it."""

import streamlit as st

from pages.panels.exporting import export_panel
from pages.panels.opening import open_panel
from pages.panels.sharing import share_panel
from pages.shell.session import Session

_PANELS = {"Open": open_panel, "Share": share_panel, "Export": export_panel}


def show_dialog(session: Session) -> None:
    def close() -> None:
        session.dialog = session.fault = None

    with st.container():
        if name := session.dialog:
            st.dialog(name, width="medium", on_dismiss=close)(_PANELS[name])(session)
