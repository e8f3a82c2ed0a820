"""dualcount enumerate"""

from __future__ import annotations

import json
import sys
from array import array
from collections.abc import Callable, Iterator
from typing import Any

import click
from dualcount_core.calculi.writing import LineWriter

from dualcount._cli.options import (
    budget_of,
    formula_of,
    framework_option,
    input_options,
    limit_options,
    set_option,
)
from dualcount._engines.listing import Listing, cube_batches
from dualcount._engines.methods import METHODS
from dualcount._formula import Formula


@click.command("enumerate")
@input_options
@click.option("--total", is_flag=True, help="Print whole assignments to the shown variables.")
@click.option("--limit", type=click.IntRange(0), metavar="N", help="Stop after this many.")
@click.option("--method", type=click.Choice(METHODS), help="[default: chrono]")
@click.option(
    "--entail",
    type=click.IntRange(1, 4),
    help="How chrono detects a model: 1 syntactically, 2 by propagation in N, 3 by SAT, 4 by 2QBF."
    "  [default: 1 for clauses, else 2]",
)
@framework_option
@set_option
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
@limit_options
def enumerate_models(**given: Any) -> None:
    """Print disjoint partial models, one a line, as they are found.

    A line has names, such as a !b, if the input has any; otherwise DIMACS literals ending in 0.

    \b
    Examples:
      dualcount enumerate -e 'a | b & c'
      dualcount enumerate model.cnf --project 1-20 --total --limit 1000
    """
    keys = ("method", "entail", "framework", "settings", "total", "limit")
    listing = Listing(*(given[key] for key in keys))
    overlaps = listing.method == "shrink-redundant"
    # Progress would be drawn over the cubes.
    with budget_of(given, shows_progress=not sys.stdout.isatty()) as budget:
        formula = formula_of(given, budget)
        batches = cube_batches(formula, listing, budget)
        if overlaps:
            click.echo("dualcount: note: these cubes may overlap", err=True)
        write = _json_writer(formula, overlaps) if given["as_json"] else _text_writer(formula)
        for cubes in batches:
            sys.stdout.buffer.write(write(cubes))
            sys.stdout.buffer.flush()


def _literals(formula: Formula) -> Iterator[int]:
    return (sign * variable for variable in range(1, formula.variables + 1) for sign in (1, -1))


def _name(formula: Formula, literal: int) -> str:
    return "!" * (literal < 0) + formula.names.get(abs(literal), str(abs(literal)))


def _text_writer(formula: Formula) -> Callable[[array[int]], bytes]:
    if formula.names:
        words = (_name(formula, literal).encode() for literal in _literals(formula))
        writer = LineWriter(words, b"", b" ", b"\n")
    else:
        writer = LineWriter((b"%d " % literal for literal in _literals(formula)), b"", b"", b"0\n")
    write: Callable[[array[int]], bytes] = writer.write
    return write


def _json_writer(formula: Formula, overlaps: bool) -> Callable[[array[int]], bytes]:
    closing = b'], "may_overlap": %s}\n' % json.dumps(overlaps).encode()
    numbers = (b"%d" % literal for literal in _literals(formula))
    if not formula.names:
        write: Callable[[array[int]], bytes] = LineWriter(
            numbers, b'{"literals": [', b", ", closing
        ).write
        return write
    names = (json.dumps(_name(formula, literal)).encode() for literal in _literals(formula))
    halves = (
        LineWriter(numbers, b'{"literals": [', b", ", b"], \n"),
        LineWriter(names, b'"names": [', b", ", closing),
    )

    def write_both(cubes: array[int]) -> bytes:
        lines = zip(*(half.write(cubes).splitlines() for half in halves), strict=True)
        return b"".join([first + second + b"\n" for first, second in lines])

    return write_both
