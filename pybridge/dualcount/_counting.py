"""Hands a formula to the engine that the caller chose."""

from __future__ import annotations

from typing import Any

from dualcount._engines.components import count_by_components
from dualcount._engines.result import Result, Run
from dualcount._errors import InputError
from dualcount._formula import Formula

ENGINES = ("auto", "components", "prolog")


def count_formula(formula: Formula, run: Run, engine: str = "auto", **reference: Any) -> Result:
    """`reference` has the Prolog engine's calculus, framework, rules, encoding and bridge."""
    if engine not in ENGINES:
        raise InputError(f"unknown engine {engine!r}; the engines are {', '.join(ENGINES)}")
    if not isinstance(run.seed, int) or not 0 <= run.seed < 2**63:
        raise InputError(f"the seed must be a natural number below 2**63, not {run.seed!r}")
    chosen = {key: value for key, value in reference.items() if value not in (None, "auto")}
    if engine == "prolog":
        from dualcount._reference.calculus import Calculus
        from dualcount._reference.counting import count_by_prolog

        calculus = Calculus(chosen.pop("calculus", None), options=run.options, **chosen)
        return count_by_prolog(formula, calculus, run.seed, run.budget)
    if chosen:
        raise InputError(f"the option {next(iter(chosen))} needs the engine prolog")
    return count_by_components(formula, run)
