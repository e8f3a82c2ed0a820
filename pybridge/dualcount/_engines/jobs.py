"""A job is a prepared problem that can be counted cube by cube, stored, and sent to a worker."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from dualcount_core.meter import Meter

from dualcount._engines.result import Bounds

Cube = Sequence[int]
Stored = dict[str, Any]  # of JSON's types, with integers of any size and arrays of literals


class Frontier(NamedTuple):
    """The count is `finished` and the counts of the disjoint cubes. The largest comes first."""

    finished: int
    satisfiable: bool  # a model has been seen
    cubes: list[Cube]


class Searcher(Protocol):
    def steer(self, priorities: Sequence[float]) -> None: ...

    def start(self, cube: Cube) -> None: ...

    def advance(self, ticks: int) -> bool:
        """Search for about this much work. True once the frontier has no cubes."""

    def frontier(self) -> Frontier: ...

    def bounds(self) -> Bounds:
        """Of the cube that is being counted."""

    def statistics(self) -> dict[str, int]: ...


class Job(Protocol):
    switches: Mapping[str, bool]
    meter: Meter

    def searcher(self, memory: int) -> Searcher: ...

    def weight(self, cube: Cube) -> int:
        """At least the count under the cube, if no weight is negative."""

    def lift(self, value: int) -> int:
        """From this job's count to the formula's."""

    def stored(self) -> Stored: ...


class Lane:
    """Counts a list of cubes, the last one first, with one searcher and so with one cache."""

    def __init__(self, job: Job, memory: int) -> None:
        self.job = job
        self._searcher = job.searcher(memory)
        self.steer = self._searcher.steer
        self.statistics = self._searcher.statistics
        self.assign(Frontier(0, False, []))

    def assign(self, work: Frontier) -> None:
        self._finished, self._satisfiable = work.finished, work.satisfiable
        self._waiting = list(work.cubes)
        self._active: Cube | None = None

    def advance(self, ticks: int) -> bool:
        meter = self.job.meter
        end = meter.ticks + ticks
        while self._active is not None or (self._waiting and meter.ticks < end):
            if self._active is None:
                self._active = self._waiting.pop()
                self._searcher.start(self._active)
            if not self._searcher.advance(max(end - meter.ticks, 1)):
                return False
            value, satisfiable, _ = self._searcher.frontier()
            self._finished += value
            self._satisfiable |= satisfiable
            self._active = None
        return not self._waiting

    def frontier(self) -> Frontier:
        if self._active is None:
            return Frontier(self._finished, self._satisfiable, list(self._waiting))
        value, satisfiable, cubes = self._searcher.frontier()
        satisfiable |= self._satisfiable
        return Frontier(self._finished + value, satisfiable, self._waiting + cubes)

    def bounds(self) -> Bounds:
        lower, upper = (0, 0) if self._active is None else self._searcher.bounds()
        if self._active is not None:
            upper = min(upper, self.job.weight(self._active))
        upper += sum(map(self.job.weight, self._waiting))
        return self._finished + lower, self._finished + upper
