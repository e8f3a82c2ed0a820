"""A derivation as data, and its stored form."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from dualcount._base.budget import Budget
from dualcount._base.errors import InputError
from dualcount._base.numbers import exact_text, parse_exact
from dualcount._bridge import ask
from dualcount._formula.formula import Formula
from dualcount._reference import tables
from dualcount._reference.calculus import Calculus, request_data, variable_names
from dualcount._reference.counting import right_count, whole_count

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Trace:
    """A derivation. `str` gives its table. The fields are those of `dualcount trace --json`.

    Each step is a dict with `rule`, `trail`, `primal`, `dual` and `count`; literals are numbers,
    and `names[v - 1]` names variable v. `count` is None unless the search ended with a count.
    """

    calculus: str
    names: list[str]
    steps: list[dict[str, Any]]
    ended: bool
    count: int | Fraction | None
    right_count: int | Fraction
    models: list[list[int]] | None

    def __str__(self) -> str:
        return tables.as_text(self.rows())

    def rows(self) -> list[list[str]]:
        """The table's cells, with its header."""
        return tables.rows(self.calculus, self.names, self.steps, tables.PLAIN)

    def to_latex(self) -> str:
        return tables.as_latex(tables.rows(self.calculus, self.names, self.steps, tables.LATEX))

    def to_dict(self) -> dict[str, Any]:
        numbers = {
            "count": None if self.count is None else exact_text(self.count),
            "right_count": exact_text(self.right_count),
        }
        return {"version": FORMAT_VERSION, **vars(self), **numbers}

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Trace:
        """Read what `to_dict` gave, or `dualcount trace --json` printed."""
        try:
            fields = {**stored}
            version = fields.pop("version")
            if version == FORMAT_VERSION:
                fields["count"] = None if fields["count"] is None else parse_exact(fields["count"])
                fields["right_count"] = parse_exact(fields["right_count"])
                trace = cls(**fields)
                # Damaged steps should fail here. LaTeX reads all that the plain table does.
                trace.to_latex()
                return trace
        except KeyError as error:
            raise InputError(f"this is not a trace: it lacks {error}") from None
        except (AttributeError, IndexError, TypeError, ValueError) as error:
            raise InputError(f"this is not a trace: {error}") from None
        raise InputError(
            f"the trace's format version is {version!r}; this dualcount reads {FORMAT_VERSION}"
        )


def derive(
    formula: Formula,
    calculus: Calculus,
    budget: Budget,
    seed: int = 0,
    steps: str | Sequence[str] | None = None,
    negation: bool = False,
) -> Trace:
    options = calculus.prolog_options() | {"seed": seed, "negation": negation}
    if steps is not None:
        if not isinstance(steps, Sequence) or not all(isinstance(word, str) for word in steps):
            raise InputError(f"steps are rule names, not {steps!r}")
        words = steps.replace(",", " ").split() if isinstance(steps, str) else steps
        options["choices"] = [_choice(word) for word in words]
    reply = ask(calculus.bridge, "trace", request_data(formula, options, budget), budget)
    return trace_of(reply, formula, negation, budget)


def _choice(word: str) -> tuple[str, int]:
    rule, colon, nth = word.partition(":")
    if colon and not (nth.isascii() and nth.isdigit() and len(nth) < 10):
        raise InputError(f"a step is RULE or RULE:N, not {word!r}")
    return rule, int(nth or 1)


def trace_of(reply: dict[str, Any], formula: Formula, negation: bool, budget: Budget) -> Trace:
    """From `derivation_data` in requests.pl."""
    calculus = reply["calculus"]
    for step in reply["steps"]:
        step["trail"] = [
            {"literal": literal, "level": level, "mark": mark}
            | ({} if count is None else {"count": count.replace("r", "/")})
            for literal, level, mark, count in step["trail"]
        ]
        step["count"] = step["count"].replace("r", "/")
        step["dual"] = step["dual"] if reply["dual"] else None
    return Trace(
        calculus,
        variable_names(formula) + reply["auxiliaries"],
        reply["steps"],
        reply["final"],
        None if reply["count"] is None else whole_count(reply["count"], formula),
        right_count(formula, calculus, negation, budget),
        reply["models"],
    )
