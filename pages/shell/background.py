"""How a page asks for slow work, and is rerun when there is news of it.

A visitor wants the jobs that their last rerun asked for. Their Stop only freezes their own view.
"""

import gc
import sys
import time
from collections.abc import Callable, Hashable
from functools import cache
from typing import Any, Literal, TypeVar

import streamlit as st
from threadpoolctl import threadpool_limits

from pages.jobs import store
from pages.jobs.crew import CREW
from pages.jobs.job import Job, Lane, Report, State
from pages.jobs.turns import TURNS
from pages.shell import internals
from pages.shell.binding import has_edits
from pages.shell.session import Session
from solver.model.errors import SensorLabError

__all__ = ["Report", "State", "later", "now", "resume", "stop"]

T = TypeVar("T")

_POLL, _REFRESH = 0.25, 0.8
_MAX_STOPS = 8
_LONGEST_WAIT, _LONGEST_PAUSE = 2.0, 6.0


def later(
    session: Session,
    key: Hashable,
    lane: Lane | Literal["instant"],
    work: Callable[[Report], T],
    wait: float = 0.0,
    *,
    glance: bool = False,
) -> State[T]:
    """Start or join the work in a worker process, and give it `wait` seconds within this rerun.

    `work` and its result are pickled, so they should name nothing that imports Streamlit. Work
    that is sure to take a few milliseconds may take the lane "instant", and is then done here.
    All who ask in one rerun are told the same, but for a `glance`, which binds nobody, and
    starts no job unless it waits for it.
    """
    if lane == "instant":
        return store.remembered(key, lambda: _at_once(key, work))
    if (frozen := _stops(session).get(key)) is not None:
        return frozen
    if key in _asked(session):
        return _asked(session)[key][1]
    # The store does not hold a failure, an upload or a huge result, so the visitor does.
    held = _held(session).get(key) or session.memory.get("held before", {}).get(key)
    if held and held.final and time.monotonic() < held.final.expires:
        job = held
    elif glance and not wait:
        found = CREW.board.join(session.id, key) or State(key, running=True)
        return found if isinstance(found, State) else found.state
    elif isinstance(job := CREW.ask(session.id, key, lane, work), State):
        return job
    _held(session)[key] = job
    # A glance is too brief to see the end of a job that has to queue.
    if wait and not (job.ended.is_set() or (glance and job.started is None)):
        with TURNS.stepping_aside():
            if not (job.ended.wait(wait) or glance):
                _linger(job, wait)
    if (state := job.state).running and not glance:
        _asked(session)[key] = job, state
    return state


def _linger(job: Job, wait: float) -> None:
    """On a busy server a quick job is late, and waiting for it is cheaper than a further rerun."""
    until = time.monotonic() + min(wait * _others(), _LONGEST_WAIT - wait)
    while not (job.long or time.monotonic() > until or job.ended.wait(0.3)):
        pass


def _others() -> int:
    return max(CREW.board.visitors_waiting() - 1, 0)


def _at_once(key: Hashable, work: Callable[[Report], T]) -> State[T]:
    try:
        return State(key, work(lambda _: False))
    except SensorLabError as error:
        return State(key, error=str(error))


def now(session: Session, lane: Lane, work: Callable[[Report], T]) -> T:
    """Wait for a worker to do it, as a download must. A failure is raised as a SensorLabError."""
    return CREW.result(session.id, lane, work)


def stop(session: Session, state: State[Any]) -> None:
    """Keep what the job has now as this visitor's result."""
    if job := CREW.board.let_go(session.id, state.key):
        stops = _stops(session)
        latest = state.value if job.partial is None else job.partial
        stops[state.key] = State(state.key, latest, stopped=True)
        for key in list(stops)[:-_MAX_STOPS]:
            del stops[key]


def resume(session: Session, key: Hashable) -> None:
    """Let a job that was stopped, or that failed, run again."""
    for kept in (_stops(session), _held(session), session.memory.get("held before", {})):
        kept.pop(key, None)


def begin_rerun(session: Session) -> None:
    _presence(session.id)
    memory = session.memory
    # A rerun that was cut short has not yet asked for all that the visitor holds.
    memory["held before"] = memory.get("held before", {}) | _held(session)
    memory["held"], memory["asked"], memory["began"] = {}, {}, time.thread_time()


@st.cache_resource(
    scope="session",
    show_spinner=False,
    on_release=lambda visitor: CREW.board.set_present(visitor, False),
)
def _presence(visitor: str) -> str:
    """Streamlit releases this when the connection ends, and runs it again once that is back."""
    CREW.board.set_present(visitor, True)
    return visitor


def watch(session: Session) -> None:
    """Let go of jobs that this rerun did not ask for, and rerun when one of the others has news."""
    asked, shown = _asked(session), time.monotonic()
    session.memory["held before"] = {}
    CREW.board.keep_only(session.id, asked)
    if session.dialog == "Open":
        # A whole rerun takes the dialog off the screen, and with it a file on its way.
        asked = {key: each for key, each in asked.items() if each[0].lane == "upload"}
    if not asked:
        return
    # Asking and redrawing cost the server time too, so the busier it is the less often they come.
    # Those who watch long jobs share about an eighth of a core for their reruns.
    cost = time.thread_time() - session.memory["began"]
    pause = min(8 * _others() * cost, _LONGEST_PAUSE)
    patient = CREW.board.is_heavy(session.id) or all(job.long for job, _ in asked.values())

    def poll() -> None:
        waited = time.monotonic() - shown
        # A poll that overlaps an edit's rerun can hand it the widgets' earlier values.
        if has_edits(session):
            st.rerun()
        for job, seen in asked.values():
            state = job.state
            news = state.value is not seen.value or state.queued != seen.queued
            if (job.ended.is_set() and waited > 0.1) or (news and waited > max(pause, _REFRESH)):
                st.rerun()

    internals.poll_as(session.fresh_key("poll"), poll, max(_POLL, pause if patient else pause / 8))


@cache
def share_cores() -> None:
    """Keep one visitor's rerun from stalling the others. Call it once the imports are done."""
    threadpool_limits(1)  # Small matrices gain nothing from more.
    sys.setswitchinterval(0.001)  # The thread that sends messages waits this long at each turn.
    gc.set_threshold(20_000)  # Each rerun would otherwise set off dozens of collections.
    gc.freeze()  # A collection would otherwise walk every imported library, with all threads held.


def _asked(session: Session) -> dict[Hashable, tuple[Job, State[Any]]]:
    """The jobs that this rerun is waiting for, and what it showed of each."""
    return session.memory.setdefault("asked", {})


def _held(session: Session) -> dict[Hashable, Job]:
    return session.memory.setdefault("held", {})


def _stops(session: Session) -> dict[Hashable, State[Any]]:
    return session.memory.setdefault("stops", {})
