"""dualcount herbrand"""

from __future__ import annotations

from typing import Any

import click

from dualcount._base.errors import LimitReached
from dualcount._cli.options import bridge_option, budget_of, json_option, limit_options, print_json
from dualcount._input.formats.tptp import read_tptp
from dualcount._reference.herbrand import Outcome, build_model


@click.command()
@click.argument("file")
@click.option(
    "--size",
    type=click.IntRange(1, 10**9),
    default=8,
    show_default=True,
    metavar="N",
    help="Put terms of at most this many symbols for variables.",
)
@click.option(
    "--format", type=click.Choice(["tptp"], case_sensitive=False), help="The only one it reads."
)
@json_option
@limit_options
@bridge_option
def herbrand(**given: Any) -> None:
    """Print a model of first-order clauses as literals, or that they are unsatisfiable.

    FILE holds TPTP cnf clauses without equality, plain or compressed; - is standard input. At a
    limit the answer is unknown, with exit status 3.

    \b
    Examples:
      dualcount herbrand examples/herbrand/stack.p
      echo 'cnf(c, axiom, p(a)). cnf(d, axiom, ~p(f(X))).' | dualcount herbrand -
    """
    try:
        with budget_of(given) as budget:
            clauses = read_tptp(given["file"], budget)
            outcome = build_model(clauses, given["size"], given["bridge"], budget)
    except (LimitReached, KeyboardInterrupt):
        _report(Outcome("unknown"), given["as_json"])
        raise
    _report(outcome, given["as_json"])
    if outcome.verdict == "unknown":
        raise LimitReached(f"the term size limit of {outcome.size} was reached; --size raises it")


def _report(outcome: Outcome, as_json: bool) -> None:
    if as_json:
        print_json(outcome._asdict())
    else:
        click.echo("\n".join([outcome.verdict, *(outcome.model or [])]))
