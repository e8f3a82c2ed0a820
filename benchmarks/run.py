"""Runs dualcount beside its peers on a folder, checks every answer and prints the score."""

from __future__ import annotations

import json
import math
import re
import shlex
import sys
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import click
from answers import Case, read_cases
from measure import measure
from peers import PEERS
from score import Row, draw_cactus, report

_READING_SECONDS = 60  # what a peer's process may take on top of its own call


def run_one(folder: Path, case: Case, tool: str, timeout: float, clock: str) -> Row:
    path = str(folder / case.path)
    patience = 4 * timeout + 30 if clock == "cpu" else timeout
    if tool in PEERS:
        script = str(Path(__file__).with_name("peers.py"))
        command = [sys.executable, script, tool, clock, str(timeout), path, *case.arguments]
        result = measure(command, patience + _READING_SECONDS)
    else:
        name, *options = shlex.split(tool)
        python = name.partition("@")[2] or sys.executable
        command = [python, "-m", "dualcount", "count", "--json", path, *case.arguments, *options]
        result = measure(command, patience, timeout if clock == "cpu" else None)
    printed = json.loads(result.output) if result.status == 0 else {}
    seconds = printed.get("seconds", result.cpu if clock == "cpu" else result.wall)
    count = printed.get("count") if seconds <= timeout else None
    return Row(case.path, tool, count, seconds, result.megabytes, result.status)


def read_rows(log: Path) -> dict[tuple[str, str], Row]:
    rows = (Row(**json.loads(line)) for line in log.read_text().splitlines())
    return {(row.path, row.tool): row for row in rows}


def _that_took(
    cases: list[Case], rows: dict[tuple[str, str], Row], tool: str, least: float, most: float
) -> list[Case]:
    seconds = {
        row.path: math.inf if row.answer is None else row.seconds
        for row in rows.values()
        if row.tool == tool
    }
    if not seconds:
        raise click.UsageError(f"the earlier results have none of {tool}")
    return [case for case in cases if least <= seconds.get(case.path, math.nan) <= most]


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--answers",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="[default: FOLDER/answers.tsv]",
)
@click.option(
    "--tool",
    "tools",
    multiple=True,
    default=["dualcount", *PEERS],
    show_default=True,
    help="A peer, or dualcount with any options, such as 'dualcount --set blocked=0'."
    " dualcount@PYTHON is the version installed for that interpreter.",
)
@click.option(
    "--tier", "tiers", multiple=True, default=["easy", "medium", "hard"], show_default=True
)
@click.option("--match", default="", help="Only paths that match this regular expression.")
@click.option(
    "--earlier",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="The results of a run, for --took.",
)
@click.option(
    "--took",
    type=(float, float),
    metavar="LEAST MOST",
    help="Only files for which the first tool took these seconds then; unsolved is inf.",
)
@click.option("--sample", type=click.IntRange(1), help="Only this many, drawn by their checksums.")
@click.option("--timeout", default=10.0, show_default=True)
@click.option("--clock", type=click.Choice(["wall", "cpu"]), default="wall", show_default=True)
@click.option("--jobs", default=1, show_default=True, help="Runs at a time, one core each.")
@click.option(
    "--results",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Append each result here, and skip those that are there already.",
)
@click.option("--plot", type=click.Path(dir_okay=False, path_type=Path), help="The cactus plot.")
def main(folder: Path, tools: tuple[str, ...], timeout: float, **given: Any) -> None:
    for tool in tools:
        if tool not in PEERS and not re.match(r"dualcount(@| |$)", tool):
            raise click.BadParameter(f"{tool!r} is neither dualcount nor one of {', '.join(PEERS)}")
    answers = given["answers"] or folder / "answers.tsv"
    if not answers.is_file():
        raise click.UsageError(f"there is no answers file {answers}")
    cases = [
        case
        for case in read_cases(answers)
        if case.tier in ("", *given["tiers"]) and re.search(given["match"], case.path)
    ]
    if given["took"]:
        if not given["earlier"]:
            raise click.UsageError("--took needs --earlier")
        cases = _that_took(cases, read_rows(given["earlier"]), tools[0], *given["took"])
    # Unlike a seeded draw, this one stays much the same when a few files come or go.
    cases.sort(key=lambda case: zlib.crc32(case.path.encode()))
    cases = sorted(cases[: given["sample"]])
    log: Path | None = given["results"]
    rows = read_rows(log) if log and log.exists() else {}
    # Tools alternate file by file, so that a noisy stretch hits them all alike.
    waiting = [(case, tool) for case in cases for tool in tools if (case.path, tool) not in rows]
    pool = ThreadPoolExecutor(given["jobs"])
    try:
        for row in pool.map(
            lambda job: run_one(folder, job[0], job[1], timeout, given["clock"]), waiting
        ):
            rows[row.path, row.tool] = row
            outcome = "unsolved" if row.answer is None else f"{row.seconds:.2f} s"
            click.echo(f"{row.path} {row.tool}: {outcome}", err=True)
            if log:
                with log.open("a") as file:
                    file.write(json.dumps(row._asdict()) + "\n")
    finally:
        pool.shutdown(cancel_futures=True)
    table = {tool: [rows[case.path, tool] for case in cases] for tool in tools}
    text, is_valid = report(cases, table, timeout)
    click.echo(text)
    if given["plot"]:
        draw_cactus(table, timeout, given["plot"])
    sys.exit(0 if is_valid else 1)


if __name__ == "__main__":
    main()
