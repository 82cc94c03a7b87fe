"""The Play page's rules, buttons and verdict."""

import math
from dataclasses import replace
from typing import Any

import streamlit as st

from pages.panels.controls import choice, say, setting, show_fault, show_waiting
from pages.shell import background
from pages.shell.picks import Move, move_of, set_move
from pages.shell.session import Session
from pages.views.picture import Roles, roles_of
from solver.analysis import game
from solver.model import phrases
from solver.scenario.scenario import Scenario


def verdict_of(session: Session, move: Move) -> background.State[game.Verdict] | None:
    scenario, limit = session.scenario, session.time_limit
    if not move.played:
        return None
    key = "verdict", move.question, move.nodes, scenario.method, scenario.objective, limit
    return background.later(
        session, key, "search", lambda _: game.judge(scenario, move.nodes, limit), 1
    )


def board(scenario: Scenario, move: Move, verdict: game.Verdict | None) -> Roles:
    roles = roles_of(scenario, None)
    if verdict is not None:
        shown = verdict.best if move.revealed else verdict.played
        return roles | {"attacked": shown.attacked, "surviving": shown.surviving}
    if game.attacking(scenario):
        standing = tuple(node for node in scenario.sensors if node not in move.nodes)
        return roles | {"placed": standing, "attacked": move.nodes}
    return roles | {"placed": move.nodes}


def rules(session: Session, move: Move) -> None:
    scenario = session.scenario
    attacking = game.attacking(scenario)
    sides = {"resilient": "The defender", "attack": "The attacker"}
    side = "attack" if attacking else "resilient"
    choice(session, "side", "You are", sides, side, setting("problem"), st.radio, horizontal=True)
    kind = "actual" if scenario.method == "exact" else "predicted"
    error = f"{kind} {scenario.objective} error"
    if attacking:
        say(f"Click sensors to remove them. Make the {error} as large as you can.")
    else:
        say(
            f"Click nodes to place sensors. A perfect attacker will then spend up to "
            f"F = {scenario.attack_budget:,}. Keep the {error} as small as you can."
        )
    if attacking and not scenario.sensors:
        say("There is nothing to attack. Place sensors by clicking on the Explore page.", "hint")
    spent, budget = game.spending(scenario, move.nodes)
    st.progress(
        spent / budget if budget else 0.0,
        f"Spent {spent:,} of {'F' if attacking else 'H'} = {budget:,}",
    )
    show_fault(session, "pick")
    with st.container(horizontal=True, gap="xsmall"):
        st.button(
            "Strike" if attacking else "Face the attacker",
            type="primary",
            disabled=move.played,
            on_click=_change,
            args=(session,),
            kwargs={"played": True},
        )
        st.button("Clear", on_click=set_move, args=(session, Move(move.question)))


def _change(session: Session, **changes: Any) -> None:
    set_move(session, replace(move_of(session), **changes))


def show_verdict(session: Session, move: Move, state: background.State[game.Verdict]) -> None:
    if (verdict := state.value) is None:
        show_waiting(state, "Your opponent is thinking")
        return
    labels, played, best = session.scenario.labels, verdict.played, verdict.best
    who = "You remove" if game.attacking(session.scenario) else "The attacker removes"
    removed = phrases.listed(labels, played.attacked) or "nothing"
    left = phrases.listed(labels, played.surviving) or "no sensor"
    say(f"{who} {removed}, leaving {left}. The error is {phrases.figure(verdict.error)}.")
    rival = "the optimum" if best.proven and played.proven else "the best found in time, unproven"
    if math.isnan(verdict.score):
        say("No score: an error here cannot be computed reliably.", "hint")
    elif verdict.score == 1:
        say(f"Score 100 of 100: as good as {rival}.", "good")
    else:
        say(
            f"Score {math.floor(100 * verdict.score)} of 100, against {rival}. "
            "Click nodes to try again.",
            "hint",
        )
    label = "Show my move" if move.revealed else "Show the optimum"
    st.button(label, on_click=_change, args=(session,), kwargs={"revealed": not move.revealed})
    if move.revealed:
        attacking = game.attacking(session.scenario)
        nodes = phrases.listed(labels, best.attacked if attacking else best.placed) or "nothing"
        verb = "removes" if attacking else "places"
        say(
            f"The best move {verb} {nodes}, "
            f"for an error of {phrases.figure(verdict.best_error)}. {best.reason}"
        )
