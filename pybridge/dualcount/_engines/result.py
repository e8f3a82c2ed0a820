"""What an engine is given and what it gives back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from dualcount._budget import Budget


class Run(NamedTuple):
    """The settings of one count."""

    budget: Budget
    options: Mapping[str, object]  # as the user gave them; each engine checks its own
    seed: int = 0


@dataclass(frozen=True)
class Result:
    """A finished count."""

    count: int | Fraction  # a Fraction exactly when the formula is weighted
    satisfiable: bool  # of the formula: zero and cancelling weights leave it true
    engine: str
    stats: dict[str, int]
