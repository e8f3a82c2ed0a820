"""The component engine. On a circuit it races the formula against its negation."""

from __future__ import annotations

from collections.abc import Mapping

from dualcount_core.meter import Meter
from dualcount_core.problem import DEFINED, HIDDEN, SHOWN, Problem
from dualcount_core.simplify.units import propagate_units

from dualcount._encoding import encode
from dualcount._engines.result import Result, Run
from dualcount._engines.scaling import Scaling
from dualcount._engines.stages import Search, Stages
from dualcount._formula import Circuit, Formula
from dualcount._options import resolve_switches


def count_by_components(formula: Formula, run: Run) -> Result:
    switches = resolve_switches(run.options)
    scaling = Scaling(formula, run.budget)
    sides = [True, False] if switches["negation"] and _has_complement(formula, scaling) else [False]
    meters = {negation: run.budget.meter() for negation in sides}
    searches = {
        negation: _search(formula, scaling, run, switches, meter, negation, 1 / len(sides))
        for negation, meter in meters.items()
    }
    try:
        while True:
            negation = min(sides, key=lambda side: meters[side].ticks)
            next(searches[negation])
    except StopIteration as finished:
        value, satisfiable, stats = finished.value
    finally:
        run.budget.statistics = dict
    if negation:
        value = scaling.total() - value
        satisfiable = value != 0
    return Result(scaling.unscale(value), satisfiable, "components", stats | {"negated": +negation})


def _hides_variables(formula: Formula) -> bool:
    return formula.projection is not None and len(formula.projection) < formula.variables


def _has_complement(formula: Formula, scaling: Scaling) -> bool:
    """Whether the negation's count gives both the formula's count and its satisfiability.

    The negation of a projection is not the projection of the negation.
    """
    return (
        isinstance(formula.body, Circuit)
        and not _hides_variables(formula)
        and all(min(pair) > 0 for pair in scaling.weights.values())
    )


def _roles(formula: Formula, variables: int, switches: Mapping[str, bool]) -> bytearray:
    hides = _hides_variables(formula)
    roles = bytearray([HIDDEN if hides else SHOWN]) * (formula.variables + 1)
    if hides:
        for variable in formula.projection or ():
            roles[variable] = SHOWN
    defined = switches["extension"] and not hides and not switches["polarity"]
    return roles + bytes([DEFINED if defined else HIDDEN]) * (variables - formula.variables)


def _search(
    formula: Formula,
    scaling: Scaling,
    run: Run,
    switches: Mapping[str, bool],
    meter: Meter,
    negation: bool,
    share: float,
) -> Search:
    run.budget.phase = "encoding"
    cnf = encode(formula, run.budget, negation=negation, polarity=switches["polarity"])
    roles = _roles(formula, cnf.variables, switches)
    problem = Problem(cnf.literals, roles, scaling.weights, meter, switches)
    del cnf, roles
    propagate_units(problem)
    return (yield from Stages(problem, switches, run.budget, meter, run.seed, share).search())
