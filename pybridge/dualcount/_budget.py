"""Time and memory limits, and the one call through which long work honours them."""

from __future__ import annotations

import os
import resource
import sys
import time
from collections.abc import Callable
from typing import TypeVar

from dualcount_core.meter import Meter

from dualcount._errors import LimitReached

Answer = TypeVar("Answer")
_PAGE = os.sysconf("SC_PAGE_SIZE")
_SECONDS_BETWEEN_LOOKS = 0.02


def resident_bytes(process: int | None = None) -> int:
    """The memory a process holds. Where the system tells no more: this one's peak, or 0."""
    try:
        with open(f"/proc/{process or 'self'}/statm", "rb") as statm:
            return int(statm.read().split()[1]) * _PAGE
    except OSError:
        if process:
            return 0
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else peak * 1024


def unlimited_meter() -> Meter:
    """For work whose limits someone else watches. Its polls still let Ctrl-C through."""
    return Meter(lambda: None)


class Pace:
    """Holds a recurring chore to one part in `parts` of the time, with `pause` seconds between."""

    def __init__(self, parts: int, pause: float = 0, delay: float = 0) -> None:
        self._parts = parts
        self._pause = pause
        self._next = time.monotonic() + delay

    def run_if_due(self, chore: Callable[[], Answer]) -> Answer | None:
        start = time.monotonic()
        if start < self._next:
            return None
        answer = chore()
        self._next = start + max(self._pause, self._parts * (time.monotonic() - start))
        return answer


class Budget:
    """What one call may spend. Every long loop, compiled or not, calls `poll` often.

    Running Python code in `poll` is also what lets Ctrl-C and SIGTERM through. Memory counts from
    the budget's creation, so that a large Python session can still make small counts.
    """

    def __init__(
        self,
        timeout: float | None = None,
        memory: int | None = None,
        observer: Callable[[Budget], None] | None = None,
    ) -> None:
        self.started = time.monotonic()
        self.timeout = timeout
        self.memory = memory or os.sysconf("SC_PHYS_PAGES") * _PAGE // 2
        # What a progress display shows; whoever is working keeps these current.
        self.phase = "reading"
        self.statistics: Callable[[], dict[str, int]] = dict
        self.bounds: Callable[[], str] = str
        self._observer = observer
        self._resident_at_start = resident_bytes()
        self._next_look = self.started

    def meter(self) -> Meter:
        """A new work counter, through which compiled code polls this budget."""
        return Meter(self.poll)

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def memory_left(self) -> int:
        return self.memory - (resident_bytes() - self._resident_at_start)

    def poll(self) -> None:
        """Raise LimitReached if time or memory has run out."""
        now = time.monotonic()
        if self.timeout is not None and now - self.started >= self.timeout:
            raise LimitReached(f"the time limit of {self.timeout:g} s was reached")
        if now >= self._next_look:
            self._next_look = now + _SECONDS_BETWEEN_LOOKS
            self.reserve(0)
            if self._observer is not None:
                self._observer(self)

    def reserve(self, size: int) -> None:
        """Raise LimitReached unless `size` more bytes fit."""
        if size > self.memory_left():
            raise LimitReached(f"the memory limit of {self.memory / 2**20:.4g} MiB was reached")
