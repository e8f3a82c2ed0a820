"""Counts work, so that budgets repeat from run to run, and polls for limits and signals."""

from collections.abc import Callable

import cython

TICKS_BETWEEN_POLLS = cython.declare(cython.int, 200_000)


class Meter:
    def __init__(self, poll: Callable[[], None]) -> None:
        self.ticks = 0
        self.next_poll = 0
        self.poll = poll

    def add(self, ticks: int) -> None:
        """Count work that another process did."""
        self.ticks += ticks

    def call_poll(self) -> cython.int:
        self.next_poll = self.ticks + TICKS_BETWEEN_POLLS
        self.poll()
        return 0
