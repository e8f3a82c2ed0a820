"""Checks every framework tuple that matches a pattern."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from dualcount._budget import Budget
from dualcount._flags import FRAMEWORK_FLAGS, framework_values, settings_of
from dualcount._formats import Reading, read_data
from dualcount._formula import Formula
from dualcount._reference.calculus import Calculus
from dualcount._reference.checking import Checked, Effort, run_check
from dualcount._workers import Workers

# A long clause, parity, conflicts, and gates in both P and N.
COST_FORMULAS = (
    "a | b | c | d | e",
    "a ^ b ^ c ^ d",
    "(a | b | c) (a | !b | c) (!a | d) (!a | !d) (c | e)",
    "a b | c d | e f",
)
_ABOUT_N = ("D_T", "J_N", "Check_M")


@dataclass(frozen=True)
class Row:
    """One framework under one set of options. `steps` has a derivation length for each formula."""

    framework: tuple[int, ...]
    options: dict[str, int]
    verdict: str
    bound: dict[str, Any]
    counterexample: dict[str, Any] | None
    steps: dict[str, int | None]

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "framework": list(self.framework)}

    def flags(self) -> dict[str, int]:
        return {
            **dict(zip(FRAMEWORK_FLAGS, self.framework, strict=True)),
            "Dual": self.options["Dual"],
        }


def run_matrix(
    formula: Formula | None,
    calculus: Calculus,
    effort: Effort,
    workers: Workers | None,
    budget: Budget,
    source: Sequence[str] = ("FILE",),
) -> list[Row]:
    """The calculus's framework is the pattern. Given a formula, only that one is checked."""
    wanted = list(_variants(calculus))
    distinct = {_identity(variant): variant for variant in reversed(wanted)}
    if formula is None:
        costed = {text: read_data(text.encode(), text, Reading(), budget) for text in COST_FORMULAS}
    else:
        costed = {" ".join(source): formula}
    task = partial(_check_one, formula, effort, source, list(costed.values()))
    verdicts: dict[object, Checked] = {}
    budget.statistics = lambda: {f"of {len(distinct)} checks done": len(verdicts)}
    keys = list(distinct)
    for index, checked in _results(task, list(distinct.values()), workers, budget):
        verdicts[keys[index]] = checked
    rows = []
    for variant in wanted:
        verdict, costs = verdicts[_identity(variant)]
        framework = tuple(map(int, variant.framework or ()))
        steps = dict(zip(costed, costs, strict=True))
        rows.append(Row(framework, settings_of(variant.options), **verdict.to_dict(), steps=steps))
    return rows


def _variants(calculus: Calculus) -> Iterator[Calculus]:
    settings = settings_of(calculus.options)
    pattern = framework_values(calculus.framework or "x" * 8, wildcards=True)
    fixed = [
        settings.pop(flag, value) for flag, value in zip(FRAMEWORK_FLAGS, pattern, strict=True)
    ]
    choices = [
        (0, 1) if value == "x" else (int(value),) for value in [settings.get("Dual", "x"), *fixed]
    ]
    for dual, *framework in itertools.product(*choices):
        yield replace(calculus, framework=framework, options={**settings, "Dual": dual})


def _identity(calculus: Calculus) -> object:
    """Without N, Prolog sets the flags about N to 0, so such tuples need one check between them."""
    settings = calculus.settings()
    return tuple(
        0 if name in _ABOUT_N and not settings["Dual"] else value
        for name, value in settings.items()
    )


def _check_one(
    formula: Formula | None,
    effort: Effort,
    source: Sequence[str],
    costed: list[Formula],
    calculus: Calculus,
    budget: Budget | None = None,
) -> Checked:
    return run_check(formula, calculus, effort, budget or Budget(), source, costed)


def _numbered(task: Any, entry: tuple[int, Calculus]) -> tuple[int, Checked]:
    return entry[0], task(entry[1])


def _results(
    task: Any, variants: list[Calculus], workers: Workers | None, budget: Budget
) -> Iterator[tuple[int, Checked]]:
    if workers is None:
        return ((index, task(variant, budget)) for index, variant in enumerate(variants))
    budget.phase = "checking"
    return workers.each(partial(_numbered, task), list(enumerate(variants)), budget)
