"""A formula's marginals, with no circuit kept."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

from dualcount._base.budget import Budget
from dualcount._base.errors import require_natural
from dualcount._ddnnf.compiler import compile_by_search, compile_ddnnf, plan_if_narrow
from dualcount._ddnnf.queries import Ddnnf
from dualcount._engines.search import Settings
from dualcount._formula.formula import Formula, real_weights

if TYPE_CHECKING:
    from dualcount._ddnnf.buckets import Plan

_SPEED = 5  # of going through the buckets' rows, beside making nodes of them


def formula_marginals(formula: Formula, settings: Settings, exact: bool) -> dict[int, Fraction]:
    require_natural("the seed", settings.seed)
    weights = real_weights(formula, "a probability")[0]
    budget = settings.budget
    if exact or any(weight <= 0 for weight in weights.values()):
        ddnnf = compile_ddnnf(formula, settings)
    elif (plan := plan_if_narrow(formula, settings, _SPEED)) is None:
        ddnnf = compile_by_search(formula, settings)
    elif isinstance(plan, Ddnnf):
        ddnnf = plan
    elif (posteriors := _posteriors(formula, weights, plan, budget)) is not None:
        return posteriors
    else:
        ddnnf = compile_ddnnf(formula, settings)
    return (ddnnf.marginals if exact else ddnnf.rounded_marginals)(ddnnf.question(budget))


def _posteriors(
    formula: Formula, weights: Mapping[int, Fraction], plan: Plan, budget: Budget
) -> dict[int, Fraction] | None:
    from dualcount_core.ddnnf.posteriors import Posteriors

    last = len(formula.listed)
    factors = {x: w if x > last else w / weights[-x] for x, w in weights.items() if x > 0}
    budget.begin("evaluating")
    found = Posteriors(plan.buckets(budget), factors, formula.variables, budget.meter()).by_state()
    if found is None:
        return None
    return {state: found.get(state, Fraction(0)) for state in formula.listed}
