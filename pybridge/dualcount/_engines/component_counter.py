"""The core's component search, cube by cube."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from dualcount_core.counting.counter import Counter
from dualcount_core.counting.tally import Tally
from dualcount_core.meter import Meter
from dualcount_core.problem import SHOWN, Problem

from dualcount._base.numbers import product
from dualcount._long_counts.cubes import Bounds, Cube, CubeCounter, Frontier
from dualcount._preparation.problems import StoredProblem, store
from dualcount._preparation.scaling import cube_weight


class ComponentCounter(CubeCounter):
    engine = "components"

    def __init__(self, problem: Problem, switches: Mapping[str, bool], meter: Meter) -> None:
        self.problem = problem
        self.switches = switches
        self.meter = meter
        self._roles: bytes = problem.role_table()

    @classmethod
    def restore(cls, stored: Any, switches: Mapping[str, bool], meter: Meter) -> ComponentCounter:
        return cls(stored.problem(switches, meter), switches, meter)

    def stored(self) -> StoredProblem:
        return store(self.problem)

    def weight(self, cube: Cube) -> int:
        shown = [literal for literal in cube if self._roles[abs(literal)] == SHOWN]
        return cube_weight(shown, self._roles.count(SHOWN), self.problem.weights)

    def lift(self, count: int) -> int:
        lifted: int = product([count, *self.problem.factors]) << self.problem.doublings
        return lifted

    def open(self, memory: int) -> None:
        self._search: Any = Counter(self.problem, Tally(self.problem), memory)

    def close(self) -> None:
        self._search = None

    def steer(self, priorities: Sequence[float]) -> None:
        self._search.brancher.steer(priorities)

    def start(self, cube: Cube) -> None:
        self._search.start(cube)

    def advance(self, ticks: int) -> bool:
        ended: bool = self._search.advance(ticks)
        return ended

    def frontier(self) -> Frontier:
        search = self._search
        if search.value is not None:
            return Frontier(search.value, search.satisfiable, [])
        # Short counts never get here, and are spared this import.
        from dualcount_core.counting.frontier import frontier

        finished, cubes = frontier(search)
        return Frontier(finished, search.satisfiable, [*cubes])

    def bounds(self) -> Bounds:
        from dualcount_core.counting.frontier import bounds

        return bounds(self._search, self.problem.weights)

    def statistics(self) -> dict[str, int]:
        stats: dict[str, int] = self._search.statistics()
        return stats
