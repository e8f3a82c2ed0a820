"""What a checkpoint keeps of one search."""

from __future__ import annotations

from array import array
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from dualcount._long_counts.cubes import Frontier
from dualcount._preparation.problems import StoredProblem

if TYPE_CHECKING:
    from dualcount._preparation.pairs import Pair


class StoredPair(NamedTuple):
    pair: Pair
    method: str
    flags: Mapping[str, int]


class Guide(NamedTuple):
    """The size of the decomposition that the search branches by."""

    mass: float
    width: int


class Residue(NamedTuple):
    """A count modulo a number."""

    value: int = 0
    modulus: int = 1

    def joined(self, other: Residue) -> Residue:
        lift = (other.value - self.value) * pow(self.modulus, -1, other.modulus) % other.modulus
        return Residue(self.value + lift * self.modulus, self.modulus * other.modulus)

    def signed(self) -> int:
        return self.value - self.modulus * (2 * self.value > self.modulus)


@dataclass
class Progress:
    """How far the schedule has come with one problem."""

    round: int = 0
    guide: Guide | None = None
    residue: Residue = field(default_factory=Residue)  # from the tables
    simplified: int = 0  # the effort that simplification ran out of; 0 if it came to its end


class SavedSearch(NamedTuple):
    problem: StoredProblem | StoredPair
    frontier: Frontier
    priorities: Sequence[float]
    progress: Progress | None = None  # only the component engine follows a schedule
    waiting: Sequence[StoredProblem] = ()  # independent parts
    done: int = 1  # the product of the finished parts' counts
    rivals: Mapping[str, Frontier] = {}  # of other searches on the same problem
    lemmas: array[int] = array("i")  # learned clauses
