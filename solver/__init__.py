"""Resilient sensor placement for Kalman filtering in networked systems.

The names in `__all__` are the public API. Every submodule is internal and may change.
"""

from solver.errors import FormatError, LimitError, SensorLabError
from solver.instance import Instance
from solver.kalman.actual import actual_error
from solver.kalman.bound import noise_bound
from solver.paper.predicted import predicted_error
from solver.problems import attack, place, place_resilient
from solver.results import Solution, Traces

__all__ = [
    "FormatError",
    "Instance",
    "LimitError",
    "SensorLabError",
    "Solution",
    "Traces",
    "actual_error",
    "attack",
    "noise_bound",
    "place",
    "place_resilient",
    "predicted_error",
]
