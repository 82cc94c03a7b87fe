"""Simulate: a Kalman filter at work, before and after the attack."""

import streamlit as st

from pages.panels.canvas import canvas, pictured
from pages.panels.controls import say, show_waiting
from pages.panels.simulate.filter_run import run_charts, run_controls
from pages.shell import results
from pages.shell.session import current
from pages.views.animation import spreading
from pages.views.picture import roles_of
from solver.kalman.simulation import MAX_SIMULATED

session = current()
found = results.answer(session)
if found.solution is not None and found.scenario.problem == "place":
    # This problem has no attack of its own, so the run shows the worst one on its placement.
    found = results.answer(
        session, found.scenario.replace(problem="attack", sensors=found.solution.placed)
    )
scenario, solution = found.scenario, found.solution

if solution is None:
    say(found.hint, "hint")
else:
    left, right = st.columns([9, 11], gap="medium")
    with left:
        roles = roles_of(scenario, solution)
        frames = spreading(found.inst, solution, pictured(scenario, roles)[1])
        canvas(session, scenario, roles, name="spreading", height="380px", frames=frames)
    if scenario.size > MAX_SIMULATED:
        with right:
            say(f"The filter is not simulated above {MAX_SIMULATED} nodes.", "hint")
    else:
        with left:
            plan, node = run_controls(scenario, solution)
        with right:
            state = results.assessment(session, found)
            if state.value is None:
                show_waiting(state, "Computing the errors")
            else:
                run_charts(session, found, state.value, plan, node)
