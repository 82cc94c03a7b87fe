"""Play: place sensors against the optimal attacker, or attack a placement."""

import streamlit as st

from pages.panels.canvas import canvas, cost_tags
from pages.panels.controls import say
from pages.panels.play import game_round
from pages.shell import results
from pages.shell.picks import move_of
from pages.shell.session import current

session = current()
scenario = session.scenario
found = results.answer(session, scenario.replace(problem="place", method="distance"))

if found.solution is None:
    say(found.hint, "hint")
else:
    move = move_of(session)
    state = game_round.verdict_of(session, move)
    tags = cost_tags(scenario, "placement_costs", "attack_costs")
    left, right = st.columns([13, 7], gap="medium")
    with left:
        canvas(
            session,
            scenario,
            game_round.board(scenario, move, state.value if state else None),
            mode="pick",
            click="pick",
            tags=tags,
            hint="In brackets: placement cost / attack cost."
            if tags
            else "Hover over a node for its costs.",
        )
    with right:
        game_round.rules(session, move)
        if state is not None:
            game_round.show_verdict(session, move, state)
        say("Share sends this challenge as a link, without your move.", "aside")
