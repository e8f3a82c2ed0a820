"""Measures start-up, reading speed, growth with size, shapes that defeat recursion, and nrp."""

from __future__ import annotations

import gzip
import json
import random
import sys
import tempfile
from pathlib import Path

from measure import Measurement, measure
from nrp import aiger_lines, formula_lines

PYTHON = sys.executable
COUNT = [PYTHON, "-m", "dualcount", "count"]
# Each prints the seconds of its own call.
TIMED = "import sys, time\n{}\nstart = time.process_time()\n{}\nprint(time.process_time() - start)"
OURS = TIMED.format("import dualcount", "dualcount.load(sys.argv[1])")
PYSAT = TIMED.format("from pysat.formula import CNF", "CNF(from_file=sys.argv[1])")


def best(command: list[str], runs: int = 1, status: int = 0) -> Measurement:
    results = [measure(command, 300) for _ in range(runs)]
    if any(result.status != status for result in results):
        sys.exit(f"unexpected exit status from {command}")
    return min(results, key=lambda result: result.cpu)


def write_random(path: Path, megabytes: int) -> None:
    rng = random.Random(0)
    literals = (rng.choice([1, -1]) * rng.randint(1, 999_999) for _ in range(150_000))
    block = "".join(f"{a} {b} {c} 0\n" for a, b, c in zip(*[literals] * 3, strict=True))
    repeats = round(megabytes * 10**6 / len(block))
    with path.open("w") as file:
        file.write(f"p cnf 999999 {50_000 * repeats}\n")
        file.writelines(block for _ in range(repeats))


def shapes() -> dict[str, tuple[str, int]]:
    """Each shape's text and count."""
    clause = "p cnf 10000 1\n" + " ".join(map(str, [*range(1, 10_001), 0]))
    chain = "p cnf 200001 200000\n" + "".join(f"-{v} {v + 1} 0\n" for v in range(1, 200_001))
    depth = 100_000
    nested = "".join(f"x{level} {'&|'[level % 2]} (" for level in range(depth)) + "y" + ")" * depth
    models = 1
    for level in reversed(range(depth)):
        models += level % 2 << (depth - level)
    return {
        "a clause of 10,000 literals": (clause, 2**10_000 - 1),
        "a chain of 200,000 implications": (chain, 200_002),
        "AND and OR nested 100,000 deep": (nested, models),
    }


def row(name: str, seconds: float, result: Measurement) -> None:
    print(f"| {name} | {seconds:.3f} | {result.megabytes:.0f} |", flush=True)


def main(path: Path) -> None:
    sys.set_int_max_str_digits(0)
    print("| Job | CPU seconds | Peak MiB |\n|---|---|---|")
    path.write_text("p cnf 3 2\n1 2 0\n-1 3 0\n")
    for name, command in (
        ("bare Python", [PYTHON, "-c", ""]),
        ("a tiny file", [*COUNT, str(path)]),
    ):
        result = best(command, 20)
        row(name, result.cpu, result)
    for megabytes, reader, code in (
        (50, "PySAT", PYSAT),
        (50, "dualcount", OURS),
        (500, "dualcount", OURS),
    ):
        write_random(path, megabytes)
        result = best([PYTHON, "-c", code, str(path)], 2)
        row(f"{reader} reads {megabytes} MB", float(result.output), result)
    for name, (text, count) in shapes().items():
        path.write_text(text)
        result = best([*COUNT, str(path)])
        if int(result.output) != count:
            sys.exit(f"wrong count for {name}")
        row(name, result.cpu, result)
    path.write_bytes(gzip.compress(b"p cnf 1 0\n") + gzip.compress(b"\n" * 10**7) * 1000)
    result = best([*COUNT, str(path)], status=2)
    row("refusing 10 GB of gzipped blank lines", result.cpu, result)


def measure_nrp(path: Path) -> None:
    for name, lines, size, seed in (
        ("", formula_lines, 100, 0),
        ("", formula_lines, 1000, 0),
        ("", formula_lines, 5000, 0),
        (", shuffled", formula_lines, 1000, 1),
        (", shuffled AIGER", aiger_lines, 300, 1),
        (", shuffled AIGER", aiger_lines, 600, 1),
    ):
        with path.open("w") as file:
            file.writelines(lines(size, seed))
        result = best([*COUNT, str(path)], 1 if size > 100 else 3)
        if int(result.output) != 4**size - 1:
            sys.exit(f"wrong count for nrp {size}{name}")
        row(f"nrp, n = {size}{name}", result.cpu, result)
        if size == 100:
            peers = str(Path(__file__).with_name("peers.py"))
            result = best([PYTHON, peers, "tididi", "cpu", "60", str(path)])
            row("nrp, n = 100, by tididi's call", json.loads(result.output)["seconds"], result)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder, "input"))
        measure_nrp(Path(folder, "input"))
