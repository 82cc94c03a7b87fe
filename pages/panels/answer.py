"""The answer: a sentence, how sure it is, and the numbers."""

from functools import partial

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
from solver.scenario.scenario import Scenario

_THREE_LINES = 225


def sentence(session: Session, found: results.Answer) -> None:
    """The headline and its standing, for a page that has room for both in one place."""
    with st.container(key="answer"):
        headline(found)
        standing(session, found)


def headline(found: results.Answer) -> None:
    scenario, solution = found.scenario, found.solution
    if solution is None:
        say(found.hint, "hint")
        return
    question = found.inst, scenario.problem, scenario.method, solution
    reach = scenario.dynamics.rule != "sampled"
    text = wording.answer(*question, reach=reach)
    if len(text) > _THREE_LINES:  # The picture names the sensors too.
        text = wording.answer(*question, named=False, reach=reach)
    say(text, "answer")


def standing(session: Session, found: results.Answer) -> None:
    """What is proven, what is still being searched for, and what would make an answer possible."""
    scenario, solution, search, scoring = (
        found.scenario,
        found.solution,
        found.search,
        found.scoring,
    )
    if solution and (least := solution.least_budget) is not None:
        st.button(
            f"Set H to {least:,}",
            on_click=session.edit,
            args=("top", lambda scenario: scenario.replace(placement_budget=least)),
        )
    if solution and scenario.problem == "attack" and not solution.placed:
        say("Click nodes on the Explore page to place your sensors.", "hint")
    for job, doing in ((search, "Searching"), (scoring, "Looking for the worst attack")):
        if job and (job.running or job.stopped):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                busy = f"{doing}, for up to {session.time_limit:g} s…"
                say(busy if job.running else "The search was stopped.", "aside")
                stop_button(session, job)
    if solution and (scenario.method != "distance" or not solution.proven):
        say(wording.proof(scenario.method, solution), "aside" if solution.proven else "hint")
    if scoring and not scoring.running and found.score is None:
        say(f"The worst attack on the actual error was not found. {scoring.error}", "aside")
    if infinite := results.cause_of_infinity(session, found):
        say(f"The error is infinite. {infinite.sentence}", "warning")
        with st.container(horizontal=True, gap="xsmall", key="cures"):
            for cure in infinite.cures:
                cured = partial(_cured, cure.scenario)
                st.button(html_text.literal(cure.label), on_click=session.edit, args=("top", cured))


def _cured(cure: Scenario, present: Scenario) -> Scenario:
    """The cure may have been worked out while the paper's answer stood in for the method's."""
    return cure.replace(method=present.method)


def numbers(
    session: Session, found: results.Answer, picture: Picture, *, table: bool = True
) -> Assessment | None:
    """Each node's error for the picture, and the `table` of totals."""
    if found.solution is None:
        return None
    state = results.assessment(session, found)
    if (result := state.value) is None:
        if table:
            show_waiting(state, "Computing the errors")
        return None
    infinite = results.cause_of_infinity(session, found)
    if table:
        totals = error_table(found.scenario, results.outcomes_of(session, found, result))
        note = found.score.note if found.score else ""
        lines = [note, *([] if infinite else explanations(result))]
        st.html(totals + html_text.paragraph(" ".join(lines).strip(), "aside"))
    send_variances(picture, result, found.key, infinite.nodes if infinite else ())
    return result
