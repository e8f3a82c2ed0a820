# cython: infer_types=True
# dualcount: also for AVX2
"""Evaluates gates under all assignments to some inputs, 1,024 of them at a time."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.dualcount_core.arrays import byte_items, int_items, long_items
from cython.cimports.dualcount_core.gates.builder import AND, XOR
from cython.cimports.dualcount_core.meter import Meter, spend
from cython.cimports.dualcount_core.words import bit, column, popcount, some_in_each_group
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.vector import vector

Block = cython.struct(words=uint64_t[16])


@cython.final
@cython.cclass
class Simulator:
    meter: Meter
    gates: object
    inputs: cython.int
    blocks: vector[Block]  # by variable: its value under each assignment

    def __init__(self, gates: Any, inputs: cython.int, meter: Meter) -> None:
        self.meter = meter
        self.gates = gates
        self.inputs = inputs
        self.blocks.resize(inputs + len(gates.kinds) + 1)

    def count(self, cube: Sequence[int], hidden: Sequence[int], shown: Sequence[int]) -> int:
        """The assignments to `shown` under which some assignment to `hidden` makes the output true.

        The cube fixes all other inputs.
        """
        gates: Any = self.gates
        order: vector[cython.int] = [*hidden, *shown]
        size: cython.int = order.size()
        depth: cython.int = len(hidden)
        output: cython.int = gates.output
        literal: cython.int
        for literal in cube:
            for word in range(16):
                self.blocks[abs(literal)].words[word] = -cython.cast(uint64_t, literal > 0)
        words: uint64_t = bit(max(size - 6, 0))
        used: uint64_t = bit(1 << size) - 1 if size < 6 else ~cython.cast(uint64_t, 0)
        group: uint64_t = bit(max(depth - 6, 0))  # the words that differ only in hidden inputs
        count: uint64_t = 0
        models: uint64_t = 0
        first: uint64_t = 0
        while first < words:
            for place in range(size):
                for word in range(16):
                    self.blocks[order[place]].words[word] = column(place, first + word)
            self.evaluate()
            for word in range(min(words, 16)):
                models |= self.blocks[abs(output)].words[word] ^ sign_of(output)
                if (first + word + 1) & (group - 1) == 0:
                    count += popcount(some_in_each_group(models & used, min(depth, 6)))
                    models = 0
            first += 16
        return count

    @cython.cfunc
    def evaluate(self) -> cython.int:
        gates: Any = self.gates
        kinds = byte_items(gates.kinds)
        starts = long_items(gates.starts)
        operands = int_items(gates.operands)
        blocks = self.blocks.data()
        count: cython.size_t = self.blocks.size() - self.inputs - 1
        value = cython.declare(Block)
        for gate in range(count):
            own = operands + starts[gate]
            if kinds[gate] == AND or kinds[gate] == XOR:
                is_and: cython.bint = kinds[gate] == AND
                for word in range(16):
                    value.words[word] = -cython.cast(uint64_t, is_and)
                for index in range(starts[gate + 1] - starts[gate]):
                    operand = blocks + abs(own[index])
                    sign = sign_of(own[index])
                    if is_and:
                        for word in range(16):
                            value.words[word] &= operand.words[word] ^ sign
                    else:
                        for word in range(16):
                            value.words[word] ^= operand.words[word] ^ sign
            else:
                for word in range(16):
                    test: uint64_t = blocks[abs(own[0])].words[word] ^ sign_of(own[0])
                    then: uint64_t = blocks[abs(own[1])].words[word] ^ sign_of(own[1])
                    otherwise: uint64_t = blocks[abs(own[2])].words[word] ^ sign_of(own[2])
                    value.words[word] = (test & then) | (~test & otherwise)
            blocks[self.inputs + 1 + gate] = value
        return spend(self.meter, 100 + 2 * starts[count] + 4 * self.inputs)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def sign_of(literal: cython.int) -> uint64_t:
    """All ones if it is negated."""
    return -cython.cast(uint64_t, literal < 0)
