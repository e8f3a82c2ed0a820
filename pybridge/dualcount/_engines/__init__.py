"""Engines: from a Formula to its count."""

from __future__ import annotations

from dualcount._engines.components import count_by_components
from dualcount._engines.result import Result, Run
from dualcount._errors import InputError
from dualcount._formula import Formula

ENGINES = ("auto", "components")


def count_formula(formula: Formula, run: Run, engine: str = "auto") -> Result:
    if engine not in ENGINES:
        raise InputError(f"unknown engine {engine!r}; the engines are {', '.join(ENGINES)}")
    if not isinstance(run.seed, int) or not 0 <= run.seed < 2**63:
        raise InputError(f"the seed must be a natural number below 2**63, not {run.seed!r}")
    return count_by_components(formula, run)
