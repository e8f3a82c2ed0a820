"""Says in words what a matrix shows."""

from __future__ import annotations

import itertools
from collections import Counter

from dualcount._reference.checking import FAULTS
from dualcount._reference.matrix import Row

_Condition = frozenset[tuple[str, int]]


def outcome(row: Row) -> str:
    return FAULTS[row.counterexample["fault"]] if row.counterexample else row.verdict


def findings(rows: list[Row]) -> list[str]:
    tally = Counter(row.verdict for row in rows)
    lines = [", ".join(f"{count} {verdict}" for verdict, count in tally.most_common()) + "."]
    if "unknown" in tally:
        return [*lines, "Nothing follows about the flags while a row is unknown."]
    table = [(frozenset(row.flags().items()), row) for row in rows]
    varied = [flag for flag in rows[0].flags() if len({row.flags()[flag] for row in rows}) > 1]
    conditions = _breaking_conditions(table, varied)
    if conditions:
        lines.append("The smallest combinations under which every row has a fault:")
    for condition in conditions:
        # A row that meets other conditions too may show their fault instead.
        met = [
            (sum(c <= flags for c in conditions), row) for flags, row in table if condition <= flags
        ]
        fewest = min(count for count, _ in met)
        kinds = Counter(outcome(row) for count, row in met if count == fewest)
        ordered = sorted(condition, key=lambda pair: varied.index(pair[0]))
        setting = ", ".join(f"{flag}={value}" for flag, value in ordered) or "any flags"
        lines.append(f"  {setting}: {', '.join(kind for kind, _ in kinds.most_common())}")
    idle = [flag for flag in varied if _never_matters(table, flag)]
    if varied:
        lines.append(f"Flags that never change the verdict: {', '.join(idle) or 'none'}.")
    return lines


def _breaking_conditions(
    table: list[tuple[_Condition, Row]], varied: list[str]
) -> list[_Condition]:
    faultless = [flags for flags, row in table if row.counterexample is None]
    found: list[_Condition] = []
    for size in range(len(varied) + 1):
        for names in itertools.combinations(varied, size):
            for values in itertools.product((0, 1), repeat=size):
                condition = frozenset(zip(names, values, strict=True))
                if not any(smaller <= condition for smaller in found) and not any(
                    condition <= flags for flags in faultless
                ):
                    found.append(condition)
    return found


def _never_matters(table: list[tuple[_Condition, Row]], flag: str) -> bool:
    verdicts = {flags: row.verdict for flags, row in table}
    return all(verdicts[flags ^ {(flag, 0), (flag, 1)}] == verdicts[flags] for flags in verdicts)
