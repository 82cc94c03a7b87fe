"""The workers that do the board's jobs, and the caps on their time and memory.

A thread attends each worker: it starts it, feeds it, watches it and ends it. Workers are started
as they are needed, with one to spare. A worker's priority cannot be raised again, so one that was
lowered stays a while for work like that which has been long before.
"""

import atexit
import logging
import os
import pickle
import threading
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar, cast

import loky

from pages.jobs.board import Board
from pages.jobs.inside import pickled
from pages.jobs.job import Job, Lane, Report, State
from pages.jobs.worker import Died, Worker
from solver.model.errors import SensorLabError

T = TypeVar("T")

MEMORY_SETTING = "SENSOR_LAB_WORKER_MB"

_TICK = 0.1
_QUICK_CPU, _QUICK_CLOCK = 0.5, 5.0  # Seconds after which a job is long.
_TIME_TO_STOP = 1.0
_IDLE, _IDLE_LOWERED = 120.0, 20.0
_BLOATED = 200_000_000

_DIED = "the process that worked on it ended unexpectedly."
_log = logging.getLogger(__name__)


class Crew:
    """`memory` is in bytes, for all workers together. Past it, the one that holds most is ended."""

    def __init__(self, cores: int, memory: int, long_places: int = 10) -> None:
        self.cores, self.memory = cores, memory
        self.board = Board(min(cores + 1, 6), long_places)
        self._used: dict[Worker, int] = {}
        self._busy: set[Worker] = set()
        self._attendants: list[threading.Thread] = []
        self._free = 0  # Workers that are idle or still starting.
        self._ready = 0  # Those of them that have started.
        self._free_lowered = 0
        self._slow: set[Hashable] = set()  # The shapes whose last job was heavy.
        self._closed = False

    def ask(
        self, visitor: str, key: Hashable, lane: Lane, work: Callable[[Report], Any]
    ) -> Job | State[Any]:
        """The result if it is known, and otherwise the job that will find it."""
        if (found := self.board.join(visitor, key)) is None:
            job = Job(key, lane, pickled(work), long=lane == "study", kept=lane != "upload")
            name = getattr(getattr(work, "func", work), "__qualname__", "")
            job.shape = lane, name, len(job.work).bit_length()
            found = self.board.join(visitor, key, job)
            self.keep_a_spare()
        assert found is not None
        return found

    def result(self, visitor: str, lane: Lane, work: Callable[[Report], T]) -> T:
        """Wait for work that is not shared or stored. A refusal or a failure is raised."""
        job = Job(object(), lane, pickled(work), kept=False, awaited=True)
        self.board.join(visitor, job.key, job)
        self.keep_a_spare()
        job.ended.wait()
        final = job.final or job.failure("the connection was lost meanwhile.")
        if final.error:
            raise SensorLabError(final.error)
        return cast(T, final.value)

    def keep_a_spare(self) -> None:
        with self.board.changed:
            quick = sum(not job.long for job in self.board.running())
            lately = time.monotonic() - _QUICK_CPU
            needy = self.board.next_job(lambda job: self._is_slow(job) or job.asked < lately)
            if (
                self._free < min(2 if needy else 1, self.board.quick_places - quick)
                and not self._closed
            ):
                self._free += 1
                attendant = threading.Thread(target=self._attend, name="lab-worker", daemon=True)
                self._attendants = [*filter(threading.Thread.is_alive, self._attendants), attendant]
                attendant.start()

    def close(self) -> None:
        with self.board.changed:
            self._closed = True
            self.board.changed.notify_all()
            for worker in self._used:
                worker.kill()
        for attendant in self._attendants:
            attendant.join(5)

    def _attend(self) -> None:
        try:
            worker = Worker()
        except (Died, OSError, RuntimeError):
            self._report_no_worker()
        else:
            _close_at_exit(self)
            try:
                self._feed(worker)
            finally:
                with self.board.changed:
                    del self._used[worker]
                worker.close()
        if self.board.next_job():
            self.keep_a_spare()

    def _report_no_worker(self) -> None:
        """Each failed start answers one job, so that nobody waits for ever."""
        with self.board.changed:
            self._free -= 1
            if not self._closed and threading.main_thread().is_alive():
                _log.exception("A worker did not start")
            if job := self.board.next_job():
                self.board.end(job, job.failure("the server could not start a process for it."))

    def _feed(self, worker: Worker) -> None:
        self._measure(worker)
        while job := self._take(worker):
            try:
                final, size, fit = self._run(worker, job)
            except Exception:  # A thread has no caller, and the page must not wait for ever.
                _log.exception("A job's result could not be read")
                final, size, fit = job.failure("an unexpected error was logged."), 0, False
            fit = fit and self._measure(worker) < _BLOATED
            with self.board.changed:
                self._busy.remove(worker)
                self._count_free(worker, fit)
                if final and not job.long:
                    self._slow.discard(job.shape)
                if final is None and self.board.is_wanted(job):
                    self.board.put_back(job)
                else:
                    self.board.end(job, final, size)
            if worker.lowered or not fit:
                self.keep_a_spare()
            if not fit:
                return

    def _is_slow(self, job: Job) -> bool:
        return job.long or job.shape in self._slow

    def _count_free(self, worker: Worker, change: int) -> None:
        if worker.lowered:
            self._free_lowered += change
        else:
            self._free += change

    def _take(self, worker: Worker) -> Job | None:
        """The next job, or None when this worker is one too many."""
        board, patience = self.board, _IDLE_LOWERED if worker.lowered else _IDLE
        until = time.monotonic() + patience

        def suits(job: Job) -> bool:
            if worker.lowered or not self._is_slow(job):
                return self._is_slow(job) == worker.lowered
            # On a busy server, the last worker that is ready is kept for quick answers.
            return not self._free_lowered and (self._ready > 1 or not board.running())

        with board.changed:
            job = None
            self._ready += not worker.lowered
            while not self._closed and (job := board.next_job(suits)) is None:
                left = until - time.monotonic()
                surplus = self._free > (2 if left <= 0 else board.quick_places)
                if left <= 0 if worker.lowered else surplus:
                    break
                board.changed.wait(left if left > 0 else patience)
            self._count_free(worker, -1)
            self._ready -= not worker.lowered
            if worker.lowered:
                board.changed.notify_all()  # What was left for this worker is now anyone's.
            if job:
                board.begin(job)
                self._busy.add(worker)
            return job

    def _run(self, worker: Worker, job: Job) -> tuple[State[Any] | None, int, bool]:
        """The outcome if there is one, its size, and whether the worker is fit for another job."""
        watch = _Watch(self, worker, job)
        others = sum(each.long and each is not job for each in self.board.running())
        try:
            worker.start(job.work, min(self.cores - others, 8))
            while True:
                kind, content = worker.news(_TICK)
                match kind:
                    case "began":
                        watch.begin()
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
                if job.displaced or watch.overstays():
                    return None, 0, False
                if reason := watch.excess():
                    worker.kill()
                    return job.failure(reason), 0, False
        except Died:
            # A worker that died while it was idle is no fault of this job's.
            job.attempts += 1
            blameless = not watch.began and job.attempts <= self.board.quick_places
            return None if blameless and not self._closed else job.failure(_DIED), 0, False

    def _measure(self, worker: Worker) -> int:
        used = worker.memory()
        with self.board.changed:
            self._used[worker] = used
        return used

    def _is_the_hog(self, worker: Worker) -> bool:
        with self.board.changed:
            most = max(self._busy, key=self._used.__getitem__)
            return most is worker and sum(self._used.values()) > self.memory

    def _no_memory(self) -> str:
        return (
            "it needs more memory than is free. "
            f"All work on this server shares {self.memory / 1e6:,.0f} MB."
        )


class _Watch:
    """The checks on one running job."""

    def __init__(self, crew: Crew, worker: Worker, job: Job) -> None:
        self.crew, self.worker, self.job = crew, worker, job
        self.start = self.checked = self.counted = time.monotonic()
        self.began, self.seconds = False, 0.0
        self.unwanted: float | None = None

    def begin(self) -> None:
        """Imports are not counted against a job, or a new worker would make any job look long."""
        self.began, self.seconds = True, self.worker.seconds()

    def overstays(self) -> bool:
        """Whether nobody wants the job, and it has had its chance to stop by itself."""
        if self.unwanted is None and not self.crew.board.is_wanted(self.job):
            self.unwanted = time.monotonic()
            self.worker.ask_to_stop()
        return self.unwanted is not None and time.monotonic() > self.unwanted + _TIME_TO_STOP

    def excess(self) -> str:
        """Let a long job give way to others, and say which cap it has passed, if any."""
        crew, worker, job, now = self.crew, self.worker, self.job, time.monotonic()
        if now < self.checked + _TICK:
            return ""
        self.checked = now
        if now > self.counted + (3.0 if job.long else 0.5):
            self.counted = now
            worker.find_helpers()
        used = worker.seconds() - self.seconds if self.began else 0.0
        if not job.long and (used > _QUICK_CPU or now > self.start + _QUICK_CLOCK):
            crew.board.mark_long(job)
        heavy = used > _QUICK_CPU or job.lane == "study"
        if heavy and job.shape:
            crew._slow.add(job.shape)
        if heavy and not worker.lowered and crew.board.has_rivals(job):
            worker.lower()
        crew.keep_a_spare()
        crew._measure(worker)
        if crew._is_the_hog(worker):
            return crew._no_memory()
        if now > self.start + 60 * job.rules.minutes:
            return f"it took longer than the {job.rules.minutes:g} minutes that are allowed."
        return ""


@cache
def _close_at_exit(crew: Crew) -> None:
    """loky waits at exit for running jobs, ahead of `atexit`. This later hook runs first."""
    with suppress(RuntimeError):  # Python is already on its way out.
        getattr(threading, "_register_atexit", atexit.register)(crew.close)


CREW = Crew(loky.cpu_count(), 10**6 * int(os.environ.get(MEMORY_SETTING, "1400")))
