"""dualcount crosscheck"""

from __future__ import annotations

import hashlib
import os
import random
import shlex
from collections.abc import Iterator, Mapping
from typing import Any

import click

from dualcount._base.budget import Budget
from dualcount._base.errors import InputError, LimitReached
from dualcount._base.files import write_atomically
from dualcount._cli import FAULT, LIMIT
from dualcount._cli.options import (
    Given,
    bridge_option,
    budget_of,
    formula_of,
    formula_options,
    has_input,
    json_option,
    limit_options,
    print_json,
    seed_option,
)
from dualcount._crosscheck.cases import case_file, random_formula, shrink
from dualcount._crosscheck.comparison import Comparison, Effort
from dualcount._formula.formula import Formula

_DEFAULT = Effort()


@click.command()
@click.argument("files", nargs=-1, metavar="[FILE]...")
@formula_options
@click.option("--random", type=click.IntRange(1), metavar="N", help="Check N random formulas.")
@seed_option
@click.option(
    "--max-steps",
    type=click.IntRange(0),
    default=_DEFAULT.steps,
    show_default=True,
    metavar="N",
    help="Replay at most this many steps of a derivation. 0 only compares compiled counts.",
)
@click.option(
    "--patience",
    type=click.FloatRange(0, min_open=True),
    default=_DEFAULT.seconds,
    show_default=True,
    metavar="SECONDS",
    help="Skip a count or a replay that takes longer.",
)
@click.option("--save", metavar="FOLDER", default=".", help="Where a shrunk input goes.")
@bridge_option
@json_option
@limit_options
def crosscheck(**given: Any) -> None:
    """Compare all engines' counts, and have Prolog check the derivations and proofs.

    On a disagreement, shrink the input, save it and exit with status 1.

    \b
    Examples:
      dualcount crosscheck --random 100 --seed 1
      dualcount crosscheck model.cnf
    """
    if not has_input(given) and not given["random"]:
        raise click.UsageError("give files, -e TEXT or --random N")
    if not os.path.isdir(given["save"]):
        raise InputError("is not a folder", given["save"])
    effort = Effort(given["max_steps"], given["patience"], given["bridge"])
    found = None
    with budget_of(given) as budget:
        comparison = Comparison(effort, budget)
        comparison.tally["formulas"] = 0
        try:
            for source, formula, seed in _cases(given, budget):
                budget.begin("checking", lambda: comparison.tally)
                comparison.tally["formulas"] += 1
                if comparison.disagreement(formula, seed):
                    found = {
                        "source": source,
                        **_shrunk(formula, seed, effort, given["save"], budget),
                    }
                    break
        except (LimitReached, KeyboardInterrupt):
            _report(comparison.tally, None, given)
            raise
    _report(comparison.tally, found, given)
    if found or not comparison.tally["counts"] + comparison.tally["derivations"]:
        raise click.exceptions.Exit(FAULT if found else LIMIT)


def _report(tally: Mapping[str, int], found: dict[str, str | None] | None, given: Given) -> None:
    if given["as_json"]:
        print_json({**tally, "disagreement": found})
    elif found:
        click.echo("{source}: {cause}\nShrunk and saved as {file}\nAgain: {replay}".format(**found))
    else:
        click.echo(
            "No disagreement on {formulas:,} formulas: {counts:,} counts compared, {derivations:,}"
            " derivations replayed in {steps:,} steps, {proofs:,} proofs verified,"
            " {skipped:,} checks skipped.".format(**tally)
        )


def _cases(given: Given, budget: Budget) -> Iterator[tuple[str, Formula, int]]:
    seed = given["seed"]
    for file in given["files"]:
        yield file, formula_of(given | {"file": file, "expression": None}, budget), seed
    if given["expression"] is not None:
        yield "the expression", formula_of(given | {"file": None}, budget), seed
    rng = random.Random(seed)
    for number in range(1, (given["random"] or 0) + 1):
        yield f"random formula {number}", random_formula(rng), rng.getrandbits(32)


def _shrunk(
    formula: Formula, seed: int, effort: Effort, folder: str, budget: Budget
) -> dict[str, str | None]:
    comparison = Comparison(effort, budget)
    budget.phase = "shrinking"
    small = shrink(formula, lambda other: comparison.disagreement(other, seed) is not None)
    suffix, text, options = case_file(small, budget)
    name = f"disagreement-{hashlib.sha256(text.encode()).hexdigest()[:8]}{suffix}"
    path = os.path.join(folder, name)
    write_atomically(path, [text])
    command = shlex.join(["dualcount", "crosscheck", path, *options, "--seed", str(seed)])
    return {"cause": comparison.disagreement(small, seed), "file": path, "replay": command}
