"""Dual or chronological search as a job."""

from __future__ import annotations

from array import array
from collections.abc import Mapping, Sequence
from typing import Any

from dualcount_core.calculi.search import RELEVANT
from dualcount_core.meter import Meter

from dualcount._engines.jobs import Cube, Frontier, Stored
from dualcount._engines.methods import Method
from dualcount._engines.pairs import Pair
from dualcount._engines.result import Bounds
from dualcount._engines.scaling import cube_weight


class PairJob:
    def __init__(
        self, pair: Pair, method: Method, switches: Mapping[str, bool], meter: Meter
    ) -> None:
        self.pair = pair
        self.method = method
        self.switches = switches
        self.meter = meter

    @classmethod
    def restore(cls, stored: Stored, switches: Mapping[str, bool], meter: Meter) -> PairJob:
        weights = {variable: (a, b) for variable, a, b in stored["weights"]}
        kinds = bytes(stored["kinds"])
        pair = Pair(kinds, stored["primal"], stored["dual"], weights, stored["factor"])
        return cls(pair, Method(stored["engine"], stored["flags"]), switches, meter)

    def stored(self) -> Stored:
        return self.pair._asdict() | {
            "engine": self.method.name,
            "flags": dict(self.method.flags),
            "kinds": list(self.pair.kinds),
            "weights": [[variable, *pair] for variable, pair in self.pair.weights.items()],
        }

    def searcher(self, memory: int) -> _PairSearcher:
        return _PairSearcher(self)

    def weight(self, cube: Cube) -> int:
        return cube_weight(cube, self.pair.kinds.count(RELEVANT), self.pair.weights)

    def lift(self, value: int) -> int:
        return value * self.pair.factor


class _PairSearcher:
    """A cube is a unit clause of P for each literal. N is still the negation under them."""

    def __init__(self, job: PairJob) -> None:
        self._job = job
        self._cube: Cube = ()
        self._search: Any = None
        self._earlier: dict[str, int] = {}

    def steer(self, priorities: Sequence[float]) -> None:
        raise NotImplementedError("these searches choose by the clauses alone")

    def start(self, cube: Cube) -> None:
        job = self._job
        units = array("i", [entry for literal in cube for entry in (literal, 0)])
        self._earlier, self._search, self._cube = self.statistics(), None, cube
        pair = job.pair._replace(primal=job.pair.primal + units)
        self._search = job.method.search(pair, job.meter, job.switches)

    def advance(self, ticks: int) -> bool:
        ended: bool = self._search.advance(ticks)
        return ended

    def frontier(self) -> Frontier:
        search = self._search
        if search.ended:
            return Frontier(search.value(), search.cubes > 0, [])
        path = search.path()
        if path is None:
            return Frontier(0, search.cubes > 0, [self._cube])
        trail = [literal for literal, _ in path]
        cubes: list[Cube] = [
            [*trail[:index], -literal] for index, (literal, is_open) in enumerate(path) if is_open
        ]
        return Frontier(search.value(), search.cubes > 0, [*cubes, trail])

    def bounds(self) -> Bounds:
        found, path = self._search.value(), self._search.path()
        if path is None:
            return found, self._job.weight(self._cube)
        weights = self._job.pair.weights
        on_path = {abs(literal) for literal, _ in path}
        others = {variable: pair for variable, pair in weights.items() if variable not in on_path}
        free = self._job.pair.kinds.count(RELEVANT) - len(path)
        pending = whole = cube_weight((), free, others)
        for literal, is_open in reversed(path):
            pair = weights.get(abs(literal), (1, 1))
            pending = pair[literal < 0] * pending + is_open * pair[literal > 0] * whole
            whole *= sum(pair)
        return found, found + pending

    def statistics(self) -> dict[str, int]:
        own = self._search.statistics() if self._search else {}
        return self._earlier | {key: n + self._earlier.get(key, 0) for key, n in own.items()}
