"""Events from the browser in, and the scenario's link out to the address bar."""

from typing import Any
from urllib.parse import urlsplit

import streamlit as st

from pages.jobs import store
from pages.shell import components
from pages.shell.addresses import lesson_address, scenario_at
from pages.shell.gestures import Event, applied
from pages.shell.picks import pick
from pages.shell.session import Session
from solver.model.fingerprints import fingerprint
from solver.scenario import links


def receive(session: Session) -> None:
    """Apply, in order and once each, the events that the browser has queued."""
    if "ack" not in session.memory:
        session.memory["ack"] = {"session": session.id, "client": "", "n": 0}
        _open_query(session)
    queue = components.hub(session.id, waiting=session.memory["in fragment"])
    if queue.get("session") != session.id:
        return
    with session.lock:
        for event in queue["events"]:
            ack = session.memory["ack"]
            if queue["client"] != ack["client"] or event["n"] > ack["n"]:
                session.memory["ack"] = ack | {"client": queue["client"], "n": event["n"]}
                handle(session, event)


def _open_query(session: Session) -> None:
    query = "".join(
        f"&{key}={st.query_params[key]}" for key in ("s", "lesson") if key in st.query_params
    )
    session.memory["in fragment"] = links.parameter(query, "s") == links.IN_FRAGMENT
    if query and not session.memory["in fragment"]:
        handle(session, {"type": "open", "address": query, "first": True})


def awaiting_link(session: Session) -> bool:
    """Only the browser can read a fragment, so a long link takes a second round to open."""
    return bool(session.memory["in fragment"] and not session.memory["ack"]["n"])


def handle(session: Session, event: Event) -> None:
    match event["type"]:
        case "open":
            with session.attempt("top"):
                (session.begin if event["first"] else session.open)(scenario_at(event["address"]))
        case "greet":
            pass
        case "undo":
            session.undo()
        case "redo":
            session.redo()
        case "select":
            session.selected = tuple(event["what"])
        case "pick":
            pick(session, event["node"])
        case kind:
            with session.attempt("canvas"):
                session.change(applied(session.scenario, event), reframe=kind == "tidy")
                if kind == "rename":
                    session.selected = (event["name"].strip(),)


def acknowledgement(session: Session) -> dict[str, Any]:
    return dict(session.memory["ack"])


def address(session: Session) -> str:
    scenario = session.scenario
    return store.remembered(("address", fingerprint(scenario)), lambda: links.address_of(scenario))


def publish(session: Session) -> None:
    short = lesson_address(session.scenario) if session.page == "Learn" else None
    where = {"address": short or address(session), "path": urlsplit(st.context.url or "").path}
    components.post("address", where | {"ack": acknowledgement(session)})
