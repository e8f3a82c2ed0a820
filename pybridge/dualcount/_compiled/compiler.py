"""Runs the component search with a recorder, in stages like those of a count."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from dualcount_core.counting.counter import Counter
from dualcount_core.ddnnf.graph import Graph
from dualcount_core.ddnnf.recorder import Recorder, pin_shown
from dualcount_core.problem import DEFINED, HIDDEN, SHOWN, Problem
from dualcount_core.simplify.units import propagate_units

from dualcount._encoding import encode
from dualcount._engines.result import Run
from dualcount._errors import InputError
from dualcount._formula import Formula
from dualcount._options import resolve_switches

# In the meter's ticks.
_FIRST_SEARCH = 2_000_000
_SIMPLIFICATION_STEP = 100_000_000
_FIRST_ROUND = 100_000_000
_TICKS_PER_LITERAL = 2000
_ROUND_GROWTH = 6
_LONGEST_CLIQUE = 40
_CACHE_SHARE = 0.4  # of the memory that is left; the circuit needs the rest


def compile_graph(formula: Formula, run: Run) -> Graph:
    """A d-DNNF of the formula's projection. Equal arguments give an equal graph."""
    if not isinstance(run.seed, int) or not 0 <= run.seed < 2**63:
        raise InputError(f"the seed must be a natural number below 2**63, not {run.seed!r}")
    # A decision on a variable that is not shown leaves an OR that is deterministic, but no decision.
    switches = resolve_switches({"extension": 0, **run.options})
    budget = run.budget
    budget.phase = "encoding"
    cnf = encode(formula, budget, polarity=switches["polarity"])
    roles = _roles(formula, cnf.variables, switches)
    problem = Problem(cnf.literals, roles, {}, budget.meter(), switches)
    del cnf
    propagate_units(problem)
    try:
        if switches["stages"]:
            graph = _Attempt(problem, roles, run).advance(_FIRST_SEARCH)
            if graph is not None:
                return graph
        if switches["simplification"]:
            from dualcount._engines.simplification import simplify

            budget.phase, budget.statistics = "simplifying", dict
            pin_shown(problem)
            problem = simplify(problem, switches, _SIMPLIFICATION_STEP + 10 * problem.size())
        attempt = _Attempt(problem, roles, run)
        if switches["decomposition"] and problem.variables and not problem.unsatisfiable:
            graph = _search_by_decompositions(attempt, problem, run)
            if graph is not None:
                return graph
        return attempt.advance(None)
    finally:
        budget.statistics = dict


def _roles(formula: Formula, variables: int, switches: Mapping[str, bool]) -> bytearray:
    if formula.projection is None:
        defined = switches["extension"] and not switches["polarity"]
        auxiliaries = bytes([DEFINED if defined else HIDDEN]) * (variables - formula.variables)
        return bytearray([SHOWN]) * (formula.variables + 1) + auxiliaries
    roles = bytearray([HIDDEN]) * (variables + 1)
    for variable in formula.projection:
        roles[variable] = SHOWN
    return roles


class _Attempt:
    def __init__(self, problem: Problem, roles: bytearray, run: Run) -> None:
        self.budget = run.budget
        self.recorder = Recorder(problem, roles)
        memory = int(max(self.budget.memory_left(), 0) * _CACHE_SHARE)
        self.counter = Counter(problem, self.recorder, memory)
        self.counter.start()

    def advance(self, ticks: int | None) -> Any:
        """The graph, or None if this much work was not enough."""
        self.budget.phase, self.budget.statistics = "compiling", self.counter.statistics
        return self.recorder.finish(self.counter.value) if self.counter.advance(ticks) else None


def _search_by_decompositions(attempt: _Attempt, problem: Problem, run: Run) -> Graph | None:
    """Rounds of a dearer decomposition and a longer search. A restart keeps the cache."""
    from dualcount._engines.decomposition import Decomposition

    guide = None
    for ticks, effort in _rounds():
        tree = Decomposition(problem, run.budget, run.seed, _LONGEST_CLIQUE, **effort)
        if guide is None or tree.mass < guide.mass - 1:
            guide = tree
            attempt.counter.brancher.steer(guide.priorities())
            attempt.counter.start()
        graph: Graph | None = attempt.advance(ticks + _TICKS_PER_LITERAL * problem.size())
        if graph is not None or guide.width > problem.variables / 3:
            return graph
    return None


def _rounds() -> Iterator[tuple[int, dict[str, Any]]]:
    """No effort is set by the clock: seeded samples repeat only if the circuit does."""
    yield _FIRST_ROUND, {"order": "minfill"}
    for power in range(1, 4):
        yield _FIRST_ROUND * _ROUND_GROWTH**power, {"order": "flowcutter", "steps": 10**power}
