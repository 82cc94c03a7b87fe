"""Reruns build their pages one at a time.

They share one interpreter, so none ends sooner for running beside another. But each further thread
delays the one that sends messages, and those that have yet to send their colours.
"""

import asyncio
import threading
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress

_RUN = 0.025  # Seconds of turns after which the sender may catch up.
_PROBE, _IDLE_SHARE, _MAX_PROBES = 0.002, 0.2, 20


class Turns:
    """A turn that has lasted `lease` seconds passes on, so that a slow page holds up nobody.

    `sender` is the server's event loop. It needs the interpreter several times for each message,
    so beside turns that follow without a break it falls behind, and all colours wait in its queue.
    """

    def __init__(self, lease: float) -> None:
        self.lease = lease
        self.sender: asyncio.AbstractEventLoop | None = None
        self._free = threading.Condition()
        self._holder: int | None = None
        self._since = self._run = 0.0

    @contextmanager
    def turn(self) -> Iterator[None]:
        self._take()
        try:
            yield
        finally:
            self._give()

    @contextmanager
    def stepping_aside(self) -> Iterator[None]:
        """For a wait within a turn."""
        held = self._give()
        yield
        if held:
            self._take()

    def _take(self) -> None:
        with self._free:
            while self._holder and (left := self._since + self.lease - time.monotonic()) > 0:
                self._free.wait(left)
            now = time.monotonic()
            if not self._holder and now > self._since + _RUN:
                self._run = 0.0
            self._holder, self._since = threading.get_ident(), now
            if behind := self._run > _RUN:
                self._run = 0.0
        if behind and self.sender:
            with suppress(RuntimeError, TimeoutError, CancelledError):  # The server is stopping.
                asyncio.run_coroutine_threadsafe(_caught_up(), self.sender).result(self.lease)
            self._since = time.monotonic()

    def _give(self) -> bool:
        with self._free:
            if held := self._holder == threading.get_ident():
                now = time.monotonic()
                self._holder, self._run, self._since = None, self._run + now - self._since, now
                self._free.notify()
            return held


async def _caught_up() -> None:
    """Returns once the loop has had next to nothing to do for a moment, or has had long enough."""
    for _ in range(_MAX_PROBES):
        before = time.thread_time()
        await asyncio.sleep(_PROBE)
        if time.thread_time() - before < _IDLE_SHARE * _PROBE:
            return


TURNS = Turns(lease=0.15)
