"""Undo and redo, as a stack of scenarios."""

from dataclasses import dataclass, replace

import numpy as np

from solver.scenario.scenario import Scenario

MAX_STEPS = 200
MAX_BYTES = 100_000_000


@dataclass(frozen=True)
class Step:
    """`frame` changes when the picture does as a whole, which is when a canvas should fit it."""

    scenario: Scenario
    frame: int = 0


@dataclass(frozen=True)
class History:
    present: Step
    past: tuple[Step, ...] = ()
    future: tuple[Step, ...] = ()

    def then(self, scenario: Scenario, *, reframe: bool = False) -> "History":
        if scenario == self.present.scenario:
            return self
        latest = max(step.frame for step in (*self.past, self.present, *self.future))
        frame = latest + 1 if reframe else self.present.frame
        return History(Step(scenario, frame), _affordable((*self.past, self.present)))

    def undo(self) -> "History":
        if not self.past:
            return self
        return History(self.past[-1], self.past[:-1], (self.present, *self.future))

    def redo(self) -> "History":
        if not self.future:
            return self
        past = (*self.past, self.present)
        return replace(self, present=self.future[0], past=past, future=self.future[1:])


def _affordable(steps: tuple[Step, ...]) -> tuple[Step, ...]:
    """The latest steps that fit in memory, and always one. Steps share an unchanged graph."""
    steps, used, graphs = steps[-MAX_STEPS:], 0, set[int]()
    for count, step in enumerate(reversed(steps)):
        scenario = step.scenario
        used += 150 * scenario.size + 8 * np.size(scenario.sensor_noise)
        used += 30 * scenario.weights.nnz * (id(scenario.weights) not in graphs)
        graphs.add(id(scenario.weights))
        if count and used > MAX_BYTES:
            return steps[-count:]
    return steps
