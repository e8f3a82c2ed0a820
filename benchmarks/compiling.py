"""Compiles CNF files with dualcount and d4, then counts under assumptions with it and ddnnife.

Usage: compiling.py FILE... [--queries 1000] [--seed 0]

Every figure is processor time. dualcount's compilation is the whole command; d4's is its own call
and the text of its circuit. ddnnife is timed on both circuits, and its better time is the one that
counts. All counts must agree.
"""

from __future__ import annotations

import argparse
import json
import os
import random
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import dualcount
from measure import measure
from peers import cpu_seconds, read_job

_WALL_LIMIT = 600
_QUERY_SIZES = (1, 2, 5, 10)


class Row(NamedTuple):
    compile: float
    d4: float
    load: float
    ddnnife_load: float
    queries: float
    ddnnife_on_ours: float
    ddnnife_on_d4s: float


def compile_by_d4(source: str, target: str) -> None:
    """Runs in a process of its own, and prints the seconds."""
    import py_d4

    report = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # d4 prints its log
    job = read_job(source, None)
    solver = py_d4.Solver(job.clauses, job.variables)
    start = cpu_seconds()
    text = solver.compile().getNNFString()
    seconds = cpu_seconds() - start
    Path(target).write_text(text)
    with report:
        json.dump(seconds, report)


def draw_queries(circuit: dualcount.Circuit, number: int, seed: int) -> list[list[int]]:
    """Parts of random models, like a configurator's; every fifth with random signs instead."""
    rng = random.Random(seed)
    queries = []
    for index, model in enumerate(circuit.sample(number, seed=seed)):
        query = rng.sample(model, min(rng.choice(_QUERY_SIZES), len(model)))
        queries.append(query if index % 5 else [rng.choice([1, -1]) * x for x in query])
    return queries


def time_queries(
    load: Callable[[], Callable[[list[int]], object]], queries: list[list[int]]
) -> tuple[float, float, list[object]]:
    start = time.process_time()
    count = load()
    loaded = time.process_time()
    counts = [count(query) for query in queries]
    return loaded - start, time.process_time() - loaded, counts


def compare(source: str, folder: str, number: int, seed: int) -> Row:
    import ddnnife

    ours, theirs = f"{folder}/ours.nnf", f"{folder}/d4.nnf"
    own = measure([sys.executable, "-m", "dualcount", "compile", source, "-o", ours], _WALL_LIMIT)
    rival = measure([sys.executable, __file__, source, "--d4-into", theirs], _WALL_LIMIT)
    if own.status or rival.status:
        sys.exit(f"{source}: {'dualcount' if own.status else 'd4'} did not compile it")
    circuit = dualcount.Circuit.load(ours)
    variables = circuit.variables
    if dualcount.Circuit.load(theirs, variables=variables).count() != circuit.count():
        sys.exit(f"{source}: the two circuits have different counts")
    queries = draw_queries(circuit, number, seed)

    def by_dualcount() -> Callable[[list[int]], object]:
        loaded = dualcount.Circuit.load(ours)
        return lambda query: loaded.count(assume=query)

    load, seconds, counts = time_queries(by_dualcount, queries)
    on_ours = time_queries(lambda: ddnnife.Ddnnf.from_file(ours, variables).as_mut().count, queries)
    on_d4s = time_queries(
        lambda: ddnnife.Ddnnf.from_file(theirs, variables).as_mut().count, queries
    )
    if not counts == on_ours[2] == on_d4s[2]:
        sys.exit(f"{source}: the counts under assumptions differ")
    ddnnife_load = min(on_ours[0], on_d4s[0])
    d4 = json.loads(rival.output)
    return Row(own.cpu, d4, load, ddnnife_load, seconds, on_ours[1], on_d4s[1])


def print_row(*cells: object) -> None:
    texts = [f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells]
    print("|", " | ".join(texts), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", help="satisfiable CNFs without projection or weights")
    parser.add_argument("--queries", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--d4-into", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.d4_into:
        compile_by_d4(arguments.files[0], arguments.d4_into)
        return
    print_row("File", *(field.replace("_", " ") for field in Row._fields))
    print_row(*["---"] * (1 + len(Row._fields)))
    rows = []
    for source in arguments.files:
        with tempfile.TemporaryDirectory() as folder:
            rows.append(compare(source, folder, arguments.queries, arguments.seed))
        print_row(Path(source).name.partition(".")[0], *rows[-1])
    print_row("Total", *map(sum, zip(*rows, strict=True)))


if __name__ == "__main__":
    main()
