"""The ways between lessons, and out of them."""

import streamlit as st

from pages.panels.controls import say
from pages.shell import course
from pages.shell.session import Session
from pages.views.lessons import LESSONS

_ABOUT = (
    "Where should sensors go on a network, if an attacker will remove some? “The paper” is Ye, Roy "
    "and Sundaram's answer to that question. You need not have read it."
)


def contents(session: Session, present: str) -> None:
    with st.sidebar, st.container(key="lesson-list", gap=None):
        for number, (key, lesson) in enumerate(LESSONS.items(), start=1):
            done = course.progress(session, key).done
            st.button(
                f"{number}\\. {lesson.title}{' ✓' * done}",
                key=f"lesson {key}",
                type="secondary" if key == present else "tertiary",
                width="stretch",
                on_click=course.enter,
                args=(session, key),
            )
    with st.sidebar:
        say(_ABOUT, "aside")


def steps(session: Session, present: str) -> None:
    keys = list(LESSONS)
    place, done = keys.index(present), course.progress(session, present).done
    with st.container(horizontal=True, gap="xsmall"):
        if place > 0:
            st.button("Previous", on_click=course.enter, args=(session, keys[place - 1]))
        if place + 1 < len(keys):
            st.button(
                "Next lesson",
                key="next lesson",
                type="primary" if done else "secondary",
                on_click=course.enter,
                args=(session, keys[place + 1]),
            )
        if course.in_lesson(session) or done:
            st.button("Start again", on_click=course.start_again, args=(session, present))
        if course.in_lesson(session):
            way_out = "Back to my network" if course.own_scenario(session) else "Leave the lessons"
            if st.button(way_out, key="leave lessons"):
                course.leave(session)
                st.switch_page("../explore.py")
