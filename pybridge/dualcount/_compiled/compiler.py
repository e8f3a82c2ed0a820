"""Runs the component search with a recorder, in stages like those of a count."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from dualcount_core.counting.counter import Counter
from dualcount_core.ddnnf.graph import Graph
from dualcount_core.ddnnf.recorder import Recorder, pin_shown
from dualcount_core.problem import HIDDEN, Problem

from dualcount._engines.components import encoded_problem
from dualcount._engines.run import Run
from dualcount._errors import require_natural
from dualcount._formula import Formula
from dualcount._options import resolve_switches

# In the meter's ticks.
_FIRST_SEARCH = 2_000_000
_FIRST_ROUND = 100_000_000
_TICKS_PER_LITERAL = 2000
_ROUND_GROWTH = 6
_FIRST_STEPS = 100  # of FlowCutter
_CACHE_SHARE = 0.4  # of the memory that is left; the circuit needs the rest


def compile_graph(formula: Formula, run: Run) -> Graph:
    """A d-DNNF of the formula's projection. Equal arguments give an equal graph.

    Deciding a variable that the shown ones define can be exponentially faster, but leaves an OR
    that is no decision. Unless the caller sets `extension`, that waits until one round has failed.
    """
    require_natural("the seed", run.seed)
    switches = resolve_switches(run.options)
    try:
        if "extension" not in run.options:
            attempt = _prepare(formula, run, switches | {"extension": False})
            if attempt.search(briefly=HIDDEN in attempt.problem.role_table()[1:]):
                return attempt.graph()
            del attempt
        attempt = _prepare(formula, run, switches)
        attempt.search(briefly=False)
        return attempt.graph()
    finally:
        run.budget.statistics = dict


def _prepare(formula: Formula, run: Run, switches: Mapping[str, bool]) -> _Attempt:
    """An attempt that a short search has finished, or else one on the simplified problem."""
    budget = run.budget
    problem, roles = encoded_problem(formula, {}, switches, budget, budget.meter())
    if switches["stages"]:
        attempt = _Attempt(problem, roles, run, switches)
        if attempt.advance(_FIRST_SEARCH):
            return attempt
        del attempt
    if switches["simplification"]:
        from dualcount._engines.simplification import simplify

        budget.begin("simplifying")
        pin_shown(problem)
        problem = simplify(problem, switches)
    return _Attempt(problem, roles, run, switches)


class _Attempt:
    def __init__(
        self, problem: Problem, roles: bytearray, run: Run, switches: Mapping[str, bool]
    ) -> None:
        self.problem = problem
        self.run = run
        self.decomposes = switches["decomposition"]
        self.recorder = Recorder(problem, roles)
        memory = int(max(run.budget.memory_left(), 0) * _CACHE_SHARE)
        self.counter = Counter(problem, self.recorder, memory)
        self.counter.start()

    def advance(self, ticks: int | None) -> bool:
        """Search for about this much work. True once the graph is complete."""
        budget = self.run.budget
        budget.begin("compiling", self.counter.statistics)
        return self.counter.advance(ticks)

    def search(self, briefly: bool) -> bool:
        """Rounds of a dearer decomposition and a longer search. A restart keeps the cache."""
        problem, counter = self.problem, self.counter
        if counter.value is not None:
            return True
        if not self.decomposes or not problem.variables or problem.unsatisfiable:
            return self.advance(_FIRST_ROUND if briefly else None)
        from dualcount._engines.decomposition import Decomposition

        guide = None
        for ticks, effort in _rounds():
            tree = Decomposition(problem, self.run.budget, self.run.seed, effort)
            if guide is None or tree.mass < guide.mass - 1:
                guide = tree
                counter.brancher.steer(guide.priorities())
                counter.start()
            finished = self.advance(ticks + _TICKS_PER_LITERAL * problem.size())
            if finished or briefly:
                return finished
            if guide.width > problem.variables / 3:
                break
        return self.advance(None)

    def graph(self) -> Graph:
        graph: Graph = self.recorder.finish(self.counter.value)
        return graph


def _rounds() -> Iterator[tuple[int, dict[str, Any]]]:
    """No effort is set by the clock: seeded samples repeat only if the circuit does."""
    yield _FIRST_ROUND, {"order": "minfill"}
    for power in range(1, 4):
        growth = _ROUND_GROWTH**power
        yield _FIRST_ROUND * growth, {"order": "flowcutter", "steps": _FIRST_STEPS * growth}
