# cython: infer_types=True
"""Bucket elimination on dense tables, modulo one word-sized number at a time.

Search reads a whole component at each decision. Where the width is small and the clauses prune
little, filling every row of every bag is far cheaper. Residues keep a row at one word.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import cython
from cython.cimports.dualcount_core.counting.number import multiply_add
from cython.cimports.dualcount_core.counting.tables import Ban, Child, Step
from cython.cimports.dualcount_core.meter import Meter, spend
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.stdlib import free, malloc
from cython.cimports.libcpp.vector import vector

BLOCK_BITS = cython.declare(cython.int, 8)
ONE = cython.declare(uint64_t, 1)


@cython.final
@cython.cclass
class Tables:
    """Each step is its result's number of variables, its children and its bans."""

    meter: Meter
    steps: vector[Step]
    children: vector[Child]
    bans: vector[Ban]
    results: vector[cython.pointer[uint64_t]]  # by step, until its parent has used it
    spares: vector[vector[cython.pointer[uint64_t]]]  # by size: tables to use again
    owned: vector[cython.pointer[uint64_t]]
    offsets: vector[cython.int]  # by child and row of a block: the low bits of the child's row
    modulus: uint64_t
    inverse: uint64_t  # of the modulus, modulo 2 ** 64
    one: uint64_t  # numbers are in Montgomery's form, times 2 ** 64

    def __init__(self, steps: Iterable[Any], meter: Meter) -> None:
        self.meter = meter
        for size, children, bans in steps:
            first_child = self.children.size()
            first_ban = self.bans.size()
            for child, mask in children:
                self.children.push_back(Child(child, mask))
            for mask, pattern in bans:
                self.bans.push_back(Ban(mask, pattern))
            self.steps.push_back(
                Step(size, first_child, self.children.size(), first_ban, self.bans.size())
            )
        self.results.resize(self.steps.size())
        self.spares.resize(64)

    def __dealloc__(self) -> None:
        for table in self.owned:
            free(table)

    def evaluate(self, modulus: int, weights: Sequence[Any]) -> int:
        """The count modulo an odd number below 2 ** 63, under each step's (true, false) weights."""
        radix: Any = 2**64
        self.modulus = modulus
        self.inverse = pow(modulus, -1, radix)
        self.one = radix % modulus
        total: uint64_t = self.one
        for index in range(self.steps.size()):
            if_true, if_false = weights[index]
            self.sum_out(index, if_true * radix % modulus, if_false * radix % modulus)
            if self.steps[index].size == 0:
                total = self.times(total, self.results[index][0])
                self.spares[0].push_back(self.results[index])
        return self.times(total, 1)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def times(self, first: uint64_t, second: uint64_t) -> uint64_t:
        high: uint64_t = 0
        excess: uint64_t = 0
        low = multiply_add(first, second, 0, cython.address(high))
        multiply_add(low * self.inverse, self.modulus, 0, cython.address(excess))
        return min(high - excess, high - excess + self.modulus)

    @cython.cfunc
    def new_table(self, size: cython.int) -> cython.pointer[uint64_t]:
        if self.spares[size].empty():
            table = cython.cast(cython.pointer[uint64_t], malloc(8 * (ONE << size)))
            if table == cython.NULL:
                raise MemoryError
            self.owned.push_back(table)
            return table
        table = self.spares[size].back()
        self.spares[size].pop_back()
        return table

    @cython.cfunc
    def sum_out(self, index: cython.size_t, if_true: uint64_t, if_false: uint64_t) -> cython.int:
        step: Step = self.steps[index]
        result = self.new_table(step.size)
        rows: cython.int = 1 << min(step.size, BLOCK_BITS)
        count: cython.size_t = step.end_child - step.first_child
        self.offsets.resize(count * rows)
        for child in range(count):
            mask: uint64_t = self.children[step.first_child + child].mask
            offsets = self.offsets.data() + child * rows
            offsets[0] = 0
            bit: cython.int = 1
            while bit < rows:
                gathered: cython.int = gather(bit, mask)
                for row in range(bit):
                    offsets[bit + row] = offsets[row] | gathered
                bit *= 2

        falses = cython.declare(uint64_t[256])
        trues = cython.declare(uint64_t[256])
        modulus = self.modulus
        start: uint64_t = 0
        while start < ONE << step.size:
            self.fill(cython.address(step), start, rows, if_false, falses)
            self.fill(cython.address(step), start | (ONE << step.size), rows, if_true, trues)
            for row in range(rows):
                total: uint64_t = falses[row] + trues[row]
                result[start + row] = min(total, total - modulus)
            spend(self.meter, 50 + rows * (1 + count))
            start += rows

        self.results[index] = result
        for child in range(step.first_child, step.end_child):
            used: cython.int = self.children[child].step
            self.spares[self.steps[used].size].push_back(self.results[used])
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def fill(
        self,
        step: cython.pointer[Step],
        start: uint64_t,
        rows: cython.int,
        weight: uint64_t,
        block: cython.pointer[uint64_t],
    ) -> cython.void:
        """The products of one block of rows."""
        low_bits: uint64_t = rows - 1
        for ban in range(step.first_ban, step.end_ban):
            if (start & self.bans[ban].mask) == self.bans[ban].pattern and not (
                self.bans[ban].mask & low_bits
            ):
                weight = 0
        filled: cython.bint = weight != self.one or step.first_child == step.end_child
        if filled:
            for row in range(rows):
                block[row] = weight
        if weight == 0:
            return
        for child in range(step.first_child, step.end_child):
            table = self.results[self.children[child].step]
            table += gather(start, self.children[child].mask)
            offsets = self.offsets.data() + (child - step.first_child) * rows
            if filled:
                for row in range(rows):
                    block[row] = self.times(block[row], table[offsets[row]])
            else:
                for row in range(rows):
                    block[row] = table[offsets[row]]
            filled = True
        for ban in range(step.first_ban, step.end_ban):
            mask: uint64_t = self.bans[ban].mask
            pattern: uint64_t = self.bans[ban].pattern
            if (start ^ pattern) & mask & ~low_bits:
                continue
            # Runs through the subsets of the bits that the clause leaves open.
            loose: uint64_t = low_bits & ~mask
            subset: uint64_t = 0
            while True:
                block[subset | (pattern & low_bits)] = 0
                subset = (subset - loose) & loose
                if subset == 0:
                    break


@cython.cfunc
@cython.exceptval(check=False)
def gather(bits: uint64_t, mask: uint64_t) -> uint64_t:
    """The bits that the mask selects, packed together."""
    packed: uint64_t = 0
    place: uint64_t = 1
    while mask:
        packed |= place if bits & mask & -mask else 0
        place *= 2
        mask &= mask - 1
    return packed
