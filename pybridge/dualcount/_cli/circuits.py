"""What the commands that take a saved circuit share. A plain count imports nothing more by it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from dualcount._budget import Budget
from dualcount._cli.options import Given, formula_of, selection_of
from dualcount._engines.result import Result
from dualcount._engines.run import Run
from dualcount._errors import InputError
from dualcount._formats import CircuitFound
from dualcount._formula import Formula

if TYPE_CHECKING:
    from dualcount._compiled.queries import Compiled, Question

_FOR_FORMULAS = {
    "project": "--project",
    "output": "--output",
    "settings": "--set",
    "calculus": "--calculus",
    "framework": "--framework",
    "rules": "--rules",
    "encoding": "--encoding",
    "method": "--method",
    "entail": "--entail",
    "jobs": "--jobs",
    "scheduler": "--scheduler",
    "checkpoint": "--checkpoint",
}

variables_option = click.option(
    "--variables", type=int, metavar="N", help="How many there are, for a circuit written by d4."
)


def source_of(given: Given, budget: Budget) -> Formula | Compiled:
    """The formula that `input_options` describe, or the circuit that FILE holds."""
    try:
        formula = formula_of(given, budget)
    except CircuitFound as found:
        text, name = found.text, str(found.source)
    else:
        if given["variables"] not in (None, formula.variables):
            cause = f"the formula has {formula.variables} variables, not {given['variables']}"
            raise InputError(cause)
        return formula
    from dualcount._compiled.files import read_circuit

    misplaced = [option for key, option in _FOR_FORMULAS.items() if given.get(key)]
    if misplaced or given.get("engine", "auto") != "auto":
        option = misplaced[0] if misplaced else "--engine"
        raise InputError(f"is already compiled, and {option} applies only to a formula", name)
    return read_circuit(text, name, given["variables"], budget)


def question_of(given: Given, budget: Budget) -> tuple[Compiled, Question]:
    """A formula is compiled with its assumptions; a saved circuit is asked under them."""
    source = source_of(given, budget)
    if not isinstance(source, Formula):
        return source, source.question(budget, selection_of(given)["assume"])
    from dualcount._compiled.circuit import compile_formula

    compiled = compile_formula(source, Run(budget, given["settings"]))
    return compiled, compiled.question(budget)


def count_circuit(compiled: Compiled, given: Given, budget: Budget) -> Result:
    question = compiled.question(budget, selection_of(given)["assume"])
    count = compiled.count(question)
    satisfiable = count != 0 or compiled.model_count(question) != 0
    stats = {"nodes": compiled.graph.node_count(), "edges": compiled.graph.edge_count()}
    return Result(count, satisfiable, "circuit", stats)
