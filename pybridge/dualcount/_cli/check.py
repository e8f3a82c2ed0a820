"""dualcount check"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import click

from dualcount._base.errors import LimitReached
from dualcount._cli import FAULT, LIMIT
from dualcount._cli.options import (
    budget_of,
    calculus_options,
    flag_option,
    input_options,
    json_option,
    limit_options,
    print_json,
)
from dualcount._cli.reference import calculus_of, effort_of, effort_options, subject_of
from dualcount._reference.checking import UNFINISHED, Verdict, run_check


@click.command()
@input_options
@calculus_options
@flag_option
@effort_options
@json_option
@limit_options
def check(**given: Any) -> None:
    """Is this calculus, framework or variant sound? If not, show a small counterexample.

    With FILE, check that formula alone. Exit status 1 means a fault, and 3 that a budget ran out.

    \b
    Examples:
      dualcount check --framework 1,0,1,0,1,0,0,0
      dualcount check --rules examples/variants/unxy_propagates.pl
      dualcount check --rules examples/variants/restart_discounting.pl --only count
    """
    reached: dict[str, Any] = {}
    try:
        with budget_of(given) as budget:
            formula, source = subject_of(given, budget)
            chosen = calculus_of(given), effort_of(given)
            verdict = run_check(formula, *chosen, budget, source, on_progress=reached.update)[0]
    except (LimitReached, KeyboardInterrupt):
        _report(replace(UNFINISHED, reached=reached or None), given["as_json"])
        raise
    _report(verdict, given["as_json"])
    if not verdict:
        raise click.exceptions.Exit(FAULT if verdict.counterexample else LIMIT)


def _report(verdict: Verdict, as_json: bool) -> None:
    if as_json:
        print_json(verdict.to_dict())
    else:
        click.echo(str(verdict))
