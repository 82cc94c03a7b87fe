"""What the solver returns, and the words that select a problem, a method and an objective."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias, get_args

Problem: TypeAlias = Literal["place", "attack", "resilient"]
Method: TypeAlias = Literal["distance", "exact", "greedy", "random"]
Objective: TypeAlias = Literal["prior", "posterior"]

PROBLEMS: tuple[Problem, ...] = get_args(Problem)
METHODS: tuple[Method, ...] = get_args(Method)
OBJECTIVES: tuple[Objective, ...] = get_args(Objective)
ROLES = ("placed", "attacked", "surviving")
ERROR_KINDS = ("predicted", "actual", "bound")


@dataclass(frozen=True)
class Traces:
    """The trace of an error covariance before (`prior`) and after (`posterior`) a measurement.

    A value is `math.inf` where no finite one exists, and `math.nan` where none could be computed
    that can be trusted. `reason` then says why, in a sentence. `accuracy` is the estimated
    relative error, where the method measures its own, as on large networks.
    """

    prior: float
    posterior: float
    reason: str = ""
    accuracy: float | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class Solution:
    """Which nodes get a sensor, which sensors are removed and which are left, as sorted indices.

    `distance` is ζ, the steps from the input to the nearest survivor: an int, or `math.inf` when
    no survivor sees the input. If the budget is to blame for that, `reason` says so and
    `least_budget` is the least H that would do (None when no H would).

    `proven` says that the answer is optimal for what its method optimises; a baseline never is.
    For `method="exact"`, `bounds` encloses the optimal actual error.
    """

    placed: tuple[int, ...]
    attacked: tuple[int, ...]
    surviving: tuple[int, ...]
    distance: int | float
    reason: str = ""
    least_budget: int | None = None
    proven: bool = True
    bounds: tuple[float, float] | None = None


Progress: TypeAlias = Callable[[Solution], bool | None]
"""Called now and then with the best answer so far; a true result stops the search."""
