# cython: infer_types=True
# dualcount: also for AVX2
"""Bucket elimination on dense tables, modulo one 31-bit number at a time.

Search reads a whole component at each decision. Where the width is small and the clauses prune
little, filling every row of every bag is far cheaper. Residues put eight rows in one register.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import cython
from cython.cimports.dualcount_core.bitsets.octets import (
    Octet,
    octets,
    pick,
    product,
    spread,
    total,
)
from cython.cimports.dualcount_core.meter import Meter, spend
from cython.cimports.dualcount_core.words import bit, gather
from cython.cimports.libc.stdint import uint32_t, uint64_t
from cython.cimports.libc.stdlib import calloc, free
from cython.cimports.libcpp.vector import vector

BLOCK_BITS = cython.declare(cython.int, 10)
ROWS_PER_TICK = cython.declare(cython.int, 5)
TICKS_PER_STEP = cython.declare(cython.int, 40)

# The table of an earlier step, over the variables in `mask`.
Child = cython.struct(step=cython.int, mask=uint64_t)
# A clause is false where the variables in `mask` have the values in `pattern`.
Ban = cython.struct(mask=uint64_t, pattern=uint64_t)
# The variable that it sums out is the bit above the `size` of its result's.
Step = cython.struct(
    size=cython.int,
    first_child=cython.size_t,
    end_child=cython.size_t,
    first_ban=cython.size_t,
    end_ban=cython.size_t,
)


@cython.final
@cython.cclass
class Tables:
    """Each step is its result's number of variables, its children and its bans."""

    meter: Meter
    steps: vector[Step]
    children: vector[Child]
    bans: vector[Ban]
    results: vector[cython.pointer[uint32_t]]  # by step, until its parent has used it
    spares: vector[vector[cython.pointer[uint32_t]]]  # by size: tables to use again
    owned: vector[cython.pointer[uint32_t]]
    # The row of a child, in three parts: by block, by octet of a block, and by lane of an octet.
    offsets: vector[cython.int]
    lanes: vector[uint32_t]
    kept_lanes: vector[uint32_t]  # by ban: all ones where its lowest three variables escape it
    modulus: uint32_t
    inverse: uint32_t  # of the modulus, modulo 2 ** 32
    one: uint32_t

    def __init__(self, steps: Iterable[Any], meter: Meter) -> None:
        self.meter = meter
        size: cython.int
        mask: uint64_t
        pattern: uint64_t
        for size, children, bans in steps:
            first_child = self.children.size()
            first_ban = self.bans.size()
            low: uint64_t = bit(min(size, 3)) - 1
            for child, mask in children:
                self.children.push_back(Child(child, mask))
                for lane in range(8):
                    self.lanes.push_back(gather(lane & low, mask))
            for mask, pattern in bans:
                self.bans.push_back(Ban(mask, pattern))
                for lane in range(8):
                    self.kept_lanes.push_back(-((lane ^ pattern) & mask & low != 0))
            self.steps.push_back(
                Step(size, first_child, self.children.size(), first_ban, self.bans.size())
            )
        self.results.resize(self.steps.size())
        self.spares.resize(64)

    def __dealloc__(self) -> None:
        for table in self.owned:
            free(table)

    def evaluate(self, modulus: int, weights: Sequence[Any]) -> int:
        """The count modulo an odd number below 2 ** 31, under each step's (true, false) weights."""
        radix: Any = 2**32
        self.modulus = modulus
        self.inverse = pow(modulus, -1, radix)
        self.one = radix % modulus
        unit: uint64_t = pow(radix, -1, modulus)
        count: uint64_t = 1
        for index in range(self.steps.size()):
            if_true, if_false = weights[index]
            self.sum_out(index, self.residue(if_true % modulus), self.residue(if_false % modulus))
            if self.steps[index].size == 0:
                count = count * self.results[index][0] % self.modulus * unit % self.modulus
                self.spares[0].push_back(self.results[index])
        return count

    @cython.cfunc
    @cython.exceptval(check=False)
    def residue(self, number: uint64_t) -> uint32_t:
        return (number << 32) % self.modulus

    @cython.cfunc
    def new_table(self, size: cython.int) -> cython.pointer[uint32_t]:
        """With room after its end, since rows are read and written by eights."""
        if self.spares[size].empty():
            table = cython.cast(cython.pointer[uint32_t], calloc(bit(size) + 8, 4))
            if table == cython.NULL:
                raise MemoryError
            self.owned.push_back(table)
            return table
        table = self.spares[size].back()
        self.spares[size].pop_back()
        return table

    @cython.cfunc
    def sum_out(self, index: cython.size_t, if_true: uint32_t, if_false: uint32_t) -> cython.int:
        step: Step = self.steps[index]
        result = self.new_table(step.size)
        rows: cython.int = 1 << min(step.size, BLOCK_BITS)
        length: cython.int = (rows + 7) // 8  # of a block, in octets
        count: cython.size_t = step.end_child - step.first_child
        self.offsets.resize(count * length)
        for child in range(count):
            mask: uint64_t = self.children[step.first_child + child].mask
            for octet in range(length):
                self.offsets[child * length + octet] = gather(8 * octet, mask)

        falses = cython.declare(uint32_t[1024])
        trues = cython.declare(uint32_t[1024])
        modulus: uint32_t = self.modulus
        start: uint64_t = 0
        ticks: cython.int = TICKS_PER_STEP + rows * (1 + count) // ROWS_PER_TICK
        while start < bit(step.size):
            self.fill(cython.address(step), start, rows, if_false, octets(falses))
            self.fill(cython.address(step), start | bit(step.size), rows, if_true, octets(trues))
            sums = octets(result + start)
            for octet in range(length):
                sums[octet] = total(octets(falses)[octet], octets(trues)[octet], modulus)
            spend(self.meter, ticks)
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
        weight: uint32_t,
        block: cython.pointer[Octet],
    ) -> cython.void:
        """The products of one block of rows."""
        low_bits: uint64_t = rows - 1
        length: cython.int = (rows + 7) // 8
        modulus, inverse = self.modulus, self.inverse
        for ban in range(step.first_ban, step.end_ban):
            if (start & self.bans[ban].mask) == self.bans[ban].pattern and not (
                self.bans[ban].mask & low_bits
            ):
                weight = 0
        filled: cython.bint = weight != self.one or step.first_child == step.end_child
        if filled:
            for octet in range(length):
                block[octet] = spread(weight)
        if weight == 0:
            return
        for child in range(step.first_child, step.end_child):
            table = self.results[self.children[child].step]
            table += gather(start, self.children[child].mask)
            offsets = self.offsets.data() + (child - step.first_child) * length
            lanes = octets(self.lanes.data())[child]
            if filled:
                for octet in range(length):
                    factors = pick(table + offsets[octet], lanes)
                    block[octet] = product(block[octet], factors, modulus, inverse)
            else:
                for octet in range(length):
                    block[octet] = pick(table + offsets[octet], lanes)
            filled = True
        for ban in range(step.first_ban, step.end_ban):
            mask: uint64_t = self.bans[ban].mask
            pattern: uint64_t = self.bans[ban].pattern
            if (start ^ pattern) & mask & ~low_bits:
                continue
            kept = octets(self.kept_lanes.data())[ban]
            # Runs through the subsets of the octet's number that the clause leaves open.
            loose: uint64_t = (low_bits & ~mask) >> 3
            subset: uint64_t = 0
            while True:
                block[subset | (pattern & low_bits) >> 3] &= kept
                subset = (subset - loose) & loose
                if subset == 0:
                    break
