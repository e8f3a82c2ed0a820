"""From a Formula to clauses: P for the formula, N for its negation."""

from __future__ import annotations

from array import array
from dataclasses import replace
from typing import NamedTuple

from dualcount_core.circuits.builder import Builder
from dualcount_core.circuits.constraints import conjoin_constraints
from dualcount_core.circuits.encoder import encode_circuit
from dualcount_core.circuits.export import export

from dualcount._budget import Budget
from dualcount._formula import Circuit, Clauses, Formula


class Cnf(NamedTuple):
    """Clauses, each ending in 0. The user's variables keep their numbers; auxiliaries follow."""

    variables: int
    literals: array[int]

    def clauses(self) -> list[list[int]]:
        clauses: list[list[int]] = [[]]
        for literal in self.literals:
            if literal:
                clauses[-1].append(literal)
            else:
                clauses.append([])
        return clauses[:-1]


def as_circuit(formula: Formula, budget: Budget) -> Circuit:
    body = formula.body
    if isinstance(body, Circuit):
        return body
    builder = Builder(budget.meter())
    signal = conjoin_constraints(builder, body.literals, body.xors)
    return Circuit(*export(builder, signal, formula.variables))


def negate(formula: Formula, budget: Budget) -> Formula:
    circuit = as_circuit(formula, budget)
    return replace(formula, body=replace(circuit, output=-circuit.output))


def encode(
    formula: Formula, budget: Budget, *, negation: bool = False, polarity: bool = False
) -> Cnf:
    """Tseitin's encoding, whose auxiliaries are all defined; or Plaisted and Greenbaum's."""
    if negation:
        formula = negate(formula, budget)
    body = formula.body
    plain = array("i")
    if isinstance(body, Clauses):
        if not body.xors:
            return Cnf(formula.variables, body.literals)
        plain = body.literals
        body = as_circuit(replace(formula, body=Clauses(array("i"), body.xors)), budget)
    variables, literals = encode_circuit(
        body, formula.variables, body.output, polarity, budget.meter()
    )
    return Cnf(variables, plain + literals if plain else literals)
