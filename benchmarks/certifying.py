"""Certifies and verifies the clause files that compile quickly, beside that compilation."""

from __future__ import annotations

import json
import re
import sys
import tempfile
from pathlib import Path
from statistics import median
from typing import NamedTuple

import click
from answers import Case, agrees, read_cases
from measure import Measurement, measure


class Row(NamedTuple):
    path: str
    compile: float
    certify: float | None  # None if it, or the next, passed the limit
    verify: float | None
    megabytes: float  # of the proof


def run(seconds: float, *arguments: str) -> Measurement:
    return measure([sys.executable, "-m", "dualcount", *arguments], 4 * seconds + 30, seconds)


def measure_case(folder: Path, case: Case, patience: float, limit: float) -> Row | None:
    """None if it does not compile in time."""
    source = [str(folder / case.path), *case.arguments]
    with tempfile.TemporaryDirectory() as scratch:
        circuit, proof = Path(scratch, "circuit.nnf"), Path(scratch, "proof.scpog")
        compiled = run(patience, "compile", *source, "--set", "extension=0", "-o", str(circuit))
        if compiled.status or compiled.cpu > patience:
            return None
        certified = run(limit, "count", *source, "--json", "--certificate", str(proof))
        if certified.status or certified.cpu >= limit:
            return Row(case.path, compiled.cpu, None, None, 0)
        megabytes = proof.stat().st_size / 1e6
        verified = run(limit - certified.cpu, "verify", *source, str(proof), "--json")
    if verified.status in (1, 2):
        raise click.ClickException(f"{case.path}: the proof is refused")
    if verified.status or certified.cpu + verified.cpu > limit:
        return Row(case.path, compiled.cpu, certified.cpu, None, megabytes)
    counts = {json.loads(one.output)["count"] for one in (certified, verified)}
    if len(counts) > 1 or agrees(counts.pop(), case.answer) is False:
        raise click.ClickException(f"{case.path}: a wrong count")
    return Row(case.path, compiled.cpu, certified.cpu, verified.cpu, megabytes)


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--match", default="^p?w?mc/", show_default=True, help="Only these paths.")
@click.option("--patience", default=10.0, show_default=True, help="Seconds for compiling.")
@click.option("--timeout", default=120.0, show_default=True, help="For certifying and verifying.")
def main(folder: Path, match: str, patience: float, timeout: float) -> None:
    rows = []
    for case in read_cases(folder / "answers.tsv"):
        if case.tier in ("", "easy", "medium", "hard") and re.search(match, case.path):
            if row := measure_case(folder, case, patience, timeout):
                rows.append(row)
            click.echo(json.dumps(row._asdict() if row else {"path": case.path}), err=True)
    click.echo("| Task | Compiled | Verified | Median time over compiling | Median MB | Most MB |")
    click.echo("|---" * 6 + "|")
    for task in [*dict.fromkeys(row.path.partition("/")[0] + "/" for row in rows), ""]:
        own = [row for row in rows if row.path.startswith(task)]
        # A file that passed the limit counts as infinitely slow.
        ratios = [((r.certify or 0) + (r.verify or float("inf"))) / r.compile for r in own]
        sizes = [row.megabytes for row in own if row.verify] or [0]
        done = sum(row.verify is not None for row in own)
        figures = f"{median(ratios or [0]):.1f} | {median(sizes):.1f} | {max(sizes):.0f}"
        click.echo(f"| {task[:-1] or 'All'} | {len(own)} | {done} | {figures} |")


if __name__ == "__main__":
    main()
