"""Clauses as lists of integers."""

from __future__ import annotations

from array import array
from collections.abc import Mapping
from typing import Any

from dualcount._base.budget import Budget
from dualcount._base.errors import InputError
from dualcount._formula.formula import VARIABLE_LIMIT, Clauses, Formula


def from_lists(clauses: Any, variables: int | None, budget: Budget, least: int = 0) -> Formula:
    """Without `variables`, there are as many as occur, and at least `least`."""
    literals = array("i")
    number = 0
    try:
        for number, clause in enumerate(clauses, 1):
            budget.poll()
            if isinstance(clause, bytes | Mapping):
                raise TypeError
            members = array("i", list(clause))
            if 0 in members:
                raise InputError(f"clause {number} holds 0, which is no literal")
            literals += members
            literals.append(0)
    except (TypeError, OverflowError):
        what = f"clause {number} is not a list of literals" if number else "these are no clauses"
        raise InputError(f"{what}: expected lists of integers") from None
    highest = max(max(literals, default=0), -min(literals, default=0))
    total = variable_count(max(highest, least) if variables is None else variables, highest)
    return Formula(total, Clauses(literals))


def variable_count(variables: int | None, highest: int) -> int:
    if variables is None:
        variables = highest
    if not isinstance(variables, int) or variables < highest:
        raise InputError(f"variables must be an integer of at least {highest}, not {variables!r}")
    if variables > VARIABLE_LIMIT:
        raise InputError(f"more than the limit of {VARIABLE_LIMIT:,} variables")
    return variables
