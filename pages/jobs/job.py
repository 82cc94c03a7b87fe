"""A piece of slow work: its lane, who wants it, and what is known of its result."""

import math
import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, TypeVar

T = TypeVar("T")

Lane = Literal["answer", "analysis", "upload", "dense", "search", "study"]
Report = Callable[[Any], bool]
"""Work calls this with what it has so far, and stops if the reply is true."""

RETRY = 30.0


@dataclass(frozen=True)
class Rules:
    """A job lets others that are up to `delay` seconds younger go first, and may run for `minutes`.

    At most `at_once` jobs of the lane run together. `grace` is how many seconds a job outlives
    its visitor's connection.
    """

    delay: float
    minutes: float
    at_once: float = math.inf
    grace: float = 10.0


LANES: dict[Lane, Rules] = {
    "answer": Rules(0.0, 2),
    "analysis": Rules(0.2, 5),
    "upload": Rules(0.2, 2, at_once=2),
    "dense": Rules(0.5, 15),
    "search": Rules(0.5, 15),
    "study": Rules(1.0, 120, at_once=6, grace=120.0),
}


@dataclass(frozen=True)
class State(Generic[T]):
    """`value` is the result, or while `running` and after a stop what there is of it so far.

    A job that was cut short by the server has an `error` and is `stopped`. It may run again once
    the clock has passed `expires`. A running job is `queued` while it waits for a worker.
    """

    key: Hashable
    value: T | None = None
    running: bool = False
    stopped: bool = False
    error: str = ""
    queued: bool = False
    expires: float = math.inf


@dataclass(eq=False)
class Job:
    """`work` is pickled. `wanted` gives, for each visitor, the time until which they want it.

    A job is `long` once it has used more than a quick answer would. Its result is `kept` in
    the store unless it is of use to one visitor only. It is `awaited` if a thread waits for it.
    """

    key: Hashable
    lane: Lane
    work: bytes
    long: bool = False
    kept: bool = True
    awaited: bool = False
    wanted: dict[str, float] = field(default_factory=dict)
    asked: float = field(default_factory=time.monotonic)
    started: float | None = None
    displaced: bool = False
    attempts: int = 0
    partial: Any = None
    final: State[Any] | None = None
    ended: threading.Event = field(default_factory=threading.Event)

    @property
    def rules(self) -> Rules:
        return LANES[self.lane]

    @property
    def state(self) -> State[Any]:
        return self.final or State(
            self.key, self.partial, running=True, queued=self.started is None
        )

    def failure(self, reason: str) -> State[Any]:
        """What may be a passing fault, and so is not kept for long or for other visitors."""
        return State(
            self.key,
            self.partial,
            stopped=True,
            error=f"Not computed: {reason}",
            expires=time.monotonic() + RETRY,
        )
