"""The answer beside the network: a sentence, then the numbers."""

import streamlit as st

from pages.panels.canvas import send_variances
from pages.panels.controls import say, show_waiting, stop_button
from pages.shell import results
from pages.shell.session import Session
from pages.views import html_text
from pages.views.error_table import error_table, explanations
from pages.views.picture import Picture
from solver.analysis import wording
from solver.analysis.assessment import Assessment


def sentence(session: Session, found: results.Answer) -> None:
    scenario, solution, search = found.scenario, found.solution, found.search
    with st.container(key="answer"):
        if solution is None:
            say(found.hint, "hint")
            return
        say(wording.answer(found.inst, scenario.problem, scenario.method, solution), "answer")
        if scenario.problem == "attack" and not scenario.sensors:
            say("Click nodes on the Explore page to place your sensors.", "hint")
        if (least := solution.least_budget) is not None:
            st.button(
                f"Set H to {least:,}",
                on_click=session.edit,
                args=("top", lambda scenario: scenario.replace(placement_budget=least)),
            )
        if search and (search.running or search.stopped):
            with st.container(horizontal=True, vertical_alignment="center"):
                doing = f"Searching, for up to {session.time_limit:g} s…"
                say(doing if search.running else "The search was stopped.", "aside")
                stop_button(session, search)
        if scenario.method != "distance":
            say(wording.proof(scenario.method, solution), "aside" if solution.proven else "hint")


def numbers(session: Session, found: results.Answer, picture: Picture) -> Assessment | None:
    if found.solution is None:
        return None
    state = results.assessment(session, found)
    if (result := state.value) is None:
        show_waiting(state, "Computing the errors")
        return None
    lines = "".join(html_text.paragraph(line, "aside") for line in explanations(result))
    st.html(error_table(result) + lines)
    send_variances(picture, result, found.key)
    return result


def warning(session: Session, found: results.Answer) -> None:
    """A line on any of the paper's assumptions that fails."""
    if found.solution is not None:
        faults = [f for f in results.findings(session, found).value or () if f.nodes]
        if faults:
            say(f"Assumption {faults[-1].assumption} fails. {faults[-1].message}", "aside")
