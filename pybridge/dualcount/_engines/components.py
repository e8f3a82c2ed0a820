"""The component engine. On a circuit it races the formula against its negation."""

from __future__ import annotations

from collections.abc import Mapping

from dualcount_core.meter import Meter
from dualcount_core.problem import DEFINED, HIDDEN, SHOWN, Problem
from dualcount_core.simplify.units import propagate_units

from dualcount._budget import Budget
from dualcount._encoding import encode, negate
from dualcount._engines.racing import Entrant, Race
from dualcount._engines.result import Result
from dualcount._engines.run import Run
from dualcount._engines.scaling import Scaling, Weights
from dualcount._engines.stages import Stages
from dualcount._formula import Formula, Gates
from dualcount._options import resolve_switches


def count_by_components(formula: Formula, run: Run) -> Result:
    switches = resolve_switches(run.options)
    scaling = Scaling(formula, run.budget)
    return Race(scaling, run).run(component_entrants(formula, scaling, switches, run))


def component_entrants(
    formula: Formula, scaling: Scaling, switches: Mapping[str, bool], run: Run
) -> list[Entrant]:
    sides = [True, False] if switches["negation"] and _has_complement(formula, scaling) else [False]

    def entrant(negated: bool) -> Entrant:
        def prepare(meter: Meter) -> Problem:
            side = negate(formula, run.budget) if negated else formula
            return encoded_problem(side, scaling.weights, switches, run.budget, meter)[0]

        stages = Stages("negation" if negated else "components", switches, run, 1 / len(sides))
        return Entrant("components", stages.meter, stages.search(prepare), negated)

    return [entrant(negated) for negated in sides]


def encoded_problem(
    formula: Formula, weights: Weights, switches: Mapping[str, bool], budget: Budget, meter: Meter
) -> tuple[Problem, bytearray]:
    """The formula's clauses with units propagated, and the roles that its variables began with."""
    budget.begin("encoding")
    cnf = encode(formula, budget, polarity=switches["polarity"])
    roles = _roles(formula, cnf.variables, switches)
    problem = Problem(cnf.literals, roles, weights, meter, switches)
    del cnf
    propagate_units(problem)
    return problem, roles


def _hides_variables(formula: Formula) -> bool:
    return len(formula.shown) < formula.variables


def _has_complement(formula: Formula, scaling: Scaling) -> bool:
    """Whether the negation's count gives both the formula's count and its satisfiability.

    The negation of a projection is not the projection of the negation.
    """
    return (
        isinstance(formula.body, Gates)
        and not _hides_variables(formula)
        and all(min(pair) > 0 for pair in scaling.weights.values())
    )


def _roles(formula: Formula, variables: int, switches: Mapping[str, bool]) -> bytearray:
    hides = _hides_variables(formula)
    roles = bytearray([HIDDEN if hides else SHOWN]) * (formula.variables + 1)
    if hides:
        for variable in formula.shown:
            roles[variable] = SHOWN
    defined = switches["extension"] and not hides and not switches["polarity"]
    return roles + bytes([DEFINED if defined else HIDDEN]) * (variables - formula.variables)
