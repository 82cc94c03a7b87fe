"""Worker processes, as the server sees them.

Each is a loky pool of one: a pool is broken by the death of any of its processes, and ending
the process is the only sure way to end a job.
"""

import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from contextlib import suppress
from multiprocessing import Pipe
from typing import Any

import loky
import psutil

from pages.jobs import inside

_THREADS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")

_LOWEST = 19


class Died(Exception):
    """The process is gone."""


class Worker:
    """Start it from a thread that outlives it: Linux ends it with that thread."""

    def __init__(self) -> None:
        self._pipe, far = Pipe()
        self._pool = loky.ProcessPoolExecutor(
            1, initializer=inside.begin, initargs=(far,), env=dict.fromkeys(_THREADS, "1")
        )
        self._number = 0
        self.lowered = self.busy = False
        try:
            self._process = psutil.Process(self._pool.submit(os.getpid).result())
            self._lasting = self._threads()
            self._priority = self._process.nice()
        except (BrokenExecutor, psutil.Error) as error:
            raise Died from error
        finally:
            far.close()
        self._family = [self._process]

    def start(self, work: bytes, cores: int) -> None:
        self._number += 1
        self.busy = True
        try:
            self._pool.submit(inside.perform, work, self._number, cores)
        except RuntimeError as error:
            raise Died from error

    def news(self, timeout: float) -> tuple[str, Any]:
        """The next message, or ("", None) if there was none in time."""
        try:
            return self._pipe.recv() if self._pipe.poll(timeout) else ("", None)
        except (EOFError, OSError) as error:
            raise Died from error

    def ask_to_stop(self) -> None:
        with suppress(OSError):
            self._pipe.send(self._number)

    def find_helpers(self) -> None:
        """Processes that the work has started count as its own. Finding them takes milliseconds."""
        with suppress(psutil.Error):
            self._family = [self._process, *self._process.children(recursive=True)]

    def seconds(self) -> float:
        """Processor time so far."""
        return sum(self._each(lambda process: sum(process.cpu_times()[:2])))

    def memory(self) -> int:
        """Bytes in use, without the shared libraries where the system tells them apart."""
        usage = self._each(lambda process: process.memory_info())
        return sum(used.rss - getattr(used, "shared", 0) for used in usage)

    def lower(self, *, for_good: bool) -> None:
        """Let the job give way to quick ones and to the server.

        On Linux a priority belongs to a thread, and each job has a new one. Windows can raise a
        process again. Elsewhere it costs the worker, and is done only if it may be `for_good`.
        """
        if not (for_good or sys.platform in ("linux", "win32")):
            return
        self.lowered = True
        self.find_helpers()
        if sys.platform == "linux":
            helpers = [helper.pid for helper in self._family[1:]]
            for thread in (*self._threads() - self._lasting, *helpers):
                with suppress(psutil.Error, OSError):
                    psutil.Process(thread).nice(_LOWEST)
                    # A core that runs only such threads counts as free when the server wakes.
                    os.sched_setscheduler(thread, os.SCHED_IDLE, os.sched_param(0))
        else:
            level = psutil.IDLE_PRIORITY_CLASS if sys.platform == "win32" else _LOWEST
            self._each(lambda process: process.nice(level))

    def restore(self) -> bool:
        """The job is over. Says whether the next one would run at full priority."""
        lowered, self.lowered, self.busy = self.lowered, False, False
        self._family = [self._process]
        if not lowered or sys.platform == "linux":
            return True
        return bool(self._each(lambda process: process.nice(self._priority)))

    def kill(self) -> None:
        self.find_helpers()
        self._each(psutil.Process.kill)

    def close(self) -> None:
        self.kill()
        self._pool.shutdown(kill_workers=True)
        self._pipe.close()

    def _threads(self) -> set[int]:
        with suppress(psutil.Error):
            return {thread.id for thread in self._process.threads()}
        return set()

    def _each(self, act: Callable[[psutil.Process], Any]) -> list[Any]:
        results = []
        for process in self._family:
            with suppress(psutil.Error):
                results.append(act(process))
        return results


class Memory:
    """The bytes that each worker held when it was last measured, and the cap on their sum."""

    def __init__(self, cap: int) -> None:
        self.cap = cap
        self._used: dict[Worker, int] = {}
        self._lock = threading.Lock()

    def measure(self, worker: Worker) -> int:
        used = worker.memory()
        with self._lock:
            self._used[worker] = used
        return used

    def forget(self, worker: Worker) -> None:
        with self._lock:
            del self._used[worker]

    def workers(self) -> list[Worker]:
        with self._lock:
            return list(self._used)

    def is_short(self) -> bool:
        with self._lock:
            return sum(self._used.values()) > self.cap

    def is_hog(self, worker: Worker) -> bool:
        """Whether memory is short, and of all that have a job this worker holds the most."""
        with self._lock:
            most = max(used for each, used in self._used.items() if each.busy)
            largest = self._used[worker] == most
        return largest and self.is_short()
