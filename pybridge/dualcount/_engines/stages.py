"""Effort in stages: count at once, and buy preparation only as the search proves hard."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from dualcount_core.counting.counter import Counter
from dualcount_core.counting.tally import Tally
from dualcount_core.meter import Meter
from dualcount_core.problem import HIDDEN, Problem

from dualcount._budget import Budget
from dualcount._numbers import product

if TYPE_CHECKING:
    from dualcount._engines.decomposition import Decomposition

# In the meter's ticks, of which a core does some 300 million a second.
_FIRST_SEARCH = 20_000_000
_SIMPLIFICATION_STEP = 100_000_000
_FIRST_ROUND = 12_000_000
_TICKS_PER_LITERAL = 2000  # more for each round: on a large problem, decomposing again is dear
_SLICE = 30_000_000
_ROUND_GROWTH = 6
_TABLES_PER_SEARCH = 8  # tables may cost this many times the search that is tried before them
_LONGEST_CLIQUE = 40
_TABLE_WIDTH = 36
_MANY_VARIABLES = 20_000


class Outcome(NamedTuple):
    value: int  # under the scaled weights
    satisfiable: bool
    stats: dict[str, int]


# A search yields whenever a rival may have a turn.
Search = Generator[None, None, Outcome]


class Stages:
    """The count of one problem. `share` is its part of the memory that is left."""

    def __init__(
        self,
        problem: Problem,
        switches: Mapping[str, bool],
        budget: Budget,
        meter: Meter,
        seed: int,
        share: float,
    ) -> None:
        self.problem = problem
        self.switches = switches
        self.budget = budget
        self.meter = meter
        self.seed = seed
        self.share = share

    def search(self) -> Search:
        if self.switches["stages"] or self.problem.unsatisfiable:
            counter = self._new_counter()
            if (yield from self._advance(counter, _FIRST_SEARCH)):
                return self._outcome(counter)
            del counter
        if self.switches["simplification"] and not self._is_long_and_thin():
            # Small counts never get here, and are spared these imports.
            from dualcount._engines.simplification import simplify

            self.budget.phase, self.budget.statistics = "simplifying", dict
            ticks = _SIMPLIFICATION_STEP + 10 * self.problem.size()
            self.problem = simplify(self.problem, self.switches, ticks)
            yield
        counter = self._new_counter()
        if (
            self.switches["decomposition"]
            and self.problem.variables
            and not self.problem.unsatisfiable
        ):
            outcome = yield from self._search_by_decompositions(counter)
            if outcome is not None:
                return outcome
        while not (yield from self._advance(counter, _SLICE)):
            pass
        return self._outcome(counter)

    def _is_long_and_thin(self) -> bool:
        """Such a problem is easy as it is; simplifying it is slow and makes it wider."""
        problem = self.problem
        if problem.variables < _MANY_VARIABLES or HIDDEN in problem.role_table()[1:]:
            return False
        from dualcount._engines.decomposition import Decomposition

        effort = next(_rounds())[1]
        return Decomposition(problem, self.budget, self.seed, _LONGEST_CLIQUE, **effort).width <= 3

    def _search_by_decompositions(self, counter: Counter) -> Generator[None, None, Outcome | None]:
        """Rounds of a dearer decomposition and a longer search. A restart keeps the cache."""
        from dualcount._engines.decomposition import Decomposition

        problem = self.problem
        guide = narrowest = None
        for ticks, effort in _rounds():
            if guide is not None and guide.width > max(problem.variables / 3, _TABLE_WIDTH):
                break
            ticks += _TICKS_PER_LITERAL * problem.size()
            tree = Decomposition(problem, self.budget, self.seed, _LONGEST_CLIQUE, **effort)
            if guide is None or tree.mass < guide.mass - 1:
                guide = tree
                counter.brancher.steer(guide.priorities())
                counter.start()
            if self.switches["tables"] and HIDDEN not in problem.role_table()[1:]:
                trees = [tree, narrowest or tree]
                sparse = problem.size() < 10 * problem.variables
                if self.switches["duals"] and sparse and tree.width > 2:
                    trees.append(Decomposition(problem, self.budget, self.seed, 2, **effort))
                narrowest = min(trees, key=lambda candidate: candidate.mass)
                outcome = yield from self._tabulate(counter, narrowest, ticks)
                if outcome is not None:
                    return outcome
            if (yield from self._advance(counter, ticks)):
                return self._outcome(counter)
        return None

    def _tabulate(
        self, counter: Counter, tree: Decomposition, ticks: int
    ) -> Generator[None, None, Outcome | None]:
        from dualcount._engines.tabulation import Tabulation, least_ticks

        if least_ticks(self.problem, tree) > _TABLES_PER_SEARCH * ticks:
            return None
        tables = Tabulation(self.problem, tree, self.budget)
        if tables.ticks > _TABLES_PER_SEARCH * ticks:
            return None
        trial = tables.ticks // _TABLES_PER_SEARCH if self.switches["stages"] else 1
        if (yield from self._advance(counter, trial)):
            return self._outcome(counter)
        # Under weights that can cancel, only the search knows whether there is a model.
        positive = all(min(pair) > 0 for pair in self.problem.weights.values())
        if tables.memory > self._memory() or not (counter.satisfiable or positive):
            return None
        self.budget.phase, self.budget.statistics = "filling tables", dict
        value = yield from tables.run(self.meter)
        stats = counter.statistics() | {"table_width": tree.width}
        return Outcome(self._lift(value), counter.satisfiable or value != 0, stats)

    def _memory(self) -> int:
        return int(max(self.budget.memory_left(), 0) * 0.8 * self.share)

    def _new_counter(self) -> Counter:
        counter = Counter(self.problem, Tally(self.problem), self._memory())
        counter.start()
        return counter

    def _advance(self, counter: Counter, ticks: int) -> Generator[None, None, bool]:
        end = self.meter.ticks + ticks
        while self.meter.ticks < end:
            self.budget.phase, self.budget.statistics = "counting", counter.statistics
            if counter.advance(min(_SLICE, end - self.meter.ticks)):
                return True
            yield
        return False

    def _lift(self, value: int) -> int:
        """From the simplified problem's count to the input's."""
        lifted: int = product([value, *self.problem.factors]) << self.problem.doublings
        return lifted

    def _outcome(self, counter: Any) -> Outcome:
        return Outcome(self._lift(counter.value), counter.satisfiable, counter.statistics())


def _rounds() -> Iterator[tuple[int, dict[str, Any]]]:
    """Each round's search, and goatd's effort for it: about a fifth of that search's time."""
    yield _FIRST_ROUND, {"order": "minfill", "budget_ms": 300}
    for power in range(1, 7):
        ticks = _FIRST_ROUND * _ROUND_GROWTH**power
        yield ticks, {"order": "portfolio", "budget_ms": min(25 * 4 ** (power - 1), 10_000)}
