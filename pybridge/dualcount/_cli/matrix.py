"""dualcount matrix"""

from __future__ import annotations

import os
from typing import Any

import click

from dualcount._base.errors import InputError, LimitReached
from dualcount._base.files import write_output
from dualcount._cli.options import (
    bridge_option,
    budget_of,
    flag_option,
    input_options,
    json_option,
    limit_options,
    print_json,
    rules_option,
    worker_options,
)
from dualcount._cli.reference import calculus_of, effort_of, effort_options, subject_of
from dualcount._reference.matrix import Matrix, Row
from dualcount._reference.matrix_output import matrix_csv, matrix_html, matrix_text
from dualcount._workers.pools import open_workers


@click.command()
@input_options
@click.option("--framework", metavar="PATTERN", help="Only these, such as 1,0,x,0,x,x,0,1.")
@flag_option
@rules_option
@bridge_option
@effort_options
@worker_options
@json_option
@click.option("--csv", metavar="OUT", help="Also write CSV here; - prints it instead of the table.")
@click.option("--html", metavar="OUT", help="The same for a self-contained web page.")
@limit_options
def matrix(**given: Any) -> None:
    """Check every framework tuple of the dual calculus, with Dual 0 and 1.

    With FILE, check and measure that formula alone. Faults are findings here: the exit status is 0.
    It is 3 if a row is unknown. A run that is stopped prints what it has, and writes no file.

    \b
    Examples:
      dualcount matrix --framework 1,0,x,0,x,x,0,1
      dualcount matrix --jobs 2 --html matrix.html
    """
    writers = {"csv": matrix_csv, "html": matrix_html}
    outputs = [(given[key], writer) for key, writer in writers.items() if given[key] is not None]
    printed = [writer for path, writer in outputs if path == "-"]
    if len(printed) + given["as_json"] > 1:
        raise click.UsageError("only one format can go to standard output")
    if len({os.path.realpath(path) for path, _ in outputs}) < len(outputs):
        raise click.UsageError("--csv and --html name the same file")
    for path, _ in outputs:
        if not os.path.isdir(os.path.dirname(path) or "."):
            raise InputError("cannot be written: its folder does not exist", path)

    def show(rows: list[Row]) -> None:
        if given["as_json"]:
            print_json([row.to_dict() for row in rows])
        else:
            click.echo((printed[0] if printed else matrix_text)(rows), nl=False)

    checks = None
    try:
        with budget_of(given) as budget:
            formula, source = subject_of(given, budget)
            checks = Matrix(formula, calculus_of(given), effort_of(given), budget, source)
            with open_workers(budget, given["jobs"], given["scheduler"]) as workers:
                rows = checks.run(workers)
    except (LimitReached, KeyboardInterrupt):
        if checks is not None:
            show(checks.rows())
        raise
    for path, writer in outputs:
        if path != "-":
            write_output(path, [writer(rows)], given["file"])
    show(rows)
    if any(row.verdict == "unknown" for row in rows):
        raise LimitReached("the budget of states ran out for some rows; --states raises it")
