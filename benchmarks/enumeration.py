"""Measures enumeration: cubes by method against Dualiza's, --total against PySAT, and memory."""

from __future__ import annotations

import csv
import sys
import time
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import click
import dualcount
from dualcount._base.budget import Budget
from dualcount._enumeration.listing import Listing, cube_batches
from measure import measure

METHODS = {
    "chrono --entail 1": Listing("chrono", 1),
    "chrono --entail 2": Listing("chrono", 2),
    "chrono --entail 3": Listing("chrono", 3),
    "chrono --entail 4": Listing("chrono", 4),
    "dual": Listing("dual"),
    "shrink": Listing("shrink"),
    "shrink-redundant": Listing("shrink-redundant"),
}
PYSAT = """import sys, time
from pysat.formula import CNF
from pysat.solvers import Solver
solver = Solver(bootstrap_with=CNF(from_file=sys.argv[1]).clauses)
start = time.process_time()
print(sum(1 for _ in solver.enum_models()), time.process_time() - start)"""
QUIETLY = ["sh", "-c", 'exec "$@" >/dev/null', "sh", sys.executable, "-m", "dualcount", "enumerate"]
Figures = tuple[int, float]  # cubes and seconds


def cubes_of(path: Path, listing: Listing, timeout: float) -> Figures | None:
    formula = dualcount.load(path)
    start = time.process_time()
    try:
        cubes = sum(batch.count(0) for batch in cube_batches(formula, listing, Budget(timeout)))
    except dualcount.LimitReached:
        return None
    return cubes, time.process_time() - start


def compare_methods(paths: list[Path], timeout: float) -> None:
    table = {name: [cubes_of(p, way, timeout) for p in paths] for name, way in METHODS.items()}
    common = [index for index in range(len(paths)) if all(row[index] for row in table.values())]
    print(f"| Method | Finished, of {len(paths)} | Cubes | Milliseconds |\n|---|---|---|---|")
    for name, row in table.items():
        figures: list[Any] = [row[index] for index in common]
        cubes, seconds = (geometric_mean(column) for column in zip(*figures, strict=True))
        print(f"| {name} | {sum(map(bool, row))} | {cubes:.0f} | {1000 * seconds:.1f} |")
    print(f"\nGeometric means over the {len(common)} files that every method finishes.\n")


def compare_with_dualiza(folder: Path, rows: list[dict[str, str]]) -> None:
    ratios = []
    for row in rows:
        if row["cubes"] and (figures := cubes_of(folder / row["path"], Listing(), 60)):
            ratios.append(figures[0] / int(row["cubes"]))
    print(f"Cubes per cube of Dualiza's, on {len(ratios)} files: {geometric_mean(ratios):.3f}\n")


def compare_with_pysat(folder: Path, rows: list[dict[str, str]], timeout: float) -> None:
    print("| File | Models | `models` (the command) | PySAT | Ratio |\n|---|---|---|---|---|")
    for row in sorted(rows, key=lambda row: int(row["answer"])):
        path = folder / row["path"]
        if int(row["answer"]) <= 10_000:
            continue
        theirs = measure([sys.executable, "-c", PYSAT, str(path)], 10 * timeout, timeout)
        if theirs.status:
            print(f"\nPySAT does not finish {path.name}; files with more models were not tried.\n")
            return
        models, seconds = theirs.output.split()
        ours = cubes_of(path, Listing(total=True), timeout)
        whole = measure([*QUIETLY, "--total", str(path)], timeout)
        if ours is None or str(ours[0]) != row["answer"] or whole.status:
            sys.exit(f"wrong number of models for {path}")
        formula = dualcount.load(path)
        start = time.process_time()
        sum(1 for _ in dualcount.models(formula, total=True))
        lists = time.process_time() - start
        times = (
            f"{lists:.3f} ({whole.cpu:.2f}) | {float(seconds):.2f} | {float(seconds) / lists:.0f}"
        )
        print(f"| {path.name} | {int(models):,} | {times} |", flush=True)


def stream() -> None:
    text = " ".join(f"(a{index} | b{index})" for index in range(30))
    for cubes in (100_000, 10_000_000):
        result = measure([*QUIETLY, "-e", text, "--limit", str(cubes), "--entail", "1"], 600)
        print(f"{cubes:,} cubes: {result.cpu:.1f} s, {result.megabytes:.0f} MiB")


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--part", type=click.Choice(["methods", "dualiza", "pysat", "stream"]), multiple=True)
def main(folder: Path, part: tuple[str, ...]) -> None:
    with (folder / "answers.tsv").open(newline="") as file:
        table = list(csv.DictReader(file, delimiter="\t"))
    rows = [row for row in table if row["tier"] == "allsat"]
    if "methods" in part or not part:
        compare_methods([folder / row["path"] for row in rows if row["cubes"]], 1)
        circuits = [row for row in table if row["path"].startswith("circuits") and row["dualiza"]]
        compare_methods([folder / row["path"] for row in circuits], 1)
    if "dualiza" in part or not part:
        compare_with_dualiza(folder, rows)
    if "pysat" in part or not part:
        compare_with_pysat(folder, rows, 30)
    if "stream" in part or not part:
        stream()


if __name__ == "__main__":
    main()
