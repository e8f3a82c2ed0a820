"""The component counter as a job."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from dualcount_core.counting.counter import Counter
from dualcount_core.counting.tally import Tally
from dualcount_core.meter import Meter
from dualcount_core.problem import HIDDEN, SHOWN, Problem

from dualcount._engines.jobs import Cube, Frontier, Stored
from dualcount._engines.result import Bounds
from dualcount._engines.scaling import cube_weight
from dualcount._numbers import product

_SMALLEST_PART = 20  # smaller ones are counted together


class ComponentJob:
    """Every variable of the problem is in a clause, so that storing it keeps their numbers."""

    def __init__(self, problem: Problem, switches: Mapping[str, bool], meter: Meter) -> None:
        self.problem = problem
        self.switches = switches
        self.meter = meter
        self._factors: list[int] = problem.factors
        self._doublings: int = problem.doublings
        self._roles: bytes = problem.role_table()

    @classmethod
    def restore(cls, stored: Stored, switches: Mapping[str, bool], meter: Meter) -> ComponentJob:
        weights = {variable: (a, b) for variable, a, b in stored["weights"]}
        problem = Problem(stored["clauses"], bytes(stored["roles"]), weights, meter, switches)
        job = cls(problem, switches, meter)
        job._factors, job._doublings = stored["factors"], stored["doublings"]
        return job

    def stored(self) -> Stored:
        return {
            "engine": "components",
            "clauses": self.problem.literals(),
            "roles": list(self._roles),
            "weights": [[variable, *pair] for variable, pair in self.problem.weights.items()],
            "factors": self._factors,
            "doublings": self._doublings,
        }

    def parts(self) -> list[Stored]:
        """Stored jobs that share no variable, whose counts multiply to this one's."""
        from dualcount_core.counting.parts import connected_parts

        whole = self.stored()
        weights = self.problem.weights
        parts: list[Stored] = []
        for variables, clauses in connected_parts(self.problem, _SMALLEST_PART):
            numbered = list(enumerate(variables, 1))
            own = {
                "clauses": clauses,
                "roles": [HIDDEN, *(self._roles[variable] for variable in variables)],
                "weights": [[new, *weights[old]] for new, old in numbered if old in weights],
            }
            parts.append(whole | own | ({"factors": [], "doublings": 0} if parts else {}))
        return parts

    def searcher(self, memory: int) -> _ComponentSearcher:
        return _ComponentSearcher(self.problem, memory)

    def weight(self, cube: Cube) -> int:
        shown = [literal for literal in cube if self._roles[abs(literal)] == SHOWN]
        return cube_weight(shown, self._roles.count(SHOWN), self.problem.weights)

    def lift(self, value: int) -> int:
        return product([value, *self._factors]) << self._doublings


class _ComponentSearcher:
    def __init__(self, problem: Problem, memory: int) -> None:
        self._weights = problem.weights
        self._counter = Counter(problem, Tally(problem), memory)

    def steer(self, priorities: Sequence[float]) -> None:
        self._counter.brancher.steer(priorities)

    def start(self, cube: Cube) -> None:
        self._counter.start(cube)

    def advance(self, ticks: int) -> bool:
        ended: bool = self._counter.advance(ticks)
        return ended

    def frontier(self) -> Frontier:
        counter = self._counter
        if counter.value is not None:
            return Frontier(counter.value, counter.satisfiable, [])
        # Short counts never get here, and are spared this import.
        from dualcount_core.counting.frontier import frontier

        finished, cubes = frontier(counter)
        return Frontier(finished, counter.satisfiable, [*cubes])

    def bounds(self) -> Bounds:
        from dualcount_core.counting.frontier import bounds

        return bounds(self._counter, self._weights)

    def statistics(self) -> dict[str, int]:
        stats: dict[str, int] = self._counter.statistics()
        return stats
