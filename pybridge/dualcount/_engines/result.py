"""What an engine is given and what it gives back."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from dualcount._budget import Budget


class Run(NamedTuple):
    """The settings of one count."""

    budget: Budget
    switches: Mapping[str, bool]
    seed: int = 0


class Result(NamedTuple):
    """A finished count."""

    count: int | Fraction  # a Fraction exactly when the formula is weighted
    satisfiable: bool  # of the formula: zero and cancelling weights leave it true
    engine: str
    stats: dict[str, int]
