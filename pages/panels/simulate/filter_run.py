"""The Simulate page's controls and its two charts."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import streamlit as st

from pages.panels.controls import say, show_chart, show_waiting
from pages.shell import background, results
from pages.shell.session import Session
from pages.views.charts.filter_charts import settling_chart, tracking_chart
from pages.views.glossary import TERMS
from solver.analysis.assessment import Assessment
from solver.kalman.simulation import Simulation, simulate
from solver.model.phrases import figure
from solver.model.results import Solution
from solver.scenario.scenario import Scenario

_KEEP: dict[str, Any] = {"persist_state": "session"}
_STARTS = {False: "Uncertain: actual", True: "Known: predicted"}
_START_HELP = (
    "Uncertain: unit variance at every node, and your sensor noise. Known: the filter is told the "
    "starting state and its sensors are free of noise, as Theorem 1 assumes."
)


@dataclass(frozen=True)
class Run:
    known_start: bool
    steps: int
    attack_step: int
    seed: int


def run_controls(scenario: Scenario, solution: Solution) -> tuple[Run, int]:
    """The run to make, and the node to watch."""
    known = st.radio(
        "Initial state",
        list(_STARTS),
        format_func=_STARTS.__getitem__,
        horizontal=True,
        help=_START_HELP,
        key="run start",
        **_KEEP,
    )
    left, right = st.columns(2, wrap=False)
    # A sensor that is lost shows the most: its measurements stop and its band widens.
    telling = next(iter(solution.attacked or solution.placed), scenario.input_node)
    label = left.selectbox(
        "Node to watch", scenario.labels, telling, key=f"run node {telling}", **_KEEP
    )
    seed = right.number_input("Seed", 0, 10**9, key="run seed", help=TERMS["seed"], **_KEEP)
    left, right = st.columns(2, wrap=False)
    strike = left.number_input("Attack at step", 0, 400, 40, 5, key="run attack", **_KEEP)
    steps = right.number_input("Steps after it", 5, 400, 40, 5, key="run steps", **_KEEP)
    return Run(bool(known), strike + steps, strike, seed), scenario.labels.index(label)


def run_charts(
    session: Session, found: results.Answer, result: Assessment, plan: Run, node: int
) -> None:
    inst, solution, objective = found.inst, result.solution, found.scenario.objective
    state = background.later(
        session,
        ("run", found.key, plan),
        "analysis" if inst.size <= 60 else "search",
        lambda _: simulate(
            inst, solution.placed, solution.surviving, objective=objective, **vars(plan)
        ),
        wait=0.6,
    )
    if (run := state.value) is None:
        show_waiting(state, "Simulating")
        return
    reach, spread = np.abs(run.truth[:, node]), run.deviation[np.isfinite(run.trace)]
    grows = bool(np.isnan(reach).any() or reach.max() > 300 * spread.max() > 0)
    label = inst.labels[node]
    show_chart(
        ("tracking", state.key, node, label),
        lambda: tracking_chart(run, node, label, plan.attack_step, relative=grows),
    )
    show_chart(("settling", state.key), lambda: settling_chart(run, result, plan.attack_step))
    say(" ".join(_notes(run, result, plan, grows)), "aside")


def _notes(run: Simulation, result: Assessment, plan: Run, grows: bool) -> list[str]:
    notes = ["The state grows too large to draw, so the first chart subtracts it."] * grows
    if np.isnan(run.trace[-1]):
        step = int(np.isnan(run.trace).argmax())
        return [
            *notes,
            f"The run ends at step {step}, where the error outgrows what can be computed.",
        ]
    kind = "predicted" if plan.known_start else "actual"
    target = getattr(getattr(result.after, kind), result.scenario.objective)
    mean, margin = run.mean_square[-1], 2 * run.standard_error[-1]
    notes.append(
        f"At the last step the mean squared error is {figure(mean, 3)} ± {figure(margin, 2)}, "
        f"and the {kind} trace is {figure(target)}."
    )
    if math.isfinite(target) and not math.isclose(
        run.trace[-1], target, rel_tol=0.05, abs_tol=1e-9
    ):
        pinned = math.isclose(run.trace[-1], run.trace[-5], rel_tol=1e-6) and run.trace[-1] < target
        notes.append(
            "Before the attack, noise-free sensors removed all doubt about the start, and the "
            "filter keeps that advantage. Attack at step 0 to take it away."
            if pinned and plan.attack_step
            else "The filter has not settled yet: give it more steps."
        )
    return notes
