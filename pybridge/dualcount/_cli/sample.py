"""dualcount sample"""

from __future__ import annotations

import sys
from typing import Any

import click

from dualcount._cli.circuits import question_of, variables_option
from dualcount._cli.options import (
    budget_of,
    input_options,
    json_option,
    limit_options,
    print_json,
    set_option,
)


@click.command()
@input_options
@variables_option
@click.option("-n", "number", type=click.IntRange(0), default=1, metavar="K", help="How many.")
@click.option("--seed", type=click.IntRange(0), metavar="N", help="Draw the same ones every time.")
@json_option
@limit_options
@set_option
def sample(**given: Any) -> None:
    """Print random models, one a line: exactly uniform, or in proportion to their weight.

    FILE is a formula in any format, or a saved circuit. --json prints one object a line.

    \b
    Example:
      dualcount sample -e 'a | b & c' -n 3 --seed 1
    """
    with budget_of(given) as budget:
        compiled, question = question_of(given, budget)
        names = compiled.frame.names
        for model in compiled.samples(question, given["number"], given["seed"]):
            if names:
                words = ["!" * (x < 0) + names.get(abs(x), str(abs(x))) for x in model]
            else:
                words = [*map(str, model), "0"]
            if given["as_json"]:
                print_json({"literals": model} | ({"names": words} if names else {}))
            else:
                sys.stdout.write(" ".join(words) + "\n")
