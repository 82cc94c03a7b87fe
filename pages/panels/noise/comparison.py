"""The paper's answer beside the greedy and the exact one, and its gap across levels of noise."""

import streamlit as st

from pages.panels.canvas import canvas
from pages.panels.controls import download, say, show_chart, show_waiting, stop_button
from pages.shell import background, results
from pages.shell.session import Session
from pages.views import html_text
from pages.views.charts.gap_charts import gap_chart, missing_points
from pages.views.picture import roles_of
from solver.analysis import wording
from solver.analysis.assessment import at_noise_level, noise_level
from solver.analysis.gaps import Contender, Gap, contenders, suboptimality
from solver.analysis.study import NOISE_LEVELS
from solver.exports.files import gaps_csv
from solver.model import phrases
from solver.model.results import Method
from solver.scenario.scenario import Scenario

_METHODS: tuple[Method, ...] = ("distance", "greedy", "exact")


def three_answers(session: Session) -> None:
    scenario, limit = session.scenario, session.time_limit
    question = scenario.instance, scenario.problem, scenario.sensors, scenario.objective
    key = "contenders", *results.question_key(scenario), scenario.objective, limit
    state = background.later(
        session, key, "search", lambda report: contenders(*question, limit, report), 0.4
    )
    found = state.value or {}
    with st.container(horizontal=True, vertical_alignment="center"):
        if state.running or state.error:
            show_waiting(state, f"Searching, for up to {limit:g} s with each method")
        else:
            say(_introduction(scenario))
        stop_button(session, state)
    for column, method in zip(st.columns(3, gap="medium"), _METHODS, strict=True):
        with column:
            say(wording.METHOD_NAMES[method], "heading")
            solution = found[method].solution if method in found else None
            canvas(session, scenario, roles_of(scenario, solution), name=method, height="300px")
            if method in found:
                _score(scenario, method, found[method], found.get("exact"))


def _introduction(scenario: Scenario) -> str:
    text = f"Each answer is scored by its actual {scenario.objective} error"
    text += " after the exact worst attack on it." if scenario.problem == "resilient" else "."
    quiet = " The sensors have no noise now: raise σv² to see the answers part."
    return text + quiet * (noise_level(scenario.instance) == 0)


def _score(scenario: Scenario, method: Method, entry: Contender, best: Contender | None) -> None:
    inst, solution = scenario.instance, entry.solution
    attacking = scenario.problem == "attack"
    nodes = solution.attacked if attacking else solution.placed
    cost = (inst.attack_costs if attacking else inst.placement_costs)[list(nodes)].sum()
    budget = f"F = {inst.attack_budget:,}" if attacking else f"H = {inst.placement_budget:,}"
    rows = [["Cost", f"{cost:,} of {budget}"], ["Actual error", phrases.figure(entry.error)]]
    if best is not None:
        rows.append(
            ["Gap" if best.solution.proven else "Gap to the best found", entry.gap_to(best)]
        )
    names = phrases.listed(inst.labels, nodes) or "none"
    notes = [f"{'Removes' if attacking else 'Places'} {names}.", solution.reason]
    if method == "exact":
        notes.append(wording.proof(method, solution))
    elif method == "distance" and not solution.proven:
        notes.append("The attack is the worst found, not a proven worst.")
    st.html(html_text.table([], rows) + html_text.paragraph(" ".join(notes), "aside"))


def gap_against_bound(session: Session) -> None:
    scenario, inst = session.scenario, session.scenario.instance
    top = noise_level(inst) * 2 or 5 * inst.input_variance or 1.0
    levels = [top * level / NOISE_LEVELS[-1] for level in NOISE_LEVELS]
    limit = session.time_limit / 4

    def work(report: background.Report) -> list[Gap]:
        gaps: list[Gap] = []
        while len(gaps) < len(levels) and not report(list(gaps)):
            noisy = at_noise_level(inst, levels[len(gaps)])
            question = noisy, scenario.problem, scenario.sensors
            gaps.append(suboptimality(*question, objective=scenario.objective, time_limit=limit))
        return gaps

    key = "gaps", *results.question_key(scenario), scenario.objective, limit
    state = background.later(session, key, "search", work, 0.4)
    gaps = state.value or []
    say(
        "The gap is how much actual error the paper's answer gives away against the exact optimum. "
        "Theorem 6 bounds it without a search, but only where the noise-free filter is stable."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        if state.running or state.error:
            show_waiting(state, f"Searching at level {len(gaps) + 1} of {len(levels)}")
        stop_button(session, state)
    if gaps:
        title = f"{wording.PROBLEM_NAMES[scenario.problem]}: gap in the {scenario.objective} trace"
        show_chart((*key, len(gaps)), lambda: gap_chart(levels, gaps, title, 400))
        say(missing_points(gaps), "aside")
        download("Download the data", "gap.csv", lambda: gaps_csv(levels, gaps))
