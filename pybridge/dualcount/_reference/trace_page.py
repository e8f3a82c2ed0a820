"""A derivation as a web page: its search tree, in which each step opens its state."""

from __future__ import annotations

import json
from collections.abc import Sequence
from fractions import Fraction
from importlib.resources import files
from typing import Any

from dualcount._base.numbers import exact_text
from dualcount._reference.tables import PLAIN, Writer


def page(name: str, data: object) -> str:
    """One of this folder's pages, with its data."""
    text = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    template = files(__package__).joinpath(name).read_text(encoding="utf-8")
    return template.replace("/* DATA */ null", text)


def trace_html(
    calculus: str,
    names: list[str],
    steps: list[dict[str, Any]],
    summary: Sequence[tuple[str, int, int | Fraction]],
) -> str:
    writer = Writer(calculus, names, PLAIN)
    entries = []
    for step, parent in zip(steps, _parents(steps), strict=True):
        above = [] if parent is None else steps[parent]["trail"]
        trail = [
            [
                writer.entry(item),
                item["level"],
                writer.clauses([item["reason"]]) if "reason" in item else "",
            ]
            for item in step["trail"]
        ]
        parts = {"P|I": writer.residual(step["primal"])}
        parts |= {} if step["dual"] is None else {"N|I": writer.residual(step["dual"])}
        parts |= {"M": step["count"], **step.get("columns", {})}
        for added in step.get("learned", ()):
            title = f"{added['kind'].title()} clause of {'P' if added['side'] == 'primal' else 'N'}"
            parts[title] = parts.get(title, "") + writer.clauses([added["clause"]])
        new = " ".join(writer.entry(item) for item in step["trail"] if item not in above)
        entries.append(
            {
                "rule": step["rule"],
                "parent": parent,
                "new": new,
                "trail": trail,
                "parts": [*parts.items()],
            }
        )
    rules = [[rule, times, exact_text(added)] for rule, times, added in summary]
    return page("trace.html", {"calculus": calculus, "steps": entries, "rules": rules})


def _parents(steps: list[dict[str, Any]]) -> list[int | None]:
    """A step hangs below the latest one, on the path to it, whose trail it keeps."""
    trails = [{(item["literal"], item["mark"]) for item in step["trail"]} for step in steps]
    parents: list[int | None] = [None]
    for number in range(1, len(steps)):
        parent = number - 1
        while parent and not trails[parent] <= trails[number]:
            parent = parents[parent] or 0
        parents.append(parent)
    return parents
