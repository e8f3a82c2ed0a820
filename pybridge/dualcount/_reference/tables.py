"""A derivation's steps as a table, in text or LaTeX."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

_LATEX_SPECIALS = str.maketrans(
    {character: f"\\{character}" for character in "#$%&_{}"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
)


class Style(NamedTuple):
    header: tuple[str, ...]
    text: Callable[[str], str]
    name: str
    negation: str
    decided: str
    flipped: str
    between_entries: str
    between_literals: str
    formula: str


PLAIN = Style(
    header=("step", "rule", "I", "P|I", "N|I", "M"),
    text=str,
    name="{}",
    negation="!{}",
    decided="{}^d",
    flipped="{}^f({})",
    between_entries=" ",
    between_literals=" ",
    formula="{}",
)
LATEX = Style(
    header=("step", "rule", "$I$", "$P|_I$", "$N|_I$", "$M$"),
    text=lambda text: text.translate(_LATEX_SPECIALS),
    name=r"\textit{{{}}}",
    negation=r"\neg {}",
    decided="{}^d",
    flipped="{}^{{f({})}}",
    between_entries=r"\,",
    between_literals=r" \vee ",
    formula="${{{}}}$",
)


def rows(
    calculus: str, names: list[str], steps: list[dict[str, Any]], style: Style
) -> list[list[str]]:
    def literal(number: int) -> str:
        name = style.name.format(style.text(names[abs(number) - 1]))
        return name if number > 0 else style.negation.format(name)

    def entry(item: dict[str, Any]) -> str:
        text = literal(item["literal"])
        if item["mark"] == "flipped" and calculus == "dual":
            return style.flipped.format(text, item["count"])
        return style.decided.format(text) if item["mark"] == "decision" else text

    def residual(clauses: list[list[int]]) -> str:
        if not clauses or [] in clauses:
            return "0" if clauses else "1"
        return "".join(f"({style.between_literals.join(map(literal, c))})" for c in clauses)

    table = [list(style.header)]
    for number, step in enumerate(steps):
        trail = style.between_entries.join(map(entry, step["trail"]))
        formulas = [trail, residual(step["primal"]), residual(step["dual"] or []), step["count"]]
        table.append([str(number), style.text(step["rule"]), *map(style.formula.format, formulas)])
    return [row[:4] + row[5:] for row in table] if steps[0]["dual"] is None else table


def as_text(table: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)


def as_latex(table: list[list[str]]) -> str:
    header, *lines = [" & ".join(row) + r" \\" for row in table]
    columns = "r" + "l" * (len(table[0]) - 2) + "r"
    return "\n".join(
        [rf"\begin{{tabular}}{{{columns}}}", header, r"\hline", *lines, r"\end{tabular}"]
    )
