"""The core's searches on a Problem, cube by cube."""

from __future__ import annotations

from array import array
from collections.abc import Mapping, Sequence
from typing import Any

from dualcount_core import bitsets
from dualcount_core.counting.counter import Counter
from dualcount_core.counting.tally import Tally
from dualcount_core.meter import Meter
from dualcount_core.problem import SHOWN, Problem

from dualcount._base.numbers import product
from dualcount._long_counts.cubes import Bounds, Cube, CubeCounter, Frontier
from dualcount._preparation.problems import StoredProblem, store
from dualcount._preparation.scaling import cube_weight

_MANY_MODELS = 1e38  # beyond this the core's estimate is infinite


class ProblemCounter(CubeCounter):
    engine = "components"
    _search: Any = None

    def __init__(self, problem: Problem, switches: Mapping[str, bool], meter: Meter) -> None:
        self.problem = problem
        self.switches = switches
        self.meter = meter
        self._roles: bytes = problem.role_table()

    @classmethod
    def restore(cls, stored: Any, switches: Mapping[str, bool], meter: Meter) -> ProblemCounter:
        return cls(stored.problem(switches, meter), switches, meter)

    @staticmethod
    def accepts(problem: Problem) -> bool:
        return True

    def stored(self) -> StoredProblem:
        self.share_model()
        return store(self.problem)

    def share_model(self) -> None:
        """So that the next solver on this problem need not find one again."""
        if solver := getattr(self._search, "solver", None):
            self.problem.remember_model(solver)

    def lemmas(self) -> array[int]:
        """The clauses that its solver has learned, if it has one."""
        from dualcount_core.kernel.lemmas import lemmas_of

        solver = getattr(self._search, "solver", None)
        return lemmas_of(solver) if solver else array("i")

    def learn(self, lemmas: array[int]) -> None:
        """Before its first start."""
        from dualcount_core.kernel.lemmas import teach

        if solver := getattr(self._search, "solver", None):
            teach(solver, lemmas)

    def weight(self, cube: Cube) -> int:
        shown = [literal for literal in cube if self._roles[abs(literal)] == SHOWN]
        return cube_weight(shown, self._roles.count(SHOWN), self.problem.weights)

    def lift(self, count: int) -> int:
        lifted: int = product([count, *self.problem.factors]) << self.problem.doublings
        return lifted

    def close(self) -> None:
        self._search = None

    def start(self, cube: Cube) -> None:
        self._cube = cube
        self._search.start(cube)

    def advance(self, ticks: int) -> bool:
        ended: bool = self._search.advance(ticks)
        return ended

    def frontier(self) -> Frontier:
        search = self._search
        finished, cubes = self._paused() if search.value is None else (search.value, [])
        return Frontier(finished, search.satisfiable, [*cubes])

    def models(self) -> float:
        """A rough measure of its progress."""
        models: float = self._search.models()
        return min(models, _MANY_MODELS)

    def statistics(self) -> dict[str, int]:
        stats: dict[str, int] = self._search.statistics()
        return stats

    def steer(self, priorities: Sequence[float]) -> None:
        """Only the component search follows a decomposition."""

    def bounds(self) -> Bounds:
        return self._paused()[0], self.weight(self._cube)

    def _paused(self) -> tuple[int, list[list[int]]]:
        paused: tuple[int, list[list[int]]] = self._search.frontier()
        return paused


class ComponentCounter(ProblemCounter):
    def open(self, memory: int) -> None:
        tally = Tally(self.problem)
        self._search = Counter(self.problem, tally, memory)
        if self.switches["bitsets"]:
            small = bitsets.load("small", self.switches["vectors"])
            self._search.shortcut = small.SmallCounter(tally)

    def steer(self, priorities: Sequence[float]) -> None:
        self._search.brancher.steer(priorities)

    def bounds(self) -> Bounds:
        from dualcount_core.counting.frontier import bounds

        return bounds(self._search, self.problem.weights)

    def _paused(self) -> tuple[int, list[list[int]]]:
        # Short counts never get here, and are spared this import.
        from dualcount_core.counting.frontier import frontier

        return frontier(self._search)


class EnumeratingCounter(ProblemCounter):
    def open(self, memory: int) -> None:
        from dualcount_core.counting.enumerator import Enumerator

        self._search = Enumerator(self.problem)


class DpllCounter(ProblemCounter):
    def open(self, memory: int) -> None:
        self._search = bitsets.load("dpll", self.switches["vectors"]).Dpll(self.problem)


class DomainCounter(ProblemCounter):
    @staticmethod
    def accepts(problem: Problem) -> bool:
        return bool(grouping(problem).fits)

    def open(self, memory: int) -> None:
        forward = bitsets.load("forward", self.switches["vectors"])
        self._search = forward.ForwardChecker(grouping(self.problem))


def grouping(problem: Problem) -> Any:
    from dualcount_core.domains.grouping import Grouping

    return Grouping(problem)
