"""Resilient sensor placement for Kalman filtering in networked systems.

The names in `__all__` are the public API. Every submodule is internal and may change.
"""

from solver.errors import FormatError, LimitError, SensorLabError
from solver.instance import Instance
from solver.results import Solution, Traces

__all__ = [
    "FormatError",
    "Instance",
    "LimitError",
    "SensorLabError",
    "Solution",
    "Traces",
]
