"""What readers produce and engines consume."""

from __future__ import annotations

from array import array
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

AND, XOR, ITE = range(3)


@dataclass(frozen=True)
class Clauses:
    """A conjunction of clauses and parity constraints, each a run of literals ending in 0.

    Repeated literals, tautologies and empty clauses may occur.
    """

    literals: array[int]
    xors: array[int] = field(default_factory=lambda: array("i"))


@dataclass(frozen=True)
class Circuit:
    """Gates over the inputs 1..n, children first. Gate g is the variable n + 1 + g.

    Its operands are the literals `operands[starts[g]:starts[g + 1]]`. AND and XOR take any number
    (the empty AND is true); ITE takes condition, then, else.
    """

    kinds: array[int]  # typecode "b"
    starts: array[int]  # typecode "q"
    operands: array[int]  # typecode "i"
    output: int


@dataclass(frozen=True)
class Formula:
    """A counting problem over the variables 1..`variables`."""

    variables: int
    body: Clauses | Circuit
    names: Mapping[int, str] = field(default_factory=dict)
    # Sorted and free of repeats. None shows every variable; empty asks for satisfiability.
    projection: Sequence[int] | None = None
    # By literal, both signs of a variable or neither; a missing one weighs 1. None: unweighted.
    weights: Mapping[int, Fraction] | None = None
    multiplier: Fraction = Fraction(1)

    @property
    def task(self) -> str:
        """The competition's name for the problem: mc, pmc, wmc or pwmc."""
        return "p" * (self.projection is not None) + "w" * (self.weights is not None) + "mc"
