"""The workers that do the board's jobs. A thread attends each: it starts, feeds and ends it."""

import atexit
import logging
import os
import threading
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import cache
from queue import Empty, SimpleQueue
from typing import Any, TypeAlias, TypeVar, cast

import loky

from pages.jobs.board import Board
from pages.jobs.inside import pickled
from pages.jobs.job import Job, Lane, Report, State
from pages.jobs.shift import Shift
from pages.jobs.worker import Died, Memory, Worker
from solver.model.errors import SensorLabError

T = TypeVar("T")
_Inbox: TypeAlias = "SimpleQueue[Job | None]"

MEMORY_SETTING = "SENSOR_LAB_WORKER_MB"

_IDLE = 120.0  # Seconds after which a worker that is not needed ends.
_RESERVE = 2  # Workers that are kept for quick jobs.
_QUEUED = 0.25  # Seconds that a job waits for a busy worker before a further one is started.
_BLOATED = 200_000_000

_log = logging.getLogger(__name__)


class Crew:
    """`memory` is in bytes, for all workers together."""

    def __init__(self, cores: int, memory: int, long_places: int = 14) -> None:
        self.cores, self.memory = cores, Memory(memory)
        self.board = Board(min(cores + 1, 6), long_places)
        self._attendants: list[threading.Thread] = []
        self._idle: list[_Inbox] = []  # The last to finish is used first, so that the rest expire.
        self._starting = 0
        self._closed = False

    def ask(
        self, visitor: str, key: Hashable, lane: Lane, work: Callable[[Report], Any]
    ) -> Job | State[Any]:
        """The result if it is known, and otherwise the job that will find it."""
        if (found := self.board.join(visitor, key)) is None:
            job = Job(key, lane, pickled(work), long=lane == "study", kept=lane != "upload")
            found = self.board.join(visitor, key, job)
            self.dispatch()
        assert found is not None
        return found

    def result(self, visitor: str, lane: Lane, work: Callable[[Report], T]) -> T:
        """Wait for work that is not shared or stored. A refusal or a failure is raised."""
        job = Job(object(), lane, pickled(work), kept=False, awaited=True)
        self.board.join(visitor, job.key, job)
        self.dispatch()
        job.ended.wait()
        final = job.final or job.failure("the connection was lost meanwhile.")
        if final.error:
            raise SensorLabError(final.error)
        return cast(T, final.value)

    def dispatch(self) -> None:
        """Hand jobs to idle workers, and start a worker if too few are left for quick jobs."""
        with self.board.lock:
            while self._idle and (job := self.board.next_job(last_worker=len(self._idle) == 1)):
                self.board.begin(job)
                self._idle.pop().put(job)
            running = self.board.running()
            quick = sum(not each.long for each in running)
            wanted = _RESERVE if quick < len(running) else 1
            if (job := self.board.next_job()) and job.asked + _QUEUED < time.monotonic():
                wanted = max(wanted, quick + 1)
            if len(self._idle) + self._starting + quick < wanted and not self._closed:
                self._starting += 1
                attendant = threading.Thread(target=self._attend, name="lab-worker", daemon=True)
                self._attendants = [*filter(threading.Thread.is_alive, self._attendants), attendant]
                attendant.start()

    def close(self) -> None:
        with self.board.lock:
            self._closed = True
            self._dismiss(self._idle)
        for worker in self.memory.workers():
            worker.kill()
        for attendant in self._attendants:
            attendant.join(5)

    def _attend(self) -> None:
        try:
            worker = Worker()
        except (Died, OSError, RuntimeError) as error:
            self._report_no_worker(error)
        else:
            _close_at_exit(self)
            self.memory.measure(worker)
            try:
                self._feed(worker)
            finally:
                self.memory.forget(worker)
                worker.close()
        if self.board.next_job():
            self.dispatch()

    def _report_no_worker(self, error: Exception) -> None:
        """Each failed start answers one job, so that nobody waits for ever."""
        with self.board.lock:
            self._starting -= 1
            if not self._closed and "interpreter shutdown" not in str(error):
                _log.exception("A worker did not start")
            if job := self.board.next_job():
                self.board.end(job, job.failure("the server could not start a process for it."))

    def _feed(self, worker: Worker) -> None:
        inbox: _Inbox = SimpleQueue()
        with self.board.lock:
            self._starting -= 1
            self._offer(inbox)
        while job := self._take(inbox):
            others = sum(each.long and each is not job for each in self.board.running())
            shift = Shift(self.board, self.memory, worker, job, self._between_checks)
            final, size, fit = shift.run(min(self.cores - others, 8))
            fit = fit and worker.restore() and self.memory.measure(worker) < _BLOATED
            with self.board.lock:
                if final is None and self.board.is_wanted(job) and not self._closed:
                    self.board.put_back(job)
                else:
                    self.board.end(job, final, size)
                if not fit:
                    self.dispatch()
                    return
                self._offer(inbox)

    def _offer(self, inbox: _Inbox) -> None:
        if self._closed:
            inbox.put(None)
        else:
            self._idle.append(inbox)
            self.dispatch()

    def _take(self, inbox: _Inbox) -> Job | None:
        """The next job, or None when this worker is one too many."""
        while True:
            try:
                return inbox.get(timeout=_IDLE)
            except Empty:
                with self.board.lock:
                    if inbox in self._idle[:-_RESERVE]:
                        self._dismiss([inbox])

    def _dismiss(self, inboxes: list[_Inbox]) -> None:
        for inbox in list(inboxes):
            self._idle.remove(inbox)
            inbox.put(None)

    def _between_checks(self) -> bool:
        """Says whether idle workers were ended to free memory, so that no job need be yet."""
        with self.board.lock:
            self.dispatch()
            surplus = self._idle[:-_RESERVE] if self.memory.is_short() else []
            self._dismiss(surplus)
            return bool(surplus)


@cache
def _close_at_exit(crew: Crew) -> None:
    """loky waits at exit for running jobs, ahead of `atexit`. This later hook runs first."""
    with suppress(RuntimeError):  # Python is already on its way out.
        getattr(threading, "_register_atexit", atexit.register)(crew.close)


CREW = Crew(loky.cpu_count(), 10**6 * int(os.environ.get(MEMORY_SETTING, "1400")))
