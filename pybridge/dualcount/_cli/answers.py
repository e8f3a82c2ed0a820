"""How a count is printed."""

from __future__ import annotations

from fractions import Fraction

import click

from dualcount._base.numbers import decimal_text, exact_text, log10
from dualcount._cli.options import Given, json_option, print_json, together
from dualcount._formula.result import Answer

answer_options = together(
    click.option("--exact", is_flag=True, help="Print a weighted count as a fraction."),
    click.option(
        "--competition", is_flag=True, help="Print the Model Counting Competition's lines."
    ),
    json_option,
)


def refuse_two_forms(given: Given) -> None:
    if given["as_json"] and given["competition"]:
        raise click.UsageError("--json and --competition exclude each other")


def print_answer(answer: object, given: Given) -> None:
    if given["as_json"]:
        print_json(answer)
    else:
        click.echo(answer)


def answer_of(result: Answer, task: str, given: Given) -> object:
    count = result.count
    weighted = isinstance(count, Fraction)
    if given["as_json"]:
        return {
            "count": exact_text(count),
            "task": task,
            "satisfiable": result.satisfiable,
            "log10": log10(count) if count > 0 else None,
            "engine": result.engine,
            "stats": result.stats,
        } | ({} if result.right_count is None else {"right_count": exact_text(result.right_count)})
    if not given["competition"]:
        return decimal_text(count) if weighted and not given["exact"] else exact_text(count)
    if result.right_count is not None:
        return "s UNKNOWN"
    whole = "/1" * (weighted and count.denominator == 1)
    return (
        f"s {'SATISFIABLE' if result.satisfiable else 'UNSATISFIABLE'}\n"
        f"c s type {task}\n"
        f"c s {'neg' * (count < 0)}log10-estimate {log10(count):.16g}\n"
        f"c s exact arb {'frac' if weighted else 'int'} {exact_text(count)}{whole}"
    )
