"""A second process for dense work on a large network, which nothing else could interrupt."""

import ctypes
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import IO, Any, TypeVar, cast

from solver.kalman.actual import Filters
from solver.model.errors import LimitError
from solver.model.instance import Instance

T = TypeVar("T")

_END_WITH_PARENT = 1  # PR_SET_PDEATHSIG


class DenseProcess:
    """Holds one instance's `Filters`. It starts on first use, and again after `close`."""

    def __init__(self, inst: Instance) -> None:
        self._inst = inst
        self._process: subprocess.Popen[bytes] | None = None

    def call(self, tick: Callable[[], None], work: Callable[..., T], *arguments: Any) -> T:
        """`work(filters, *arguments)`. If `tick` raises meanwhile, the process is killed."""
        messages: list[object] = [(work, arguments)]
        if self._process is None:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(path or "." for path in sys.path)},
            )
            messages.insert(0, self._inst)
        with ThreadPoolExecutor(1) as courier:
            reply = courier.submit(_exchange, self._process, messages)
            try:
                while not wait([reply], timeout=0.02).done:
                    tick()
                result = reply.result()
            except BaseException:
                self.close()
                raise
        if isinstance(result, Exception):
            raise result
        return cast(T, result)

    def close(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with suppress(OSError), process:
                process.kill()


def _exchange(process: "subprocess.Popen[bytes]", messages: list[object]) -> object:
    assert process.stdin and process.stdout
    try:
        for message in messages:
            _send(message, process.stdin)
        return pickle.load(process.stdout)
    except (EOFError, OSError, pickle.UnpicklingError):
        raise LimitError("The dense solver's process ended, perhaps for want of memory.") from None


def _send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def serve() -> None:
    """Answer calls until the parent closes the pipe."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_END_WITH_PARENT, signal.SIGKILL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # LAPACK prints its complaints.
    with suppress(EOFError, BrokenPipeError):
        filters = Filters(pickle.load(sys.stdin.buffer))
        while True:
            work, arguments = pickle.load(sys.stdin.buffer)
            try:
                result = work(filters, *arguments)
            except Exception as error:
                result = error
            _send(result, replies)
