"""Why this answer: the moves one at a time, and Algorithm 1 one distance at a time."""

from itertools import islice

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator as Place

from pages.panels.canvas import canvas, cost_tags
from pages.panels.controls import say, show_waiting
from pages.shell import background, results
from pages.shell.session import Session
from pages.views import html_text
from pages.views.picture import roles_of
from solver.analysis.assessment import Assessment
from solver.model.fingerprints import fingerprint
from solver.model.phrases import counted, figure, listed
from solver.paper.distances import distances
from solver.paper.walkthrough import Round, rounds

_ROUNDS = 40
_HEIGHT = "360px"


def why(session: Session, found: results.Answer, result: Assessment) -> None:
    views = ["The moves", *["Algorithm 1"] * (found.scenario.problem == "resilient")]
    left, right = st.columns([3, 2], gap="medium")
    with right:
        view = views[0]
        if len(views) > 1:
            view = st.radio("Step through", views, horizontal=True, key="why")
    (_moves if view == views[0] else _algorithm)(session, found, result, left, right)


def _moves(
    session: Session, found: results.Answer, result: Assessment, left: Place, right: Place
) -> None:
    scenario, solution, inst = found.scenario, result.solution, found.inst
    stages = ["Placed"] if scenario.problem == "place" else ["Placed", "Attacked", "Surviving"]
    with right:
        stage = st.segmented_control(
            "Move", stages, default="Placed", required=True, key=f"move-{len(stages)}"
        )
        nodes = getattr(solution, stage.lower())
        distance = distances(inst)
        say(f"{stage}: {listed(inst.labels, nodes) or 'none'}.")
        side = result.before if stage == "Placed" else result.after
        if stage == "Attacked":
            say(
                "Removing a sensor changes the prediction only if all that are as near go too.",
                "aside",
            )
        else:
            error = figure(getattr(side.predicted, scenario.objective))
            say(
                f"The nearest of them sets the predicted {scenario.objective} error: {error}.",
                "aside",
            )
        placed = np.array(solution.placed, dtype=int)
        rows, total = [], 0
        for step in np.unique(distance[placed])[:10]:
            layer = placed[distance[placed] == step]
            total += int(inst.attack_costs[layer].sum())
            within = "yes" if total <= inst.attack_budget else "no"
            rows.append([figure(step), f"{len(layer):,}", f"{total:,}", within])
        if rows and scenario.problem != "place":
            header = [
                "Distance",
                "Sensors",
                "Cost to clear this far",
                f"Within F = {inst.attack_budget:,}?",
            ]
            st.html(html_text.table(header, rows))
    roles = roles_of(scenario, None)
    if stage == "Attacked":
        roles["placed"] = solution.surviving
    with left:
        canvas(session, scenario, roles | {stage.lower(): nodes}, name="why", height=_HEIGHT)


def _algorithm(
    session: Session, found: results.Answer, result: Assessment, left: Place, right: Place
) -> None:
    scenario, inst = found.scenario, found.inst
    state: background.State[list[Round]] = background.later(
        session,
        ("rounds", fingerprint(inst)),
        "search",
        lambda _: list(islice(rounds(inst), _ROUNDS)),
        results.BRIEF,
    )
    if not (every := state.value):
        with right:
            show_waiting(state, "Solving a knapsack for each distance")
        return
    with right:
        index = st.pagination(len(every), key=f"round-{len(every)}") - 1
        shown = every[index]
        verdict = "That beats" if shown.holds else "That does not beat"
        follow = (
            "so a sensor survives and the algorithm stops"
            if shown.holds
            else "so all would be removed"
        )
        best = listed(inst.labels, shown.chosen) or "nothing"
        say(
            f"Within distance {shown.distance}: {counted(len(shown.candidates), 'candidate')}, "
            f"lit in yellow. The best that H = {inst.placement_budget:,} buys is {best}, with an "
            f"attack cost of {shown.value:,}. {verdict} F = {inst.attack_budget:,}, {follow}."
        )
        rows = [
            [
                str(each.distance),
                f"{len(each.candidates):,}",
                f"{each.value:,}",
                "yes" if each.holds else "no",
            ]
            for each in every[max(index - 5, 0) : index + 1]
        ]
        st.html(html_text.table(["Distance", "Candidates", "Best attack cost", "Beats F?"], rows))
        if len(every) == _ROUNDS and not every[-1].holds:
            say(f"Only the first {_ROUNDS} distances are shown.", "aside")
    with left:
        canvas(
            session,
            scenario,
            roles_of(scenario, None) | {"placed": shown.chosen},
            name="why",
            height=_HEIGHT,
            lit=shown.candidates,
            tags=cost_tags(scenario, "placement_costs", "attack_costs"),
            hint="In brackets: placement cost / attack cost." * (scenario.size <= 40),
        )
