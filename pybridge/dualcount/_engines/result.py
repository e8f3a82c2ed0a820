"""What an engine is given and what it gives back."""

from __future__ import annotations

from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from dualcount._budget import Budget
from dualcount._errors import InputError

if TYPE_CHECKING:
    from dualcount._checkpoint import Checkpoint
    from dualcount._workers import Workers


class Run(NamedTuple):
    """The settings of one count."""

    budget: Budget
    options: Mapping[str, object]  # as the user gave them; each engine checks its own
    seed: int = 0
    workers: Callable[[], Workers | None] | None = None  # opened by the first call
    checkpoint: Checkpoint | None = None

    def check_seed(self) -> None:
        if not isinstance(self.seed, int) or not 0 <= self.seed < 2**63:
            raise InputError(f"the seed must be a natural number below 2**63, not {self.seed!r}")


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
# A search yields whenever a rival may have a turn, perhaps with a way to get its present bounds.
# It ends in None if it gives up.
Pause = Callable[[], Bounds] | None
Search = Generator[Pause, None, Outcome | None]
