"""The Open dialog: a file, a table of its nodes, or a link."""

from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from pages.panels.controls import say, show_fault
from pages.shell.addresses import scenario_at
from pages.shell.session import Session
from pages.views.html_text import literal
from solver.readers.assembly.node_rows import with_node_table
from solver.readers.loading import node_table_of, read
from solver.readers.options import Log, Options, Switch
from solver.scenario.scenario import Scenario

_FORMATS = (
    "Edge lists and matrices (CSV, text, xlsx), GraphML, GML, GEXF, Pajek, DOT, Matrix Market, "
    "JSON, .npy, .mat, or a scenario file."
)


@dataclass(frozen=True)
class Upload:
    """The last file, kept so that a switch can read it another way."""

    name: str
    data: bytes
    log: Log
    nodes: bytes | None = None
    scenario: Scenario | None = None


def open_panel(session: Session) -> None:
    _uploader(session, "file", "A network or a scenario", _FORMATS)
    upload: Upload | None = session.memory.get("upload")
    showing = bool(
        upload and upload.scenario and upload.scenario.weights is session.scenario.weights
    )
    if upload and (showing or (session.fault and session.fault[0] == "file")):
        if showing:
            say(f"{upload.name}. {upload.log.notes[0]}", "good")
            for note in upload.log.notes[1:]:
                say(note)
        _switches(session, upload, done=showing)
    with st.expander("Add a table of nodes: costs, noise, positions"):
        columns = "Columns: node, and any of placement_cost, attack_cost, sensor_noise, x and y."
        _uploader(session, "nodes", "A table for the present network", columns)
        say(session.memory.get("node notes", ""), "good")
    key = f"link-{session.memory.get('uploads', 0)}"
    st.text_input(
        "Or paste a link, from any host", key=key, on_change=_open_link, args=(session, key)
    )
    show_fault(session, "link")
    if session.memory.pop("opened", False):
        st.rerun()  # A dialog reruns alone, and the page behind it has to follow.


def _uploader(session: Session, kind: str, label: str, caption: str) -> None:
    key = f"{kind}-{session.memory.get('uploads', 0)}"
    st.file_uploader(label, key=key, on_change=_receive, args=(session, kind, key))
    say(caption, "aside")
    show_fault(session, kind)


def _switches(session: Session, upload: Upload, *, done: bool) -> None:
    encodings = {s.label: s for s in upload.log.switches if s.option == "encoding"}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if done and st.button("Show the network", type="primary"):
            session.dialog = None
            st.rerun()
        for index, switch in enumerate(upload.log.switches):
            if switch.option != "encoding":
                label, key = literal(switch.label), f"switch-{index}"
                st.button(label, key=key, on_click=_reread, args=(session, upload, switch))
        if encodings and (chosen := st.menu_button("Names look wrong?", list(encodings))):
            _reread(session, upload, encodings[chosen])
            st.rerun()


def _receive(session: Session, kind: str, key: str) -> None:
    if (file := st.session_state[key]) is None:
        return
    # A new key empties the uploader, so the same file can be tried again once it is mended.
    session.memory["uploads"] = session.memory.get("uploads", 0) + 1
    session.memory["node notes"] = ""
    if kind == "file":
        _read(session, Upload(file.name, file.getvalue(), Log()))
        return
    upload: Upload | None = session.memory.get("upload")
    with session.attempt("nodes"):
        log = Log()
        if upload and upload.scenario == session.scenario:
            # The table may name nodes by the file's own ids, and add some that have no edge.
            log = Log(upload.log.options)
            scenario = read(upload.data, upload.name, log, nodes=file.getvalue())
            session.open(scenario)
            session.memory["upload"] = replace(
                upload, log=log, nodes=file.getvalue(), scenario=session.scenario
            )
            session.memory["node notes"] = "The table was applied."
        else:
            session.open(
                with_node_table(session.scenario, node_table_of(file.getvalue(), log), log)
            )
            session.memory["node notes"] = " ".join(log.notes)
        session.memory["opened"] = True


def _reread(session: Session, upload: Upload, switch: Switch) -> None:
    change: dict[str, Any] = {switch.option: switch.value}
    options: Options = replace(upload.log.options, **change)
    _read(session, replace(upload, log=Log(options), scenario=None))


def _read(session: Session, upload: Upload) -> None:
    session.memory["upload"] = upload
    with session.attempt("file"):
        session.open(read(upload.data, upload.name, upload.log, nodes=upload.nodes))
        session.memory["upload"] = replace(upload, scenario=session.scenario)
        session.memory["opened"] = True


def _open_link(session: Session, key: str) -> None:
    if link := st.session_state[key].strip():
        with session.attempt("link"):
            session.open(scenario_at(link))
            session.memory["uploads"] = session.memory.get("uploads", 0) + 1
            session.memory["opened"], session.dialog = True, None
