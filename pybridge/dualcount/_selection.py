"""Turns what callers give (clause lists, names, numbers, ranges) into a Formula."""

from __future__ import annotations

import operator
import re
import warnings
from array import array
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Protocol

from dualcount_core.parsing.faults import Fault

from dualcount._budget import Budget
from dualcount._errors import InputError, InputWarning
from dualcount._formats.weights import COMPETITION, WeightTable
from dualcount._formula import VARIABLE_LIMIT, Clauses, Formula, conjoin_literals
from dualcount._numbers import exact_text

Selection = str | Iterable[str | int]
Weights = Mapping[Any, int | float | str | Fraction]


class HasClauses(Protocol):
    """PySAT's CNF, for one."""

    clauses: Any
    nv: int


Source = Formula | HasClauses | Iterable[Iterable[int]]


def prepare(
    source: Source,
    budget: Budget,
    variables: int | None = None,
    project: Selection | None = None,
    assume: Selection | None = None,
    weights: Weights | None = None,
) -> Formula:
    """The formula that a call's arguments describe together."""
    if not isinstance(source, Formula):
        formula = _from_clauses(source, variables, budget)
    elif variables in (None, source.variables):
        formula = source
    else:
        raise InputError(f"the formula has {source.variables} variables, not {variables!r}")
    resolver = Resolver(formula)
    if project is not None:
        shown = {variable for item in resolver.items(project) for variable in resolver.span(item)}
        formula = replace(formula, projection=tuple(sorted(shown)))
    if weights is not None:
        formula = replace(formula, weights=_complete_weights(weights, resolver, budget))
    if assume is not None:
        formula = conjoin_literals(formula, [*map(resolver.literal, resolver.items(assume))])
    _warn_of_hidden_weights(formula)
    return formula


def _from_clauses(source: Any, variables: int | None, budget: Budget) -> Formula:
    if isinstance(source, str | bytes) or hasattr(source, "__fspath__"):
        raise InputError("expected clauses or a Formula; use load for a file and parse for text")
    if getattr(source, "atmosts", None) or hasattr(source, "soft"):
        raise InputError("cardinality constraints and soft clauses cannot be counted")
    literals = array("i")
    number = 0
    try:
        for number, clause in enumerate(getattr(source, "clauses", source), 1):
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
    if variables is None:
        variables = max(highest, getattr(source, "nv", 0))
    if not isinstance(variables, int) or variables < highest:
        raise InputError(f"variables must be an integer of at least {highest}, not {variables!r}")
    if variables > VARIABLE_LIMIT:
        raise InputError(f"more than the limit of {VARIABLE_LIMIT:,} variables")
    return Formula(variables, Clauses(literals))


def _complete_weights(given: Weights, resolver: Resolver, budget: Budget) -> dict[int, Fraction]:
    if not isinstance(given, Mapping):
        raise InputError(f"weights must map literals to numbers, not {type(given).__name__}")
    table = WeightTable()
    try:
        for item, weight in given.items():
            # A float means the decimal that was typed, not its binary neighbour.
            text = exact_text(weight) if isinstance(weight, int | Fraction) else str(weight)
            table.add(COMPETITION, resolver.literal(item), text.encode(), 0)
        return table.complete(resolver.formula.variables, budget)
    except Fault as fault:
        raise InputError(fault.cause) from None


def _warn_of_hidden_weights(formula: Formula) -> None:
    if formula.weights and formula.projection is not None:
        weighted = {abs(literal) for literal, weight in formula.weights.items() if weight != 1}
        hidden = weighted.difference(formula.projection)
        if hidden:
            cause = (
                f"weights on hidden variables are ignored ({len(hidden)}, such as {min(hidden)})"
            )
            warnings.warn(cause, InputWarning, stacklevel=4)


class Resolver:
    """In text, a name wins over a range or a sign that is spelled the same."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula

    @cached_property
    def by_name(self) -> dict[str, list[int]]:
        table: dict[str, list[int]] = {}
        for variable, name in self.formula.names.items():
            table.setdefault(name, []).append(variable)
        return table

    def items(self, selection: Selection) -> list[str | int]:
        if not isinstance(selection, str):
            if not isinstance(selection, Iterable) or isinstance(selection, Mapping | bytes):
                raise InputError(f"expected a list such as ['a', 2], not {selection!r}")
            return list(selection)
        items: list[str | int] = []
        for part in [selection] if selection in self.by_name else selection.split(","):
            items += [part.strip()] if part.strip() in self.by_name else part.split()
        return items

    def span(self, item: str | int) -> range:
        if isinstance(item, str) and item not in self.by_name:
            bounds = re.fullmatch(r"([0-9]{1,18})(?:-|\.\.)([0-9]{1,18})", item)
            if bounds:
                first, last = (self.variable(int(bound)) for bound in bounds.groups())
                if first > last:
                    raise InputError(f"the range {item} runs backwards")
                return range(first, last + 1)
        variable = self.variable(item)
        return range(variable, variable + 1)

    def literal(self, item: str | int) -> int:
        if isinstance(item, str):
            if item not in self.by_name and item.startswith(("-", "!", "~", "¬")):
                return -self.variable(item[1:])
            return self.variable(item)
        number = self.number(item)
        return self.variable(number) if number >= 0 else -self.variable(-number)

    def number(self, item: Any) -> int:
        try:
            return operator.index(item)
        except TypeError:
            raise InputError(f"{item!r} is neither a name nor a number") from None

    def variable(self, item: str | int) -> int:
        if isinstance(item, str):
            if item not in self.by_name and not item.isascii():
                import unicodedata

                item = unicodedata.normalize("NFC", item)
            named = self.by_name.get(item, [])
            if len(named) > 1:
                raise InputError(f"{len(named)} variables are named {item!r}; use their numbers")
            if named and item.isascii() and item.isdigit() and item != str(named[0]):
                if len(item) < 10 and 1 <= int(item) <= self.formula.variables:
                    raise InputError(f"{item} is a number, and the name of variable {named[0]}")
            if named:
                return named[0]
            if not re.fullmatch(r"[0-9]{1,18}", item):
                from difflib import get_close_matches

                close = get_close_matches(item, self.by_name, 1)
                hint = f"; did you mean {close[0]!r}?" if close else ""
                raise InputError(f"no variable is named {item!r}{hint}")
            item = int(item)
        variable = self.number(item)
        if not 1 <= variable <= self.formula.variables:
            raise InputError(f"{variable} is not among the {self.formula.variables} variables")
        return variable
