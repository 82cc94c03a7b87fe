"""Noise: the paper's answer against the true optimum."""

import streamlit as st

from pages.panels.controls import say
from pages.panels.noise.comparison import gap_against_bound, three_answers
from pages.panels.noise.study_panel import study
from pages.shell import results
from pages.shell.session import current

session = current()
found = results.answer(session, session.scenario.replace(method="distance"), scored=False)

names = ["Three answers", "Gap against bound", "The paper's study"]
answers, gaps, figure = st.tabs(names, key="noise tabs", on_change="rerun")
for tab, show in ((answers, three_answers), (gaps, gap_against_bound)):
    if tab.open:
        with tab:
            if found.solution is None:
                say(found.hint, "hint")
            else:
                show(session)
if figure.open:
    with figure:
        study(session, solvable=found.solution is not None)
