"""One worker process, as the server sees it.

Each is a loky pool of one: a pool is broken by the death of any of its processes, and ending
the process is the only sure way to end a job.
"""

import os
import sys
from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from contextlib import suppress
from multiprocessing import Pipe
from typing import Any

import loky
import psutil

from pages.jobs import inside

_THREADS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")

# An eighth of a quick job's share. Any less, and another busy program would starve it.
_LOW = 10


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
        self.lowered = False
        try:
            self._process = psutil.Process(self._pool.submit(os.getpid).result())
        except (BrokenExecutor, psutil.Error) as error:
            raise Died from error
        finally:
            far.close()
        self._family = [self._process]

    def start(self, work: bytes, cores: int) -> None:
        self._number += 1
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

    def lower(self) -> None:
        """Give way to quick jobs and to the server. Only an administrator could undo it."""
        self.lowered = True
        self.find_helpers()
        if sys.platform == "win32":
            level = psutil.BELOW_NORMAL_PRIORITY_CLASS
        else:
            level = min(psutil.Process().nice() + _LOW, 19)
        self._each(lambda process: process.nice(level))

    def kill(self) -> None:
        self.find_helpers()
        self._each(psutil.Process.kill)

    def close(self) -> None:
        self.kill()
        self._pool.shutdown(kill_workers=True)
        self._pipe.close()

    def _each(self, act: Callable[[psutil.Process], Any]) -> list[Any]:
        results = []
        for process in self._family:
            with suppress(psutil.Error):
                results.append(act(process))
        return results
