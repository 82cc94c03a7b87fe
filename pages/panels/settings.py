"""The controls of the question. `at` tells apart copies that a page shows beside the sidebar's."""

from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from pages.panels.controls import REAL, WHOLE, choice, number, setting, show_fault
from pages.shell.binding import Change, bound
from pages.shell.session import Session
from pages.views.glossary import TERMS
from solver.analysis.wording import METHOD_NAMES
from solver.model.dynamics import Rule
from solver.scenario.edits import index_of
from solver.scenario.layout import MAX_DRAWN_NODES
from solver.scenario.scenario import Scenario

_NUMBERS = {
    "placement_budget": ("Placement budget H", "H", WHOLE),
    "attack_budget": ("Attack budget F", "F", WHOLE),
    "input_variance": ("Disturbance variance σw²", "input noise", REAL),
    "sensor_noise": ("Sensor noise variance σv²", "sensor noise", REAL),
    "seed": ("Seed of the random choice", "seed", WHOLE),
}
_RULES: dict[Rule, str] = {
    "consensus": "Consensus: average the neighbours",
    "given": "Weights as given",
    "random": "Random normal weights",
    "scaled": "Scaled to a spectral radius",
    "continuous": "Continuous-time rates: I + Δt·W",
}
_RULE_SETTINGS = {
    "random": ("seed", "Seed of the weights", WHOLE),
    "scaled": ("radius", "Spectral radius (below 1 is stable)", REAL | {"step": 0.05}),
    "continuous": ("step", "Time step Δt", REAL | {"step": 0.01}),
}


def amount(session: Session, field: str, at: str = "") -> None:
    (label, term, style), value = _NUMBERS[field], getattr(session.scenario, field)
    if np.ndim(value):
        value, style = None, style | {"placeholder": "differs by node"}
    number(session, at + field, label, value, setting(field), help=TERMS[term], **style)
    show_fault(session, at + field)


def method(session: Session, at: str = "") -> None:
    value = session.scenario.method
    choice(
        session,
        at + "method",
        "Method",
        METHOD_NAMES,
        value,
        setting("method"),
        help=TERMS["method"],
    )


def input_node(session: Session) -> None:
    scenario = session.scenario
    value = None if scenario.input_node is None else scenario.labels[scenario.input_node]

    def change(scenario: Scenario, label: str) -> Scenario:
        return scenario.replace(input_node=index_of(scenario, label))

    if scenario.size > MAX_DRAWN_NODES:
        key = bound(session, "input name", value, change)
        st.text_input("Input node", value, help=TERMS["input"], key=key)
    else:
        names = dict(zip(scenario.labels, scenario.labels, strict=True))
        choice(session, "input", "Input node", names, value, change, help=TERMS["input"])
    show_fault(session, "input", "input name")


def dynamics(session: Session) -> None:
    present = session.scenario.dynamics

    def changing(field: str) -> Change:
        def change(scenario: Scenario, value: Any) -> Scenario:
            changed = scenario.replace(dynamics=replace(scenario.dynamics, **{field: value}))
            if changed.input_node is not None:
                _ = changed.instance  # Refuse a rule that this graph cannot take.
            return changed

        return change

    choice(
        session, "rule", "Dynamics", _RULES, present.rule, changing("rule"), help=TERMS["dynamics"]
    )
    if present.rule in _RULE_SETTINGS:
        field, label, style = _RULE_SETTINGS[present.rule]
        number(session, f"rule-{field}", label, getattr(present, field), changing(field), **style)
    show_fault(session, "rule", "rule-seed", "rule-radius", "rule-step")
