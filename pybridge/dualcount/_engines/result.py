"""What an engine gives back."""

from __future__ import annotations

from collections.abc import Callable, Generator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple


@dataclass(frozen=True)
class Result:
    """A finished count."""

    count: int | Fraction  # a Fraction exactly when the formula is weighted
    satisfiable: bool  # of the formula: zero and cancelling weights leave it true
    engine: str
    stats: dict[str, int]
    right_count: int | Fraction | None = None  # where unsound rules gave another


class Outcome(NamedTuple):
    """The end of one search."""

    value: int  # under the scaled weights
    satisfiable: bool
    stats: dict[str, int]


Bounds = tuple[int, int]
WORK_PER_BOUND = 50  # bounds may take one part in this many of the time
# A search yields whenever a rival may have a turn, perhaps with a way to get its present bounds.
# It ends in None if it gives up.
Pause = Callable[[], Bounds] | None
Search = Generator[Pause, None, Outcome | None]
