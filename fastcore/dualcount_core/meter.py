# distutils: extra_compile_args = -O1
"""Counts work, so that budgets repeat from run to run, and polls for limits and signals."""

from collections.abc import Callable

import cython

TICKS_BETWEEN_POLLS = cython.declare(cython.int, 200_000)
LARGE_ALLOCATION = cython.declare(cython.size_t, 1 << 20)


class Meter:
    def __init__(
        self, poll: Callable[[], None], check_room: Callable[[int], None] | None = None
    ) -> None:
        self.ticks = 0
        self.next_poll = 0
        self.poll = poll
        self.check_room = check_room

    def add(self, ticks: int) -> None:
        """Count work that another process did."""
        self.ticks += ticks

    def call_poll(self) -> cython.int:
        self.next_poll = self.ticks + TICKS_BETWEEN_POLLS
        self.poll()
        return 0

    def reserve(self, size: cython.size_t) -> cython.int:
        """Call this before taking many bytes at once: a poll would notice them too late."""
        if size >= LARGE_ALLOCATION and self.check_room is not None:
            self.check_room(size)
        return 0
