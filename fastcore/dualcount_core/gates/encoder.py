# cython: infer_types=True
"""The Tseitin and Plaisted-Greenbaum encodings of gates."""

from array import array
from typing import Any

import cython
from cython.cimports.dualcount_core.arrays import byte_items, int_bytes, int_items, long_items
from cython.cimports.dualcount_core.gates.builder import AND, ITE, XOR
from cython.cimports.dualcount_core.meter import Meter, spend
from cython.cimports.libcpp.vector import vector

# What is asked of a gate: its variable implies it, is implied by it, or it is simply true or false.
IMPLIES = cython.declare(cython.uchar, 1)
IMPLIED = cython.declare(cython.uchar, 2)
HOLDS = cython.declare(cython.uchar, 4)
FAILS = cython.declare(cython.uchar, 8)
# The constant true, in place of a literal. Its negation is left out of clauses.
ALWAYS = cython.declare(cython.int, 2**31 - 1)


def encode_gates(
    gates: Any, inputs: cython.int, taken: cython.int, polarity: cython.bint, meter: Meter
) -> Any:
    """The number of variables, and clauses that say the output literal is true.

    Inputs keep their numbers, and further variables come after `taken`. Without `polarity`, each
    of those is a function of the inputs.
    """
    encoder: Encoder = Encoder(gates, inputs, polarity, meter)
    encoder.variables = taken
    encoder.require(gates.output)
    for gate in range(len(gates.kinds) - 1, -1, -1):
        encoder.pass_down(gate)
    for gate in range(len(gates.kinds)):
        encoder.encode_gate(gate)
    encoder.flush()
    return encoder.variables, encoder.literals


@cython.final
@cython.cclass
class Encoder:
    gates: object  # owns the three arrays
    kinds: cython.p_const_uchar
    starts: cython.p_const_longlong
    operands: cython.p_const_int
    inputs: cython.int
    polarity: cython.bint
    meter: Meter
    needs: vector[cython.uchar]  # by gate
    numbers: vector[cython.int]  # by gate: its variable
    variables: cython.int
    pending: vector[cython.int]
    literals: object

    def __init__(self, gates: Any, inputs: cython.int, polarity: cython.bint, meter: Meter) -> None:
        self.gates = gates
        self.kinds = byte_items(gates.kinds)
        self.starts = long_items(gates.starts)
        self.operands = int_items(gates.operands)
        self.inputs = inputs
        self.polarity = polarity
        self.meter = meter
        self.needs.resize(len(gates.kinds))
        self.numbers.resize(len(gates.kinds))
        self.literals = array("i")

    @cython.cfunc
    def require(self, literal: cython.int) -> cython.int:
        if abs(literal) <= self.inputs:
            return self.emit(literal, -ALWAYS, -ALWAYS)
        self.needs[abs(literal) - self.inputs - 1] |= HOLDS if literal > 0 else FAILS
        return 0

    @cython.cfunc
    def mention(self, literal: cython.int) -> cython.int:
        """Note that the literal will stand in a clause."""
        if abs(literal) > self.inputs:
            need = IMPLIES if literal > 0 else IMPLIED
            self.needs[abs(literal) - self.inputs - 1] |= (
                need if self.polarity else IMPLIES | IMPLIED
            )
        return 0

    @cython.cfunc
    def pass_down(self, gate: cython.Py_ssize_t) -> cython.int:
        needs = self.needs[gate]
        kind = self.kinds[gate]
        spend(self.meter, 10 + self.starts[gate + 1] - self.starts[gate])
        for position in range(self.starts[gate], self.starts[gate + 1]):
            operand: cython.int = self.operands[position]
            both_ways: cython.bint = needs != 0 and (
                kind == XOR or (kind == ITE and position == self.starts[gate])
            )
            if kind == AND and needs & HOLDS:
                self.require(operand)
            if both_ways or needs & IMPLIES or (kind != AND and needs & HOLDS):
                self.mention(operand)
            if both_ways or needs & (IMPLIED | FAILS):
                self.mention(-operand)
        return 0

    @cython.cfunc
    def encode_gate(self, gate: cython.Py_ssize_t) -> cython.int:
        needs = self.needs[gate]
        if needs & HOLDS and self.kinds[gate] != AND:
            self.relate(gate, ALWAYS, IMPLIES)
        if needs & FAILS:
            self.relate(gate, -ALWAYS, IMPLIED)
        if needs & (IMPLIES | IMPLIED):
            self.numbers[gate] = self.new_variable()
            self.relate(gate, self.numbers[gate], needs)
        return 0

    @cython.cfunc
    def new_variable(self) -> cython.int:
        if self.variables >= 1 << 29:
            raise MemoryError("the encoding needs too many variables")
        self.variables += 1
        return self.variables

    @cython.cfunc
    def operand(self, position: cython.longlong) -> cython.int:
        literal: cython.int = self.operands[position]
        if abs(literal) <= self.inputs:
            return literal
        number: cython.int = self.numbers[abs(literal) - self.inputs - 1]
        return number if literal > 0 else -number

    @cython.cfunc
    def relate(
        self, gate: cython.Py_ssize_t, output: cython.int, needs: cython.uchar
    ) -> cython.int:
        start = self.starts[gate]
        end = self.starts[gate + 1]
        if self.kinds[gate] == AND:
            if needs & IMPLIES:
                for position in range(start, end):
                    self.emit(-output, self.operand(position), -ALWAYS)
            if needs & IMPLIED:
                if output != -ALWAYS:
                    self.pending.push_back(output)
                for position in range(start, end):
                    self.pending.push_back(-self.operand(position))
                self.pending.push_back(0)
        elif self.kinds[gate] == ITE:
            self.relate_choice(
                output, self.operand(start), self.operand(start + 1), self.operand(start + 2), needs
            )
        else:
            # A chain of binary XORs, each an ITE with opposite branches.
            chain = self.operand(start)
            for position in range(start + 1, end - 1):
                link = self.new_variable()
                operand = self.operand(position)
                self.relate_choice(link, chain, -operand, operand, IMPLIES | IMPLIED)
                chain = link
            operand = self.operand(end - 1)
            self.relate_choice(output, chain, -operand, operand, needs)
        return 0

    @cython.cfunc
    def relate_choice(
        self,
        output: cython.int,
        test: cython.int,
        then: cython.int,
        otherwise: cython.int,
        needs: cython.uchar,
    ) -> cython.int:
        if needs & IMPLIES:
            self.emit(-output, -test, then)
            self.emit(-output, test, otherwise)
        if needs & IMPLIED:
            self.emit(output, -test, -then)
            self.emit(output, test, -otherwise)
        return 0

    @cython.cfunc
    def emit(self, first: cython.int, second: cython.int, third: cython.int) -> cython.int:
        clause: cython.int[3] = [first, second, third]
        for index in range(3):
            if clause[index] != -ALWAYS:
                self.pending.push_back(clause[index])
        self.pending.push_back(0)
        if self.pending.size() >= 1 << 16:
            self.flush()
        return 0

    @cython.cfunc
    def flush(self) -> cython.int:
        self.literals.frombytes(int_bytes(cython.address(self.pending)))
        spend(self.meter, 10 * self.pending.size())
        self.pending.clear()
        return 0
