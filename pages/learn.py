"""Learn: short lessons, each a live scenario."""

from typing import Any

import streamlit as st

from pages.panels import answer
from pages.panels.canvas import canvas, cost_tags
from pages.panels.controls import say
from pages.panels.learn.exercises import lesson_controls
from pages.shell import results
from pages.shell.samples import lesson_scenario
from pages.shell.session import current
from pages.views.lessons import LESSONS
from pages.views.picture import roles_of

session = current()
keys, key = list(LESSONS), session.scenario.lesson


def lesson_button(label: str, target: str, **style: Any) -> None:
    st.button(label, on_click=session.open, args=(lesson_scenario(target),), **style)


if key not in LESSONS:
    st.markdown(
        "A network's state drifts, because a random disturbance enters at one node, the **input**. "
        "A Kalman filter estimates every node from a few sensors. Its **error** is the sum of all "
        "nodes' error variances, the trace of its covariance. You buy sensors within a budget "
        "**H**, and an attacker then removes some within a budget **F**. Where should they go?"
    )
    for number, (target, lesson) in enumerate(LESSONS.items(), start=1):
        lesson_button(f"{number}\\. {lesson.title}", target, width=340)
    say("A lesson replaces the network on screen. Undo brings yours back.", "aside")
else:
    lesson, place = LESSONS[key], keys.index(key)
    found = results.answer(session)
    scenario = found.scenario
    left, right = st.columns(2, gap="medium")
    with right:
        priced = key in ("knapsack", "np-hard", "cancelling")
        placing = scenario.problem == "attack"
        picture = canvas(
            session,
            scenario,
            roles_of(scenario, found.solution),
            mode="pick" if placing else "view",
            click="toggle" if placing else None,
            height="clamp(280px, calc(100vh - 380px), 600px)",
            tags=cost_tags(scenario, "placement_costs", "attack_costs") if priced else {},
            hint="(placement / attack cost)" if priced else "Click to place a sensor." * placing,
            answer=found.key,
        )
    with left:
        with st.container(horizontal=True, gap="xsmall"):
            lesson_button("Previous", keys[place - 1], disabled=place == 0)
            lesson_button(
                "Next", keys[(place + 1) % len(keys)], disabled=key == keys[-1], type="primary"
            )
            lesson_button("Start again", key)
            st.button(
                "All lessons", on_click=session.edit, args=("top", lambda s: s.replace(lesson=""))
            )
        say(f"{place + 1} of {len(keys)}. {lesson.title}", "title")
        st.markdown(lesson.text)
        st.markdown(f"**Try it.** {lesson.task}")
        lesson_controls(session, found)
        answer.sentence(session, found)
        with st.expander("The formula"):
            st.latex(lesson.formula)
            st.markdown(lesson.formula_text)
    with right:
        answer.numbers(session, found, picture)
