"""From Python objects to a Formula. An object is taken by its type, never by its attributes."""

from __future__ import annotations

from typing import Any

from dualcount._base.budget import Budget
from dualcount._base.errors import InputError
from dualcount._formula.formula import Formula
from dualcount._input.adapters.lists import from_lists


def adapt(source: Any, variables: int | None, budget: Budget) -> Formula:
    if isinstance(source, str | bytes) or hasattr(source, "__fspath__"):
        raise InputError("expected clauses or a Formula; use load for a file and parse for text")
    if any(kind.__module__ == "pysat.formula" for kind in type(source).__mro__):
        from dualcount._input.adapters.pysat import from_pysat

        return from_pysat(source, variables, budget)
    libraries = {kind.__module__.partition(".")[0] for kind in type(source).__mro__}
    if "dualcount" in libraries and type(source).__name__ == "Circuit":
        raise InputError("a Circuit answers by its own methods, such as circuit.count()")
    if "sympy" in libraries:
        from dualcount._input.adapters.sympy import from_sympy

        return from_sympy(source, variables, budget)
    if "z3" in libraries:
        from dualcount._input.adapters.z3 import from_z3

        return from_z3(source, variables, budget)
    if "pgmpy" in libraries:
        from dualcount._input.adapters.pgmpy import from_pgmpy

        return from_pgmpy(source, budget)
    if hasattr(source, "clauses") or hasattr(source, "keys"):
        # Such an object may mean more than its clauses say, or something else.
        kind = f"{type(source).__module__}.{type(source).__qualname__}".removeprefix("builtins.")
        raise InputError(f"cannot count a {kind}; give a list of its clauses, and `variables`")
    return from_lists(source, variables, budget)
