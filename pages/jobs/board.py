"""Who wants which job, and whose turn it is. Visitors who ask for the same thing share one job.

Nobody knows beforehand how long a job will take. So each starts as a quick one, and if it turns
out long it stops counting against the few places for quick ones.
"""

import math
import threading
import time
from collections import Counter
from collections.abc import Callable, Collection, Hashable
from typing import Any

from pages.jobs import store
from pages.jobs.job import Job, State


class Board:
    """`changed` guards all of it, and is notified when a job may have become ready to start."""

    def __init__(self, quick_places: int, long_places: int) -> None:
        self.quick_places, self.long_places = quick_places, long_places
        self.changed = threading.Condition()
        self._jobs: dict[Hashable, Job] = {}
        self._running: list[Job] = []

    def join(self, visitor: str, key: Hashable, new: Job | None = None) -> Job | State[Any] | None:
        """The known result, or else the job under way, or else `new`, which joins the queue."""
        with self.changed:
            if (known := store.find(key)) is not None:
                return known
            if (job := self._jobs.get(key, new)) is None:
                return None
            if job.lane == "study" and visitor not in job.wanted:
                self._let_go(visitor, [each for each in self._all() if each.lane == "study"])
            job.wanted[visitor] = math.inf
            if job is new:
                self._jobs[key] = job
                self.changed.notify_all()
            return job

    def let_go(self, visitor: str, key: Hashable) -> Job | None:
        with self.changed:
            if job := self._jobs.get(key):
                self._let_go(visitor, [job])
            return job

    def keep_only(self, visitor: str, keys: Collection[Hashable]) -> None:
        """A study outlives a visit to another page, and no rerun asks for an awaited job."""
        with self.changed:
            asked = [job for job in self._all() if job.lane != "study" and not job.awaited]
            self._let_go(visitor, [job for job in asked if job.key not in keys])

    def set_present(self, visitor: str, present: bool) -> None:
        with self.changed:
            for job in self._all():
                if visitor in job.wanted:
                    job.wanted[visitor] = (
                        math.inf if present else time.monotonic() + job.rules.grace
                    )

    def is_wanted(self, job: Job) -> bool:
        """Once false it stays so: whoever asks next gets a new job."""
        with self.changed:
            now = time.monotonic()
            if self._jobs.get(job.key) is job and max(job.wanted.values(), default=0) < now:
                del self._jobs[job.key]
                if job.started is None:
                    job.work = b""
                    job.ended.set()
            return self._jobs.get(job.key) is job

    def next_job(self, suits: Callable[[Job], bool] = bool) -> Job | None:
        """Of those that have a place: the visitor with the least under way, then the oldest."""
        with self.changed:
            waiting = [job for job in self._all() if job.started is None and self.is_wanted(job)]
            if not waiting:
                return None
            places = Counter(job.long for job in self._running)
            lanes, load = Counter(job.lane for job in self._running), _load(self._running)
            return min(
                (
                    job
                    for job in waiting
                    if places[job.long] < (self.long_places if job.long else self.quick_places)
                    and lanes[job.lane] < job.rules.at_once
                    and suits(job)
                ),
                key=lambda job: (_share(job, load), job.asked + job.rules.delay),
                default=None,
            )

    def begin(self, job: Job) -> None:
        with self.changed:
            job.started, job.displaced = time.monotonic(), False
            self._running.append(job)

    def mark_long(self, job: Job) -> None:
        """With no place left, the visitor who holds the most gives up their latest for now."""
        with self.changed:
            job.long = True
            held = [each for each in self._running if each.long and not each.displaced]
            if len(held) > self.long_places:
                load = _load(held)
                max(held, key=lambda each: (_share(each, load), each.started)).displaced = True
            self.changed.notify_all()

    def put_back(self, job: Job) -> None:
        with self.changed:
            self._running.remove(job)
            job.started = None
            self.changed.notify_all()

    def end(self, job: Job, final: State[Any] | None, size: int = 0) -> None:
        """A result or a refusal holds for everyone. A failure is only told to those waiting."""
        with self.changed:
            if job in self._running:
                self._running.remove(job)
            if self._jobs.get(job.key) is job:
                del self._jobs[job.key]
                job.final = final
                if final and not final.stopped and job.kept:
                    store.keep(job.key, final, size)
            job.work, job.partial = b"", None if job.final else job.partial
            self.changed.notify_all()
        job.ended.set()

    def has_rivals(self, job: Job) -> bool:
        """Whether some other visitor's job runs or waits."""
        with self.changed:
            return any(each.wanted.keys() - job.wanted.keys() for each in self._all())

    def running(self) -> list[Job]:
        with self.changed:
            return list(self._running)

    def visitors_waiting(self) -> int:
        with self.changed:
            return len(_load(self._all()))

    def _all(self) -> list[Job]:
        return list(self._jobs.values())

    def _let_go(self, visitor: str, jobs: list[Job]) -> None:
        for job in jobs:
            if job.wanted.pop(visitor, None) is not None:
                self.is_wanted(job)


def _load(jobs: list[Job]) -> Counter[str]:
    return Counter(visitor for job in jobs for visitor in job.wanted)


def _share(job: Job, load: Counter[str]) -> int:
    return min((load[visitor] for visitor in job.wanted), default=0)
