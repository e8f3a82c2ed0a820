"""The order in which the simplifications run."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from dualcount_core.problem import HIDDEN, Problem
from dualcount_core.simplify.blocking import delete_blocked
from dualcount_core.simplify.definability import find_defined
from dualcount_core.simplify.elimination import eliminate
from dualcount_core.simplify.equivalences import merge_equivalences
from dualcount_core.simplify.quantification import quantify_islands
from dualcount_core.simplify.subsumption import subsume
from dualcount_core.simplify.support import follow_gates
from dualcount_core.simplify.sweeping import sweep
from dualcount_core.simplify.units import propagate_units
from dualcount_core.simplify.vivification import vivify

_ROUNDS = 5
_TICKS_PER_STEP = 100_000_000
_CONFLICTS_PER_QUERY = 300
_LONGEST_RESOLVENT = 8
_LAST_HIDDEN_GROWTH = 16


def simplify(problem: Problem, switches: Mapping[str, bool]) -> Problem:
    """Simplify for as long as it pays, using up the argument."""
    ticks = _TICKS_PER_STEP + 10 * problem.size()

    def apply(switch: str, step: Callable[..., None], *arguments: object) -> None:
        if switches[switch] and not problem.unsatisfiable and problem.variables:
            step(problem, *arguments)

    def tidy() -> None:
        apply("equivalences", merge_equivalences)
        apply("simplification", propagate_units)
        apply("subsumption", subsume, ticks)

    for _ in range(_ROUNDS):
        size = problem.size() + problem.variables
        tidy()
        apply("elimination", eliminate, ticks, 0, _LONGEST_RESOLVENT)
        apply("backbone", sweep, 2 * ticks, _CONFLICTS_PER_QUERY)
        tidy()
        apply("vivification", vivify, ticks, False)
        apply("gates", follow_gates, ticks)
        apply("definability", find_defined, ticks, _CONFLICTS_PER_QUERY)
        apply("blocked", delete_blocked)
        apply("elimination", eliminate, ticks, 0, _LONGEST_RESOLVENT)
        apply("vivification", vivify, ticks, True)
        if problem.size() + problem.variables > 0.9 * size:
            break
    if switches["extension"] and HIDDEN in problem.role_table()[1:]:
        apply("quantification", quantify_islands, ticks // 5)
    tidy()
    apply("elimination", eliminate, ticks, 0, _LONGEST_RESOLVENT)
    apply("simplification", propagate_units)

    # Being rid of the last few hidden variables is worth some more clauses.
    hidden = problem.role_table()[1:].count(HIDDEN)
    if switches["elimination"] and 0 < 10 * hidden <= problem.variables:
        trial = problem.copy()
        eliminate(trial, ticks, _LAST_HIDDEN_GROWTH, 2 * _LONGEST_RESOLVENT)
        if HIDDEN not in trial.role_table()[1:]:
            return trial
    return problem
