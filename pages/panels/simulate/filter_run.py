"""The Simulate page's controls and its two charts."""

from typing import Any

import streamlit as st

from pages.panels.controls import say, show_chart
from pages.shell import background, results
from pages.shell.session import Session
from pages.views.charts.filter_charts import settling_chart, tracking_chart
from pages.views.glossary import TERMS
from solver.analysis.assessment import Assessment
from solver.analysis.teaching.tracking import Plan, Tracking, remarks
from solver.model.results import Solution

_KEEP: dict[str, Any] = {"persist_state": "session"}
_STARTS = {False: "Unknown, with your sensor noise", True: "Known, with perfect sensors"}
_START_HELP = (
    "Unknown: every node starts at a random value of variance 1, and the runs settle on the actual "
    "error. Known: the filter is told the start, as the predicted error assumes."
)


def attacked_answer(session: Session) -> results.Answer:
    found = results.answer(session)
    if found.solution is None or found.scenario.problem != "place":
        return found
    # This problem has no attack of its own, so the run shows the worst one on its placement.
    attack = found.scenario.replace(
        problem="attack", method="distance", sensors=found.solution.placed
    )
    return results.answer(session, attack)


def run_settings() -> Plan:
    with st.popover("Change the run"):
        known = st.radio(
            "The starting values are",
            list(_STARTS),
            format_func=_STARTS.__getitem__,
            help=_START_HELP,
            key="run start",
            **_KEEP,
        )
        strike = st.number_input("Attack at step", 0, 400, 40, 5, key="run attack", **_KEEP)
        steps = st.number_input("Steps after it", 5, 400, 40, 5, key="run steps", **_KEEP)
        seed = st.number_input("Seed", 0, 10**9, key="run seed", help=TERMS["seed"], **_KEEP)
    return Plan(bool(known), strike + steps, strike, seed)


def tracking_of(
    session: Session, found: results.Answer, solution: Solution, plan: Plan
) -> background.State[Tracking]:
    inst, objective = found.inst, found.scenario.objective
    return background.later(
        session,
        ("run", found.key, plan),
        "analysis",
        lambda _: Tracking.of(inst, solution, objective, plan),
        wait=0.6,
    )


def watched_node(labels: tuple[str, ...], tracking: Tracking) -> int:
    telling = tracking.telling_node
    label = st.selectbox("Node to watch", labels, telling, key=f"run node {telling}", **_KEEP)
    return labels.index(label)


def run_charts(key: object, tracking: Tracking, result: Assessment, node: int) -> None:
    label = result.scenario.labels[node]
    show_chart(("tracking", key, node, label), lambda: tracking_chart(tracking, node, label))
    show_chart(("settling", key), lambda: settling_chart(tracking, result))
    say(" ".join(remarks(tracking, result)), "aside")
