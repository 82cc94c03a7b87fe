"""Explore: the network, the answer, and the charts behind it."""

import streamlit as st

from pages.panels import answer
from pages.panels.canvas import canvas
from pages.panels.controls import say, show_fault
from pages.panels.explore.details import details
from pages.panels.selection import selection
from pages.shell import results
from pages.shell.samples import description_of
from pages.shell.session import current
from pages.views.picture import roles_of

session = current()
found = results.answer(session)
scenario = found.scenario
placing = scenario.problem == "attack"

left, right = st.columns([13, 7], gap="medium")
with left:
    picture = canvas(
        session,
        scenario,
        roles_of(scenario, found.solution),
        mode="select",
        click="toggle" if placing else None,
        hint="Click a node to place or remove a sensor." if placing else "Click a node to edit it.",
        answer=found.key,
    )
with right:
    show_fault(session, "canvas")
    answer.sentence(session, found)
    summary = st.container()
    with st.container():
        selected = selection(session)
    with summary:
        result = answer.numbers(session, found, picture)
    if not selected:
        answer.warning(session, found)
        say(description_of(session.scenario), "hint")

if found.solution is not None:
    details(session, found, result)
