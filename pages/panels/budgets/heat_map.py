"""The Budgets page's map and the two tables beside it."""

from functools import partial

import streamlit as st

from pages.jobs import store
from pages.panels.controls import CHART_CONFIG, say, show_waiting
from pages.shell import background
from pages.shell.session import Session
from pages.views import html_text
from pages.views.charts.budget_chart import budget_chart
from solver.model import phrases
from solver.model.fingerprints import fingerprint
from solver.paper.budget_map import BudgetMap, budget_map, usual_span, whole_span
from solver.paper.predicted import predicted_at
from solver.scenario.scenario import Scenario

_ROWS = 6


def heat_map(session: Session) -> BudgetMap | None:
    scenario, inst = session.scenario, session.scenario.instance
    slot = st.container()
    whole = st.toggle(
        "Show every budget, up to the total costs", key="whole map", persist_state="session"
    )
    # The axes stay as they are while the user picks budgets within them.
    graph = fingerprint(inst.replace(placement_budget=0, attack_budget=0))
    seen, span = session.memory.get("span", (None, (0, 0)))
    if seen != graph or inst.placement_budget > span[0] or inst.attack_budget > span[1]:
        span = usual_span(inst)
    session.memory["span"], span = (graph, span), whole_span(inst) if whole else span
    key = "map", fingerprint(inst), scenario.objective, span
    state = background.later(
        session, key, "analysis", lambda _: budget_map(inst, span, scenario.objective), 1
    )
    if (found := state.value) is None:
        with slot:
            show_waiting(state, "Computing the map")
        return None
    budgets = inst.placement_budget, inst.attack_budget
    widget = f"map-{session.memory.get('cell', 0)}"

    def adopt() -> None:
        for point in st.session_state[widget].selection.points[:1]:
            H, F = (
                found.placement_budgets[round(point["x"])],
                found.attack_budgets[round(point["y"])],
            )
            session.edit("top", partial(Scenario.replace, placement_budget=H, attack_budget=F))
        # A new key clears the selection.
        session.memory["cell"] = session.memory.get("cell", 0) + 1

    chart = store.remembered(
        ("chart", key), lambda: budget_chart(found, budgets, scenario.objective)
    )
    slot.plotly_chart(
        chart, key=widget, on_select=adopt, selection_mode="points", config=CHART_CONFIG
    )
    return found


def least_budgets(scenario: Scenario, found: BudgetMap) -> None:
    say(f"What it takes against F = {scenario.attack_budget:,}", "heading")
    if not found.least_budgets:
        say("No H is enough: the attacker can afford to remove every sensor.", "aside")
        return
    shown = list(found.least_budgets.items())
    shown = shown if len(shown) <= _ROWS else shown[: _ROWS - 1] + shown[-1:]
    rows = [[str(step), _error(scenario, step), f"{least:,}"] for step, least in shown]
    st.html(html_text.table(["Distance held", "Predicted error", "Least H"], rows))
    note = "No H holds a nearer distance." * (shown[0][0] > 0)
    if len(shown) < len(found.least_budgets):
        note += f" {len(found.least_budgets) - len(shown):,} rows before the last are left out."
    say(note, "aside")


def _error(scenario: Scenario, distance: int | float) -> str:
    key = "predicted", fingerprint(scenario.instance), distance
    traces = store.remembered(key, lambda: predicted_at(scenario.instance, distance))
    return phrases.figure(getattr(traces, scenario.objective))
