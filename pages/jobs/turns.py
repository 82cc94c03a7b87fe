"""Reruns build their pages one at a time.

They share one interpreter, so none ends sooner for running beside another. But each further thread
delays the one that sends messages, and those that have yet to send their colours.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Turns:
    """A turn that has lasted `lease` seconds passes on, so that a slow page holds up nobody."""

    def __init__(self, lease: float) -> None:
        self.lease = lease
        self._free = threading.Condition()
        self._holder: int | None = None
        self._since = 0.0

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
            self._holder, self._since = threading.get_ident(), time.monotonic()

    def _give(self) -> bool:
        with self._free:
            if held := self._holder == threading.get_ident():
                self._holder = None
                self._free.notify()
            return held


TURNS = Turns(lease=0.15)
