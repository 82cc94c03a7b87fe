"""Explore's tabs: charts, the reasoning, the covariance and the assumptions."""

from functools import partial

import streamlit as st

from pages.panels.controls import say, show_chart, show_waiting
from pages.panels.explore.reasoning import why
from pages.shell import results
from pages.shell.session import Session
from pages.views.charts.error_charts import covariance_chart, distance_chart, noise_chart
from solver.analysis.assessment import MAX_ASSESSED, Assessment, left_out
from solver.model.fingerprints import digest
from solver.paper.distances import distances


def details(session: Session, found: results.Answer, result: Assessment | None) -> None:
    names = ["Charts", "Why this answer", "Error covariance", "Assumptions"]
    tabs = st.tabs(names, key="details", on_change="rerun")
    for tab, show in zip(tabs, (_charts, why, _covariance, _assumptions), strict=True):
        if tab.open and result is not None:
            with tab:
                show(session, found, result)


def _by_noise(session: Session, found: results.Answer, result: Assessment) -> None:
    if found.inst.size > MAX_ASSESSED:
        say(left_out(found.inst), "hint")
        return
    state = results.curve(session, found, result.solution.surviving)
    if points := state.value:
        show_chart(("noise", found.key, len(points)), lambda: noise_chart(result, points))
    if state.running or state.error:
        show_waiting(state, "Computing the error at each level of noise")


def _charts(session: Session, found: results.Answer, result: Assessment) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        show_chart(("distance", found.key), lambda: distance_chart(result, distances(found.inst)))
    with right:
        _by_noise(session, found, result)


def _covariance(session: Session, found: results.Answer, result: Assessment) -> None:
    if found.inst.size > MAX_ASSESSED:
        say(f"The covariance is a dense matrix, left out above {MAX_ASSESSED} nodes.", "hint")
        return
    labels, objective = found.inst.labels, found.scenario.objective
    say("The diagonal holds each node's error variance, and adds up to the trace.", "aside")
    for column, kind in zip(st.columns(2, gap="medium"), ("predicted", "actual"), strict=True):
        factor, title = (
            getattr(result.after, f"{kind}_factor"),
            f"{kind.capitalize()} {objective} covariance",
        )
        with column:
            if factor is None:
                reason = getattr(result.after, kind).reason or "No sensor sees the input."
                say(f"{title}: not shown. {reason}", "hint")
            else:
                key = kind, found.key, digest(labels)
                show_chart(key, partial(covariance_chart, labels, factor, title))


def _assumptions(session: Session, found: results.Answer, result: Assessment) -> None:
    state = results.findings(session, found)
    if state.value is None:
        show_waiting(state, "Checking")
        return
    claims = {
        1: "The input excites, and any one sensor sees, every mode that does not die out.",
        2: "The input has a path to every node, and the shortest paths do not cancel.",
    }
    for assumption, claim in claims.items():
        say(f"Assumption {assumption}. {claim}", "heading")
        faults = [finding for finding in state.value if finding.assumption == assumption]
        for finding in faults:
            say(finding.message, "hint")
        say("" if faults else "It holds.", "good")
    say("The numbers on this page are computed correctly whether or not they hold.", "aside")
