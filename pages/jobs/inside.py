"""What runs inside a worker process. It imports nothing of the dashboard, so that it starts fast.

The pipe carries a stop in, and out a series of (kind, content): "began", any number of
"partial", and then one of "done", "refused", "exhausted" and "failed".
"""

import ctypes
import gc
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from concurrent.futures import Executor
from contextlib import ExitStack, suppress
from multiprocessing import Pipe
from typing import Any

import cloudpickle
import loky

from solver.model.errors import SensorLabError

_REPORT_EVERY = 0.25
# The server unpickles each partial result with every other thread held, so large ones come rarely.
_BYTES_A_SECOND, _LONGEST_PAUSE = 100_000, 4.0
_PR_SET_PDEATHSIG = 1


def pickled(value: Any) -> bytes:
    """Another thread may add a cached property to an object while it is being written."""
    for _ in range(5):
        with suppress(RuntimeError):
            return bytes(cloudpickle.dumps(value))
    return bytes(cloudpickle.dumps(value))


class _Run:
    """One job's line to the server."""

    def __init__(self, pipe: Any, number: int, cores: int) -> None:
        self.pipe, self.number, self.cores = pipe, number, cores
        self.cleanup, self.lock = ExitStack(), threading.Lock()
        self.unsent: Any = None
        self.sent = 0.0

    def report(self, partial: Any) -> bool:
        self.unsent = partial
        self.flush()
        return _stopped == self.number

    def flush(self) -> None:
        with self.lock:
            if self.unsent is not None and time.monotonic() > self.sent + _REPORT_EVERY:
                partial, self.unsent = self.unsent, None
                self.pipe.send(("partial", content := pickled(partial)))
                self.sent = time.monotonic() + min(len(content) / _BYTES_A_SECOND, _LONGEST_PAUSE)

    def send(self, kind: str, content: Any = None) -> None:
        with self.lock:
            self.unsent = None
            self.pipe.send((kind, content))


_pipe: Any = None
_run: _Run | None = None
_stopped = -1


def begin(pipe: Any) -> None:
    """Tie this process's life to the other end of the pipe."""
    global _pipe
    _pipe = pipe
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server.
    if sys.platform == "linux":
        # The listener needs Python's lock, which one call to LAPACK can hold for many seconds.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    threading.Thread(target=_listen, daemon=True).start()
    gc.freeze()


def _listen() -> None:
    global _stopped
    with suppress(EOFError, OSError):
        while True:
            if _pipe.poll(_REPORT_EVERY):
                _stopped = _pipe.recv()
            elif run := _run:
                with suppress(Exception):  # The work's own next report meets the same fault.
                    run.flush()
    os._exit(0)


def perform(work: bytes, number: int, cores: int) -> None:
    """In a thread of its own, which takes a lowered priority with it when it ends."""
    thread = threading.Thread(target=_perform, args=(work, number, cores))
    thread.start()
    thread.join()


def _perform(work: bytes, number: int, cores: int) -> None:
    global _run
    _run = run = _Run(_pipe, number, cores)
    try:
        with run.cleanup:
            function = pickle.loads(work)
            run.send("began")
            result = function(run.report)
        run.send("done", pickled(result))
    except SensorLabError as error:
        run.send("refused", str(error))
    except MemoryError:
        run.send("exhausted")
    except BaseException:
        run.send("failed", traceback.format_exc())
    _run = None


def spare_cores() -> Executor | None:
    """For work that can be split: a pool that ends with the job, if cores were idle as it began."""
    if _run is None or _run.cores < 2:
        return None
    far, near = Pipe(duplex=False)
    pool: Any = loky.ProcessPoolExecutor(_run.cores, initializer=begin, initargs=(far,))
    # Last first: the helpers end as their pipe closes. loky's own kill trips on cancelled tasks.
    for close in (far.close, pool.shutdown, near.close):
        _run.cleanup.callback(close)
    return pool
