"""The matrix as a text table, as CSV and as a web page."""

from __future__ import annotations

import csv
import io

from dualcount._base.calculus_flags import FRAMEWORK_FLAGS
from dualcount._reference.findings import findings, outcome
from dualcount._reference.matrix import Row
from dualcount._reference.tables import as_text
from dualcount._reference.trace_page import page
from dualcount._reference.traces import Trace


def _cells(row: Row) -> list[str]:
    steps = ["" if length is None else str(length) for length in row.steps.values()]
    formula = row.counterexample["formula"] if row.counterexample else ""
    return [str(row.options["Dual"]), row.verdict, outcome(row) * bool(formula), *steps, formula]


def matrix_text(rows: list[Row]) -> str:
    formulas = [f"F{number}" for number in range(1, len(rows[0].steps) + 1)]
    table = [["framework", "Dual", "verdict", "fault", *formulas, "counterexample"]]
    table += [[",".join(map(str, row.framework)), *_cells(row)] for row in rows]
    legend = [
        f"{name}: steps on {text}" for name, text in zip(formulas, rows[0].steps, strict=True)
    ]
    return "\n".join([as_text(table), "", *legend, "", *findings(rows)]) + "\n"


def matrix_csv(rows: list[Row]) -> str:
    steps = [f"steps on {text}" for text in rows[0].steps]
    table = [[*FRAMEWORK_FLAGS, "Dual", "verdict", "fault", *steps, "counterexample", "replay"]]
    for row in rows:
        replay = row.counterexample["replay"] if row.counterexample else ""
        table.append([*map(str, row.framework), *_cells(row), replay])
    text = io.StringIO()
    # A spreadsheet would run a cell that starts like a formula.
    csv.writer(text).writerows(
        ["'" * cell.startswith(("=", "+", "-", "@", "\t")) + cell for cell in line]
        for line in table
    )
    return text.getvalue()


def matrix_html(rows: list[Row]) -> str:
    entries = []
    for row in rows:
        entry = {
            "flags": row.flags(),
            "outcome": outcome(row),
            "steps": row.steps,
            "bound": row.bound,
        }
        if example := row.counterexample:
            table = Trace.from_dict(example["trace"]).rows()
            entry["example"] = {**example, "trace": table}
        entries.append(entry)
    return page("matrix.html", {"rows": entries, "findings": findings(rows)})
