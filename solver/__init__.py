"""Resilient sensor placement for Kalman filtering in networked systems.

The names in `__all__` are the public API. Every submodule is internal and may change.
"""

from solver.diagnosis import diagnose
from solver.errors import FormatError, LimitError, SensorLabError
from solver.formats.reading import load
from solver.gaps import suboptimality
from solver.instance import Instance
from solver.kalman.actual import actual_error
from solver.kalman.bound import noise_bound
from solver.paper.predicted import predicted_error
from solver.problems import attack, place, place_resilient
from solver.results import Solution, Traces
from solver.study import run_study

__all__ = [
    "FormatError",
    "Instance",
    "LimitError",
    "SensorLabError",
    "Solution",
    "Traces",
    "actual_error",
    "attack",
    "diagnose",
    "load",
    "noise_bound",
    "place",
    "place_resilient",
    "predicted_error",
    "run_study",
    "suboptimality",
]
