"""Tries an installed wheel, with nothing but its own dependencies: python tests/installed.py"""

import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import dualcount
from dualcount._bridge.backend import library_file

CAR = Path(__file__).parents[1] / "examples" / "car.cnf"


def independent_sets(rows, columns):
    """The clauses of a grid with no two neighbours chosen, and their count by a transfer matrix."""
    cells = range(1, rows * columns + 1)
    clauses = [[-cell, -cell - 1] for cell in cells if cell % columns]
    clauses += [[-cell, -cell - columns] for cell in cells[:-columns]]
    ways = {row: 1 for row in range(2**columns) if not row & row << 1}
    for _ in range(rows - 1):
        ways = {row: sum(n for above, n in ways.items() if not row & above) for row in ways}
    return clauses, sum(ways.values())


def main():
    command = [Path(sys.executable).with_name("dualcount"), "count", "--json", CAR]
    printed = subprocess.run(command, capture_output=True, check=True)
    assert json.loads(printed.stdout)["count"] == "15"
    # Too hard for a search that has no decomposition.
    clauses, expected = independent_sets(60, 10)
    assert dualcount.count(clauses, timeout=60) == expected
    assert dualcount.compile(clauses, timeout=60).count() == expected
    assert len(list(dualcount.models(dualcount.parse("a | b"), total=True))) == 3
    assert Path(library_file("calculi/dual.pl")).is_file()
    print(f"The wheel works {'with' if find_spec('goatd') else 'without'} goatd.")


if __name__ == "__main__":
    main()
