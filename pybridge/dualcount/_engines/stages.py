"""Effort in stages: count at once, and buy preparation only as the search proves hard."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from dualcount_core.meter import Meter
from dualcount_core.problem import HIDDEN, Problem

from dualcount._engines.component_job import ComponentJob
from dualcount._engines.cube_count import CubeCount
from dualcount._engines.jobs import Stored
from dualcount._engines.result import Bounds, Outcome, Search
from dualcount._engines.run import Run

if TYPE_CHECKING:
    from dualcount._engines.decomposition import Decomposition

# In the meter's ticks.
_FIRST_SEARCH = 20_000_000
_FIRST_ROUND = 12_000_000
_TICKS_PER_LITERAL = 2000  # more for each round: on a large problem, decomposing again is dear
_ROUND_GROWTH = 6
_TABLES_PER_SEARCH = 8  # tables may cost this many times the search that is tried before them
_TABLE_WIDTH = 36
_MANY_VARIABLES = 20_000

# Each round's search, and goatd's effort for it: about a fifth of that search's time.
_ROUNDS: list[tuple[int, dict[str, Any]]] = [
    (_FIRST_ROUND, {"order": "minfill", "budget_ms": 300}),
    *(
        (
            _FIRST_ROUND * _ROUND_GROWTH**power,
            {"order": "portfolio", "budget_ms": min(25 * 4 ** (power - 1), 10_000)},
        )
        for power in range(1, 7)
    ),
]


class Stages:
    """The count of one problem, under its name in a checkpoint, with a share of the memory."""

    def __init__(self, name: str, switches: Mapping[str, bool], run: Run, share: float) -> None:
        self.meter = run.budget.meter()
        self._name = name
        self._switches = switches
        self._run = run
        self._share = share

    def search(self, prepare: Callable[[Meter], Problem]) -> Search:
        run, switches = self._run, self._switches
        saved = run.checkpoint.saved(self._name) if run.checkpoint else None
        if saved:
            return (yield from self._search_parts([*saved["waiting"], saved["job"]], saved))
        job = ComponentJob(prepare(self.meter), switches, self.meter)
        if switches["stages"] or job.problem.unsatisfiable:
            outcome = yield from CubeCount(job, run, self._memory()).search(_FIRST_SEARCH)
            if outcome:
                return outcome
        if switches["simplification"] and not self._is_long_and_thin(job.problem):
            job = ComponentJob(self._simplified(job.problem), switches, self.meter)
            yield None
        if not job.problem.variables or job.problem.unsatisfiable:
            return (yield from CubeCount(job, run, self._memory()).search())
        if run.checkpoint or run.workers:
            return (yield from self._search_parts(job.parts(), None))
        return (yield from self._search_part(job, None, {}))

    def _search_parts(self, waiting: list[Stored], saved: Stored | None) -> Search:
        """One at a time: a cube of one part would have to count all the others again."""
        jobs = [ComponentJob.restore(stored, self._switches, self.meter) for stored in waiting]
        most = [1, *accumulate((job.lift(job.weight(())) for job in jobs), operator.mul)]
        done = saved["done"] if saved else 1
        stats: Counter[str] = Counter()
        while jobs:
            others = {"waiting": waiting[: len(jobs) - 1], "done": done}
            search = self._search_part(jobs.pop(), saved, others)
            outcome = yield from _scaled(search, 0 if jobs else done, done * most[len(jobs)])
            if outcome is None or not outcome.satisfiable:
                return outcome
            done, saved = done * outcome.value, None
            stats.update(outcome.stats)
        return Outcome(done, True, dict(stats))

    def _search_part(self, job: ComponentJob, saved: Stored | None, others: Stored) -> Search:
        # How far the rounds are. `guide` has the mass and width of the decomposition in use.
        state: Stored = {"round": 0, "guide": None, "residue": [0, 1]}
        state |= {key: saved[key] for key in state} if saved else {}
        count = CubeCount(job, self._run, self._memory(), saved)
        if self._run.checkpoint:
            self._run.checkpoint.keep(self._name, lambda: count.stored() | state | others)
        outcome = None
        if self._switches["decomposition"]:
            outcome = yield from self._search_by_decompositions(job.problem, count, state)
        outcome = outcome or (yield from count.search())
        count.leave_workers()
        return outcome

    def _simplified(self, problem: Problem) -> Problem:
        # Small counts never get here, and are spared these imports.
        from dualcount._engines.simplification import simplify

        self._run.budget.begin("simplifying")
        return simplify(problem, self._switches)

    def _decompose(self, problem: Problem, round: int, **choices: Any) -> Decomposition:
        from dualcount._engines.decomposition import Decomposition

        run = self._run
        return Decomposition(problem, run.budget, run.seed, _ROUNDS[round][1], **choices)

    def _is_long_and_thin(self, problem: Problem) -> bool:
        """Such a problem is easy as it is; simplifying it is slow and makes it wider."""
        if problem.variables < _MANY_VARIABLES or HIDDEN in problem.role_table()[1:]:
            return False
        return self._decompose(problem, 0).width <= 3

    def _search_by_decompositions(
        self, problem: Problem, count: CubeCount, state: Stored
    ) -> Search:
        """Rounds of a dearer decomposition and a longer search. A restart keeps the cache."""
        narrowest = None
        for round in range(state["round"], len(_ROUNDS)):
            state["round"] = round
            if state["guide"] and state["guide"][1] > max(problem.variables / 3, _TABLE_WIDTH):
                break
            ticks = _ROUNDS[round][0] + _TICKS_PER_LITERAL * problem.size()
            decompose = partial(self._decompose, problem, round, meanwhile=count.keep_workers_busy)
            tree = decompose()
            if not state["guide"] or tree.mass < state["guide"][0] - 1:
                count.restart(tree.priorities())
                state["guide"] = [tree.mass, tree.width]
            outcome = None
            if self._switches["tables"] and HIDDEN not in problem.role_table()[1:]:
                trees = [tree, narrowest or tree]
                sparse = problem.size() < 10 * problem.variables
                if self._switches["duals"] and sparse and tree.width > 2:
                    trees.append(decompose(longest_clique=2))
                narrowest = min(trees, key=lambda candidate: candidate.mass)
                outcome = yield from self._tabulate(problem, count, narrowest, ticks, state)
            if outcome := outcome or (yield from count.search(ticks)):
                return outcome
        return None

    def _tabulate(
        self, problem: Problem, count: CubeCount, tree: Decomposition, ticks: int, state: Stored
    ) -> Search:
        from dualcount._engines.tabulation import Residue, Tabulation, least_ticks

        budget = self._run.budget
        if least_ticks(problem, tree) > _TABLES_PER_SEARCH * ticks:
            return None
        tables = Tabulation(problem, tree, budget)
        if tables.ticks > _TABLES_PER_SEARCH * ticks:
            return None
        known = Residue(*state["residue"])
        is_staged = self._switches["stages"] and known.modulus == 1
        outcome = yield from count.search(tables.ticks // _TABLES_PER_SEARCH if is_staged else 1)
        if outcome:
            return outcome
        # Under weights that can cancel, only the search knows whether there is a model.
        positive = all(min(pair) > 0 for pair in problem.weights.values())
        if tables.memory > self._memory() or not (count.has_seen_model() or positive):
            return None
        workers = self._run.workers() if self._run.workers else None
        if workers and not workers.has_room(tables.memory, self._memory()):
            workers = None
        budget.begin("filling tables")
        for known in tables.residues(known, self.meter, workers, budget):  # noqa: B020
            state["residue"] = list(known)
            yield None
        stats = count.statistics() | {"table_width": tree.width}
        satisfiable = count.has_seen_model() or known.value != 0
        return Outcome(count.job.lift(known.signed()), satisfiable, stats)

    def _memory(self) -> int:
        return int(max(self._run.budget.memory_left(), 0) * 0.9 * self._share)


def _scaled(search: Search, least: int, most: int) -> Search:
    """The search, with its bounds multiplied."""

    def times(bounds: Callable[[], Bounds]) -> Bounds:
        lower, upper = bounds()
        return least * lower, most * upper

    try:
        while True:
            bounds = next(search)
            yield None if bounds is None else partial(times, bounds)
    except StopIteration as end:
        outcome: Outcome | None = end.value
        return outcome
