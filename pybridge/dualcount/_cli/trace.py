"""dualcount trace"""

from __future__ import annotations

from typing import Any

import click

from dualcount._base.numbers import exact_text
from dualcount._cli.options import (
    budget_of,
    calculus_options,
    formula_of,
    input_options,
    json_option,
    limit_options,
    print_json,
    seed_option,
)
from dualcount._cli.reference import calculus_of
from dualcount._reference.counting import warn_if_wrong
from dualcount._reference.replaying import derive_by
from dualcount._reference.traces import Trace


@click.command()
@input_options
@click.option(
    "--engine",
    type=click.Choice(["prolog", "dual", "chrono"]),
    default="prolog",
    show_default=True,
    help="Whose derivation to show.",
)
@calculus_options
@click.option("--steps", metavar="STEPS", help="Take exactly these, such as DX,DX:2,UP.")
@click.option("--negation", is_flag=True, help="Derive the count of the formula's negation.")
@seed_option
@json_option
@click.option("--latex", is_flag=True, help="Print a LaTeX tabular.")
@limit_options
def trace(**given: Any) -> None:
    """Print a derivation, rule by rule. A seed above 0 takes random steps.

    \b
    Examples:
      dualcount trace -e 'a | b | c | d'
      dualcount trace -e 'a & b | c' --calculus chrono --latex
      dualcount trace -e 'a & b | c' --engine dual
    """
    if given["as_json"] and given["latex"]:
        raise click.UsageError("--json and --latex exclude each other")
    with budget_of(given) as budget:
        formula = formula_of(given, budget)
        choices = given["seed"], given["steps"], given["negation"]
        derivation = derive_by(given["engine"], formula, calculus_of(given), budget, *choices)
    if given["as_json"]:
        print_json(derivation.to_dict())
    elif given["latex"]:
        click.echo(derivation.to_latex())
    else:
        click.echo("\n".join([str(derivation), "", *_result_lines(derivation)]))
    if derivation.count is not None:
        warn_if_wrong(derivation.count, derivation.right_count)


def _result_lines(derivation: Trace) -> list[str]:
    lines = []
    for cube in derivation.models or []:
        words = ["!" * (literal < 0) + derivation.names[abs(literal) - 1] for literal in cube]
        lines.append(" ".join(["model:", *words]))
    if not derivation.ended:
        lines.append("The search has not ended, so there is no count.")
    elif derivation.count is not None and derivation.calculus == "chrono-sat":
        lines.append("SAT" if derivation.count else "UNSAT")
    elif derivation.count is not None:
        lines.append(f"count: {exact_text(derivation.count)}")
    return lines
