"""A literal model of first-order clauses, built by prolog/dualcount/herbrand.pl."""

from __future__ import annotations

from typing import NamedTuple

from dualcount._base.budget import Budget
from dualcount._bridge import ask
from dualcount._input.formats.tptp import Clause


class Outcome(NamedTuple):
    """The fields of `dualcount herbrand --json`."""

    verdict: str  # satisfiable, unsatisfiable or unknown
    size: int | None = None
    functions: list[str] | None = None
    model: list[str] | None = None


def build_model(clauses: list[Clause], size_limit: int, bridge: str, budget: Budget) -> Outcome:
    return Outcome(**ask(bridge, "herbrand", {"clauses": clauses, "size": size_limit}, budget))
