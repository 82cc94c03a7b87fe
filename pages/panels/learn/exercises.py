"""What a lesson gives the student to try."""

import re

import streamlit as st

from pages.panels import settings
from pages.panels.controls import WHOLE, number, say, show_fault
from pages.shell import results
from pages.shell.binding import bound
from pages.shell.session import Session
from solver.model import checks
from solver.model.errors import SensorLabError
from solver.scenario.scenario import Scenario
from solver.scenario.subset_sum import question_of, subset_found, subset_sum_network


def lesson_controls(session: Session, found: results.Answer) -> None:
    match session.scenario.lesson:
        case "layers" | "knapsack":
            settings.amount(session, "attack_budget", at="lesson-")
        case "cancelling":
            settings.amount(session, "placement_budget", at="lesson-")
        case "nearest":
            settings.method(session, "lesson-")
        case "noise":
            left, right = st.columns(2, wrap=False)
            with left:
                settings.method(session, "lesson-")
            with right:
                settings.amount(session, "sensor_noise", at="lesson-")
        case "np-hard":
            _subset_sum(session, found)


def _subset_sum(session: Session, found: results.Answer) -> None:
    question = question_of(session.scenario)
    sizes, target = question or ([3, 5, 9, 14], 17)

    def asking(sizes: list[int], target: int) -> Scenario:
        session.open(
            subset_sum_network(sizes, target).replace(title="Subset sum", lesson="np-hard")
        )
        return session.scenario

    left, right = st.columns([3, 2], wrap=False)
    text = ", ".join(map(str, sizes))
    left.text_input(
        "Numbers", text, key=bound(session, "sizes", text, lambda _, t: asking(_sizes(t), target))
    )
    with right:
        number(session, "target", "Target K", target, lambda _, k: asking(sizes, k), **WHOLE)
    show_fault(session, "sizes", "target")
    asked = found.scenario.problem == "resilient" and found.scenario.method == "distance"
    if question is None or not asked:
        say("The scenario was changed, so it no longer asks this. Start the lesson again.", "hint")
    elif found.solution and (subset := subset_found(sizes, found.solution)):
        say(f"Yes: {' + '.join(map(str, subset))} = {target}. An s-node survives.", "good")
    elif found.solution:
        say(f"No: none of these sums is {target}. Only a b-node survives.", "hint")


def _sizes(text: str) -> list[int]:
    words = [word for word in re.split(r"[\s,;]+", text) if word]
    for word in words:
        if not re.fullmatch("[0-9]{1,16}", word):
            raise SensorLabError(
                f"Give whole numbers, such as 3, 5, 9; found {checks.shown(word)}."
            )
    return list(map(int, words))
