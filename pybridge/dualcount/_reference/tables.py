"""A derivation's steps as a table, in text or LaTeX."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from dualcount._base.errors import InputError

COLUMNS = ("step", "rule", "I", "P|I", "N|I", "M", "reason", "learned")
_NARROWEST = 7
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
    header=COLUMNS,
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
    header=("step", "rule", "$I$", "$P|_I$", "$N|_I$", "$M$", "reason", "learned"),
    text=lambda text: text.translate(_LATEX_SPECIALS),
    name=r"\textit{{{}}}",
    negation=r"\neg {}",
    decided="{}^d",
    flipped="{}^{{f({})}}",
    between_entries=r"\,",
    between_literals=r" \vee ",
    formula="${{{}}}$",
)


class Writer(NamedTuple):
    """Writes the parts of a step."""

    calculus: str
    names: list[str]
    style: Style

    def literal(self, number: int) -> str:
        name = self.style.name.format(self.style.text(self.names[abs(number) - 1]))
        return name if number > 0 else self.style.negation.format(name)

    def entry(self, item: dict[str, Any]) -> str:
        text = self.literal(item["literal"])
        if item["mark"] == "flipped" and self.calculus == "dual":
            return self.style.flipped.format(text, item["count"])
        return self.style.decided.format(text) if item["mark"] == "decision" else text

    def clauses(self, clauses: list[list[int]]) -> str:
        between = self.style.between_literals
        return "".join(f"({between.join(map(self.literal, clause))})" for clause in clauses)

    def residual(self, clauses: list[list[int]]) -> str:
        if not clauses or [] in clauses:
            return "0" if clauses else "1"
        return self.clauses(clauses)

    def cell(self, column: str, steps: list[dict[str, Any]], number: int) -> str:
        step = steps[number]
        if column == "step":
            return str(number)
        if column == "rule" or column not in COLUMNS:
            return self.style.text(step["rule"] if column == "rule" else step["columns"][column])
        if column == "I":
            text = self.style.between_entries.join(map(self.entry, step["trail"]))
        elif column == "reason":
            before = steps[number - 1]["trail"] if number else []
            new = [item for item in step["trail"] if "reason" in item and item not in before]
            text = self.clauses([item["reason"] for item in new])
        elif column == "learned":
            text = self.clauses([entry["clause"] for entry in step["learned"]])
        elif column == "M":
            text = step["count"]
        else:
            text = self.residual(step["primal" if column == "P|I" else "dual"])
        return self.style.formula.format(text)


def rows(
    calculus: str,
    names: list[str],
    steps: list[dict[str, Any]],
    style: Style,
    columns: str | Sequence[str] | None = None,
    wanted: str | Sequence[str] | None = None,
) -> list[list[str]]:
    writer = Writer(calculus, names, style)
    chosen = _columns(steps[0], columns)
    titles = dict(zip(COLUMNS, style.header, strict=True))
    header = [titles.get(column) or style.text(column) for column in chosen]
    numbers = range(len(steps)) if wanted is None else _numbers(steps, _words(wanted))
    return [header, *([writer.cell(column, steps, n) for column in chosen] for n in numbers)]


def needs_reasons(columns: str | None) -> bool:
    return any(word.lower() in COLUMNS[-2:] for word in _words(columns or ""))


def _words(given: str | Sequence[str]) -> list[str]:
    words = given.split(",") if isinstance(given, str) else given
    return [str(word).strip() for word in words if str(word).strip()]


def _columns(first: dict[str, Any], given: str | Sequence[str] | None) -> list[str]:
    """By default, all that the steps have."""
    known = [name for name in COLUMNS[:-2] if name != "N|I" or first["dual"] is not None]
    known += [*first.get("columns", ()), *(COLUMNS[-2:] if "learned" in first else ())]
    if given is None:
        return known
    spellings = {name.lower().removesuffix("|i"): name for name in known}
    chosen = []
    for word in _words(given) or [""]:
        if (name := spellings.get(word.lower().removesuffix("|i"))) is None:
            if word.lower() in COLUMNS[-2:]:
                raise InputError(f"the column {word} needs a trace made with reasons=True")
            offered = ", ".join(dict.fromkeys([*known, *COLUMNS[-2:]]))
            raise InputError(f"there is no column {word!r}; the columns are {offered}")
        chosen.append(name)
    return chosen


def _numbers(steps: list[dict[str, Any]], words: list[str]) -> list[int]:
    """A word is a number, a range such as 3-9 or 3-, `last`, or a rule."""
    numbers: set[int] = set()
    for word in words or [""]:
        if span := re.fullmatch(r"([0-9]{1,18})(-([0-9]{0,18}))?", word):
            last = len(steps) - 1 if span[3] == "" else int(span[3] or span[1])
            found = list(range(int(span[1]), min(last + 1, len(steps))))
        elif word == "last":
            found = [len(steps) - 1]
        else:
            found = [n for n, step in enumerate(steps) if step["rule"].lower() == word.lower()]
        if not found:
            rules = ", ".join(dict.fromkeys(step["rule"] for step in steps))
            raise InputError(
                f"no row is {word!r}: the steps are 0 to {len(steps) - 1}, and their rules {rules}"
            )
        numbers.update(found)
    return sorted(numbers)


def fitted(table: list[list[str]], width: int) -> list[list[str]]:
    """The widest columns are cut alike. A trail keeps its end, and a count is never cut."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    is_fixed = [title in ("step", "rule", "M") for title in table[0]]
    room = width - 2 * (len(widths) - 1)

    def needed(most: int) -> int:
        return sum(
            own if fixed else min(own, most) for own, fixed in zip(widths, is_fixed, strict=True)
        )

    most = next(
        (n for n in range(min(max(widths), width), _NARROWEST, -1) if needed(n) <= room), _NARROWEST
    )

    def cut(cell: str, title: str, fixed: bool) -> str:
        if fixed or len(cell) <= most:
            return cell
        return "..." + cell[3 - most :] if title == "I" else cell[: most - 3] + "..."

    return [list(map(cut, row, table[0], is_fixed)) for row in table]


def as_text(table: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)


def as_latex(table: list[list[str]]) -> str:
    header, *lines = [" & ".join(row) + r" \\" for row in table]
    columns = "".join("r" if title in ("step", "$M$") else "l" for title in table[0])
    return "\n".join(
        [rf"\begin{{tabular}}{{{columns}}}", header, r"\hline", *lines, r"\end{tabular}"]
    )
