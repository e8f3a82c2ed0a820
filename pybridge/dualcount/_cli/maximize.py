"""dualcount maximize"""

from __future__ import annotations

from typing import Any

import click

from dualcount._base.complex_numbers import number_text
from dualcount._cli.ddnnf import source_of, variables_option
from dualcount._cli.lines import print_lines
from dualcount._cli.options import (
    budget_of,
    input_options,
    json_option,
    limit_options,
    print_json,
    seed_option,
    selection_of,
    switch_option,
)
from dualcount._engines.search import Settings
from dualcount._enumeration.batches import batches_of
from dualcount._formula.formula import Formula
from dualcount._maxima.by_search import maximize_formula


@click.command()
@input_options
@click.option(
    "--over",
    metavar="VARIABLES",
    multiple=True,
    help="Choose only these, and count the other shown ones; replaces the file's 'c max'.",
)
@variables_option
@click.option("--exact", is_flag=True, help="Print a weighted value as a fraction.")
@click.option("--numbers", is_flag=True, help="Print DIMACS literals even if there are names.")
@json_option
@limit_options
@seed_option
@switch_option
def maximize(**given: Any) -> None:
    """Print the greatest weight of a model, and a model that has it.

    With --over, print the assignment to those variables that leaves the greatest count (Max#SAT,
    marginal MAP). FILE is a formula in any format, or a saved circuit.

    \b
    Examples:
      dualcount maximize network.bif --assume Test=positive
      dualcount maximize -e 'a | b & c' --over a
    """
    with budget_of(given) as budget:
        source = source_of(given, budget)
        if isinstance(source, Formula):
            frame = source
            best = maximize_formula(source, Settings(budget, given["settings"], given["seed"]))
        else:
            from dualcount._maxima.from_circuit import maximize_ddnnf

            frame = source.frame
            best = maximize_ddnnf(source, source.question(budget, selection_of(given)["assume"]))
    if given["as_json"]:
        fields = {"value": number_text(best.value), "literals": best.literals}
        has_names = frame.names and not given["numbers"]
        names = {"names": best.names} if has_names else {}
        print_json({**fields, **names, "satisfiable": best.satisfiable})
        return
    click.echo(number_text(best.value, given["exact"] or isinstance(best.value, int)))
    if best.satisfiable:
        print_lines(batches_of([_telling(best.literals, frame)]), frame, given, quotes=True)
    else:
        click.echo("dualcount: there is no model", err=True)


def _telling(literals: tuple[int, ...], frame: Formula) -> list[int]:
    """A network's node is in one state, so its others go without saying."""
    if not frame.parameters:
        return list(literals)
    nodes = {x: frame.names.get(abs(x), "").rpartition("=")[0] for x in literals}
    settled = {node for literal, node in nodes.items() if literal > 0}
    return [literal for literal, node in nodes.items() if literal > 0 or node not in settled]
