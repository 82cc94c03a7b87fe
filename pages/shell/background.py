"""Slow work, off the rerun's thread. Visitors who ask for the same thing share one job.

A job ends early once nobody wants it. One visitor's Stop only freezes that visitor's view of it.
"""

import logging
import math
import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, TypeVar

import streamlit as st

from pages.jobs import store
from pages.shell.session import Session
from solver.model.errors import SensorLabError

T = TypeVar("T")
Lane = Literal["answer", "analysis", "dense", "search", "study"]
Report = Callable[[Any], bool]
"""Work calls this with what it has so far, and stops if the reply is true."""

# Lanes keep a long search or study from holding up the quick results behind it.
_WORKERS: dict[Lane, int] = {"answer": 8, "analysis": 3, "dense": 3, "search": 4, "study": 8}
_PATIENCE = 90.0  # A hidden browser tab may ask only once a minute.
_POLL, _REFRESH = 0.25, 0.8
_RETRY = 10.0  # An unexpected failure may be a passing one, so it is not kept for long.

_pools = {lane: ThreadPoolExecutor(count, f"lab-{lane}") for lane, count in _WORKERS.items()}
_running: dict[Hashable, "_Job"] = {}
_lock = threading.Lock()


@dataclass(frozen=True)
class State(Generic[T]):
    """`value` is the result, or while `running` and after a stop what there is of it so far."""

    key: Hashable
    value: T | None = None
    running: bool = False
    stopped: bool = False
    error: str = ""
    expires: float = math.inf


@dataclass
class _Job:
    key: Hashable
    lane: Lane
    wanted: dict[str, float] = field(default_factory=dict)
    partial: Any = None
    final: State[Any] | None = None
    dropped: bool = False
    ended: threading.Event = field(default_factory=threading.Event)

    def report(self, partial: Any) -> bool:
        self.partial = partial
        with _lock:
            fresh = time.monotonic() - _PATIENCE
            if not self.dropped and not any(when > fresh for when in list(self.wanted.values())):
                self.dropped = True
                del _running[self.key]
        return self.dropped or not threading.main_thread().is_alive()

    def run(self, work: Callable[[Report], Any]) -> None:
        try:
            if not self.report(None):
                self.final = State(self.key, work(self.report))
        except SensorLabError as error:
            self.final = State(self.key, error=str(error))
        except Exception:  # A thread has no caller, and the page must not wait for ever.
            logging.getLogger(__name__).exception("A background job failed")
            reason = "Not computed: an unexpected error was logged."
            self.final = State(self.key, error=reason, expires=time.monotonic() + _RETRY)
        with _lock:
            if not self.dropped:
                store.keep(self.key, self.final)
                del _running[self.key]
        self.ended.set()


def later(
    session: Session, key: Hashable, lane: Lane, work: Callable[[Report], T], wait: float = 0.0
) -> State[T]:
    """Start or join the work, and give it `wait` seconds to finish within this rerun."""
    if (frozen := _stops(session).get(key)) is not None:
        return frozen
    with _lock:
        if (known := store.find(key)) is not None and time.monotonic() < known.expires:
            return known
        if (job := _running.get(key)) is None:
            job = _running[key] = _Job(key, lane)
            _pools[lane].submit(job.run, work)
        job.wanted[session.id] = time.monotonic()
    _asked(session)[key] = job, job.partial
    if job.ended.wait(wait) and job.final:
        _asked(session).pop(key, None)
        return job.final
    return State(key, job.partial, running=True)


def stop(session: Session, state: State[Any]) -> None:
    """Keep what the job has now as this visitor's result."""
    if job := _running.get(state.key):
        job.wanted.pop(session.id, None)
        stops = _stops(session)
        stops[state.key] = State(state.key, job.partial or state.value, stopped=True)
        for key in list(stops)[:-8]:
            del stops[key]


def resume(session: Session, key: Hashable) -> None:
    """Let a job that was stopped, or that failed, run again."""
    _stops(session).pop(key, None)
    with _lock:
        if (known := store.find(key)) is not None and known.error:
            store.forget(key)


def begin_rerun(session: Session) -> None:
    session.memory["asked"], session.memory["began"] = {}, time.thread_time()


def watch(session: Session) -> None:
    """Let go of jobs that this rerun did not ask for, and rerun when one of the others has news."""
    asked, shown = _asked(session), time.monotonic()
    for job in list(_running.values()):
        # A study outlives a visit to another page.
        if job.key not in asked and job.lane != "study":
            job.wanted.pop(session.id, None)

    # Asking and redrawing cost the server time too, so the busier it is the less often they come.
    refresh = max(_REFRESH, 12 * (time.thread_time() - session.memory["began"]))

    @st.fragment(run_every=_POLL * min(max(len(_running), 1), 12))
    def poll() -> None:
        now = time.monotonic()
        for job, seen in asked.values():
            if session.id in job.wanted:
                job.wanted[session.id] = now
            news = job.partial is not seen and now > shown + refresh
            if (job.ended.is_set() or news) and now > shown + 0.1:
                st.rerun()

    if asked:
        poll()


def _asked(session: Session) -> dict[Hashable, tuple[_Job, Any]]:
    return session.memory.setdefault("asked", {})


def _stops(session: Session) -> dict[Hashable, State[Any]]:
    return session.memory.setdefault("stops", {})
