"""Who wants which job, and whose turn it is. Visitors who ask for the same thing share one job.

Nobody knows beforehand how long a job will take. So each starts as a quick one, and if it turns
out long it stops counting against the few places for quick ones. A visitor who has just had a long
job is likely to ask for more, so theirs start as long ones while there is room.
"""

import math
import threading
import time
from collections import Counter
from collections.abc import Collection, Hashable
from typing import Any

from cachetools import TTLCache

from pages.jobs import store
from pages.jobs.job import Job, State

_HEAVY_FOR = 5.0  # Seconds.


class Board:
    def __init__(self, quick_places: int, long_places: int) -> None:
        self.quick_places, self.long_places = quick_places, long_places
        self.places = quick_places + long_places
        self.lock = threading.RLock()
        self._heavy: TTLCache[str, bool] = TTLCache(10_000, _HEAVY_FOR)
        self._jobs: dict[Hashable, Job] = {}
        self._running: list[Job] = []

    def join(self, visitor: str, key: Hashable, new: Job | None = None) -> Job | State[Any] | None:
        """The known result, or else the job under way, or else `new`, which joins the queue."""
        with self.lock:
            if (known := store.find(key)) is not None:
                return known
            if (job := self._jobs.get(key, new)) is None:
                return None
            if job.lane == "study" and visitor not in job.wanted:
                self._let_go(visitor, [each for each in self._all() if each.lane == "study"])
            job.wanted[visitor] = math.inf
            if job is new:
                self._jobs[key] = job
            return job

    def let_go(self, visitor: str, key: Hashable) -> Job | None:
        with self.lock:
            if job := self._jobs.get(key):
                self._let_go(visitor, [job])
            return job

    def keep_only(self, visitor: str, keys: Collection[Hashable]) -> None:
        """A study outlives a visit to another page, and no rerun asks for an awaited job."""
        with self.lock:
            asked = [job for job in self._all() if job.lane != "study" and not job.awaited]
            self._let_go(visitor, [job for job in asked if job.key not in keys])

    def set_present(self, visitor: str, present: bool) -> None:
        with self.lock:
            for job in self._all():
                if visitor in job.wanted:
                    job.wanted[visitor] = (
                        math.inf if present else time.monotonic() + job.rules.grace
                    )

    def is_wanted(self, job: Job) -> bool:
        """Once false it stays so: whoever asks next gets a new job."""
        with self.lock:
            now = time.monotonic()
            if self._jobs.get(job.key) is job and max(job.wanted.values(), default=0) < now:
                del self._jobs[job.key]
                if job.started is None:
                    job.work = b""
                    job.ended.set()
            return self._jobs.get(job.key) is job

    def next_job(self, *, last_worker: bool = False) -> Job | None:
        """Of those that have a place: the visitor with the least under way, then the oldest.

        On a busy server, the `last_worker` is kept for a job that may be quick.
        """
        with self.lock:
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
                    and not (last_worker and self._running and self._can_wait(job))
                ),
                key=lambda job: (_share(job, load), job.asked + job.rules.delay),
                default=None,
            )

    def begin(self, job: Job) -> None:
        with self.lock:
            job.started, job.displaced = time.monotonic(), False
            self._running.append(job)
            if all(map(self.is_heavy, job.wanted)):
                self.offer_long_place(job)

    def offer_long_place(self, job: Job) -> None:
        with self.lock:
            job.long = job.long or len(self._in_long_places()) < self.long_places

    def mark_long(self, job: Job) -> None:
        """With no place left, the visitor who holds the most gives up their latest for now."""
        with self.lock:
            job.long = True
            if job.lane != "study":  # It goes on behind pages whose own work is quick.
                self._heavy.update(dict.fromkeys(job.wanted, True))
            if len(held := self._in_long_places()) > self.long_places:
                load = _load(held)
                max(held, key=lambda each: (_share(each, load), each.started)).displaced = True

    def is_heavy(self, visitor: str) -> bool:
        """Whether a job of theirs has had to be marked long in the last few seconds."""
        with self.lock:
            return visitor in self._heavy

    def put_back(self, job: Job) -> None:
        with self.lock:
            self._running.remove(job)
            job.started = None

    def end(self, job: Job, final: State[Any] | None, size: int = 0) -> None:
        """A result or a refusal holds for everyone. A failure is only told to those waiting."""
        with self.lock:
            if job in self._running:
                self._running.remove(job)
            if self._jobs.get(job.key) is job:
                del self._jobs[job.key]
                job.final = final
                if final and not final.stopped and job.kept:
                    store.keep(job.key, final, size)
            job.work, job.partial = b"", None if job.final else job.partial
        job.ended.set()

    def has_rivals(self, job: Job) -> bool:
        """Whether some other visitor's job runs or waits."""
        with self.lock:
            return any(each.wanted.keys() - job.wanted.keys() for each in self._all())

    def running(self) -> list[Job]:
        with self.lock:
            return list(self._running)

    def visitors_waiting(self) -> int:
        """Those with a job, or with a long one just behind them."""
        with self.lock:
            return len({*_load(self._all()), *self._heavy})

    def _all(self) -> list[Job]:
        return list(self._jobs.values())

    def _can_wait(self, job: Job) -> bool:
        return (job.long or all(map(self.is_heavy, job.wanted))) and self.has_rivals(job)

    def _in_long_places(self) -> list[Job]:
        return [job for job in self._running if job.long and not job.displaced]

    def _let_go(self, visitor: str, jobs: list[Job]) -> None:
        for job in jobs:
            if job.wanted.pop(visitor, None) is not None:
                self.is_wanted(job)


def _load(jobs: list[Job]) -> Counter[str]:
    return Counter(visitor for job in jobs for visitor in job.wanted)


def _share(job: Job, load: Counter[str]) -> int:
    return min((load[visitor] for visitor in job.wanted), default=0)
