"""A lesson's network, its few numbers, and its formula."""

import streamlit as st

from pages.panels import answer
from pages.panels.canvas import canvas, send_variances
from pages.panels.controls import say, show_waiting
from pages.panels.spreading import frames_of
from pages.shell import course, results
from pages.shell.session import Session
from pages.views.lesson_table import lesson_table
from pages.views.lessons import Lesson
from pages.views.picture import roles_of


def illustration(session: Session, lesson: Lesson, found: results.Answer) -> None:
    scenario, solution = found.scenario, found.solution
    # The first lessons have no attacker, so their sensors are neither attacked nor survivors.
    peaceful = scenario.problem == "attack" and not (
        scenario.attack_budget or (solution and solution.attacked)
    )
    roles = roles_of(
        scenario.replace(problem="place") if peaceful else scenario, solution, found.score
    )
    frames = None
    if lesson.primer and solution is not None:
        frames = frames_of(session, found, range(scenario.size), "error").value
    picture = canvas(
        session,
        scenario,
        roles,
        mode="pick" if lesson.clickable else "view",
        click="toggle" if lesson.clickable else None,
        hint="Click a node to place or remove a sensor." * lesson.clickable,
        height="290px" if lesson.primer else "clamp(280px, calc(100vh - 410px), 600px)",
        show=lesson.show,
        answer=found.key,
        frames=frames or [],
        autoplay=True,
    )
    if not peaceful or solution is None:
        answer.sentence(session, found)
        say(found.score.note if found.score else "", "aside")
    if solution is None:
        return
    now = results.assessment(session, found)
    start = results.assessment(
        session, results.answer(session, course.lesson_scenario(scenario.lesson))
    )
    if now.value is None or start.value is None:
        show_waiting(now, "Computing the errors")
        return
    send_variances(picture, now.value, found.key)
    st.html(lesson_table(lesson.rows, start.value, now.value))


def formula(lesson: Lesson) -> None:
    with st.container() if lesson.primer else st.expander("The formula"):
        st.latex(lesson.formula)
        st.markdown(lesson.formula_text)
