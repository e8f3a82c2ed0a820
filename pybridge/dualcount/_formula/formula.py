"""What readers produce and engines consume."""

from __future__ import annotations

from array import array
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from dualcount_core.gates.builder import AND

VARIABLE_LIMIT = 50_000_000
Bit = int | bool  # a literal, or a constant


@dataclass(frozen=True)
class Clauses:
    """A conjunction of clauses and parity constraints, each a run of literals ending in 0.

    Repeated literals, tautologies and empty clauses may occur.
    """

    literals: array[int]
    xors: array[int] = field(default_factory=lambda: array("i"))


@dataclass(frozen=True)
class Gates:
    """Gates over the inputs 1..n, children first. Gate g is the variable n + 1 + g.

    Its operands are the literals `operands[starts[g]:starts[g + 1]]`. AND takes any number
    (none: true) and XOR two or more; ITE takes condition, then, else.
    """

    kinds: array[int]  # typecode "b"
    starts: array[int]  # typecode "q"
    operands: array[int]  # typecode "i"
    output: int

    def gates(self) -> list[tuple[int, list[int]]]:
        """Each gate's kind and operands."""
        spans = zip(self.kinds, self.starts, self.starts[1:], strict=False)
        return [(kind, self.operands[start:end].tolist()) for kind, start, end in spans]


@dataclass(frozen=True, repr=False)
class Formula:
    """A counting problem over the variables 1..`variables`, made by `load` or `parse`."""

    variables: int
    body: Clauses | Gates  # opaque to users
    names: Mapping[int, str] = field(default_factory=dict)
    # Sorted and free of repeats. None shows every variable; empty asks for satisfiability.
    projection: Sequence[int] | None = None
    # By literal, both signs of a variable or neither; a missing one weighs 1. None: unweighted.
    weights: Mapping[int, Fraction] | None = None
    multiplier: Fraction = Fraction(1)
    # Names for several bits at once, the lowest first, such as CBMC's for a program variable.
    vectors: Mapping[str, Sequence[Bit]] = field(default_factory=dict)

    @property
    def task(self) -> str:
        """The competition's name for the problem: mc, pmc, wmc or pwmc."""
        return "p" * (self.projection is not None) + "w" * (self.weights is not None) + "mc"

    @property
    def shown(self) -> Sequence[int]:
        """The variables that are counted."""
        return range(1, self.variables + 1) if self.projection is None else self.projection

    def __repr__(self) -> str:
        return f"<dualcount.Formula: {self.task} over {self.variables} variables>"


def conjoin_literals(formula: Formula, literals: Sequence[int]) -> Formula:
    """The formula and all the literals, over the same variables."""
    body = formula.body
    if not literals:
        return formula
    if isinstance(body, Clauses):
        units = array("i", [entry for literal in literals for entry in (literal, 0)])
        return replace(formula, body=Clauses(body.literals + units, body.xors))
    operands = body.operands + array("i", [body.output, *literals])
    kinds = body.kinds + array("b", [AND])
    starts = body.starts + array("q", [len(operands)])
    return replace(formula, body=Gates(kinds, starts, operands, formula.variables + len(kinds)))
