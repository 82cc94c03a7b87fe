"""One job on one worker: its messages, its priority, and the caps on its time and memory."""

import logging
import pickle
import time
from collections.abc import Callable
from typing import Any

from pages.jobs.board import Board
from pages.jobs.job import Job, State
from pages.jobs.worker import Died, Memory, Worker

_TICK, _LONG_TICK = 0.1, 0.3
_BRIEF_CPU = 0.2  # Seconds after which a job moves to a long place, if one is free.
_QUICK_CPU, _QUICK_CLOCK = 0.5, 5.0  # Seconds after which it must.
_TIME_TO_STOP, _CLOCK_TO_STOP = 1.0, 10.0

_log = logging.getLogger(__name__)


class Shift:
    """`relieve` is called at each check, and says whether it has just freed some memory."""

    def __init__(
        self, board: Board, memory: Memory, worker: Worker, job: Job, relieve: Callable[[], bool]
    ) -> None:
        self.board, self.memory, self.worker, self.job = board, memory, worker, job
        self.relieve = relieve
        self.start = self.checked = self.counted = time.monotonic()
        self.seconds: float | None = None  # The worker's processor time as the work began.
        self.unwanted: tuple[float, float] | None = None  # The clock and the processor time.

    def run(self, cores: int) -> tuple[State[Any] | None, int, bool]:
        """The outcome if there is one, its size, and whether the worker is fit for another job."""
        job = self.job
        try:
            self.worker.start(job.work, cores)
            return self._follow()
        except Died:
            # A worker that died while it was idle is no fault of this job's.
            job.attempts += 1
            if self.seconds is None and job.attempts <= self.board.places:
                return None, 0, False
            return job.failure("the process that worked on it ended unexpectedly."), 0, False
        except Exception:  # A thread has no caller, and the page must not wait for ever.
            _log.exception("A job's result could not be read")
            return job.failure("an unexpected error was logged."), 0, False

    def _follow(self) -> tuple[State[Any] | None, int, bool]:
        job = self.job
        while True:
            kind, content = self.worker.news(self._tick)
            match kind:
                case "began":  # Imports are not counted, or a new worker's job would look long.
                    self.seconds = self.worker.seconds()
                    self._give_way(0.0)
                case "partial":
                    job.partial = pickle.loads(content)
                case "done":
                    # As objects, a result takes more room than as a pickle.
                    return State(job.key, pickle.loads(content)), 2 * len(content), True
                case "refused":
                    return State(job.key, error=content), 0, True
                case "exhausted":
                    return job.failure(self._no_memory()), 0, False
                case "failed":
                    _log.error("A job failed\n%s", content)
                    return job.failure("an unexpected error was logged."), 0, True
            if job.displaced or self._overstays():
                return None, 0, False
            if reason := self._check():
                self.worker.kill()
                return job.failure(reason), 0, False

    @property
    def _tick(self) -> float:
        """An upload can fill memory quickly. Checking all long jobs as often would cost reruns."""
        return _LONG_TICK if self.worker.lowered and self.job.lane != "upload" else _TICK

    def _overstays(self) -> bool:
        """Whether nobody wants the job, and it has had its chance to stop by itself.

        A lowered job may wait seconds for a processor, and a new worker costs more than that wait.
        """
        worker, now = self.worker, time.monotonic()
        if self.unwanted is None:
            if not self.board.is_wanted(self.job):
                self.unwanted = now, worker.seconds()
                worker.ask_to_stop()
            return False
        since, seconds = self.unwanted
        if now < since + _TIME_TO_STOP:
            return False
        starved = worker.lowered and worker.seconds() < seconds + _TIME_TO_STOP / 2
        return not starved or now > since + _CLOCK_TO_STOP

    def _check(self) -> str:
        """Which cap the job has passed, if any."""
        worker, job, now = self.worker, self.job, time.monotonic()
        if now < self.checked + self._tick:
            return ""
        self.checked = now
        if now > self.counted + (3.0 if job.long else 0.5):
            self.counted = now
            worker.find_helpers()
        used = 0.0 if self.seconds is None else worker.seconds() - self.seconds
        if used > _QUICK_CPU or now > self.start + _QUICK_CLOCK:
            self.board.mark_long(job)
        elif used > _BRIEF_CPU:
            self.board.offer_long_place(job)
        if self.seconds is not None:
            self._give_way(used)
        self.memory.measure(worker)
        if not self.relieve() and self.memory.is_hog(worker):
            return self._no_memory()
        if now > self.start + 60 * job.rules.minutes:
            return f"it took longer than the {job.rules.minutes:g} minutes that are allowed."
        return ""

    def _give_way(self, used: float) -> None:
        """A lone visitor's job keeps its priority, as it would gain nothing by losing it."""
        worker, job = self.worker, self.job
        if job.long and not worker.lowered and self.board.has_rivals(job):
            worker.lower(for_good=used > 4 * _QUICK_CPU)

    def _no_memory(self) -> str:
        return (
            "it needs more memory than is free. "
            f"All work on this server shares {self.memory.cap / 1e6:,.0f} MB."
        )
