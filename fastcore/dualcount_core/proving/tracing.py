# cython: infer_types=True
"""Reads hints off a kernel's trail: the reasons that lead to some literals, each after its own."""

import cython
from cython.cimports.dualcount_core.kernel.propagation import (
    BINARY_CONFLICT,
    HEADER,
    NO_REASON,
    SIZE,
    Kernel,
)
from cython.cimports.dualcount_core.meter import spend
from cython.cimports.libc.stdint import uint64_t


class Tracer:
    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.unit_ids.resize(kernel.variables + 1)
        self.marks.resize(kernel.variables + 1)
        self.visits.resize(kernel.variables + 1)

    def begin(self, stops_at_marks: cython.bint) -> cython.void:
        self.number += 1
        self.stops_at_marks = stops_at_marks
        self.hints.clear()
        self.premises.clear()

    def premise(self, literal: cython.int) -> cython.int:
        """Take a true literal as given."""
        if self.visits[literal >> 1] != self.number:
            self.visits[literal >> 1] = self.number
            self.premises.push_back(literal)
        return 0

    def trace(self, literal: cython.int) -> cython.bint:
        """Add the hints that make a true literal true. False if a reason has no ID."""
        kernel = self.kernel
        self.stack.assign(1, literal)
        ticks: cython.longlong = 0
        while not self.stack.empty():
            top: cython.int = self.stack.back()
            self.stack.pop_back()
            ticks += 3
            if top < 0:  # the ID of a reason whose other literals are done
                self.hints.push_back(-top)
            elif (self.marks[top >> 1] == self.number) == self.stops_at_marks:
                self.premise(top)
            elif self.visits[top >> 1] != self.number:
                self.visits[top >> 1] = self.number
                own: cython.int = self.reason_id(top)
                if not own:
                    return False
                self.stack.push_back(-own)
                reason: cython.int = kernel.reasons[top >> 1]
                if reason < 0:
                    self.stack.push_back(-reason ^ 1)
                elif reason != NO_REASON:
                    for place in range(1, kernel.arena[reason + SIZE]):
                        self.stack.push_back(kernel.arena[reason + HEADER + place] ^ 1)
        spend(kernel.meter, ticks)
        return True

    def trace_conflict(self) -> cython.int:
        kernel = self.kernel
        literals = kernel.arena.data() + kernel.conflict + HEADER
        for place in range(kernel.arena[kernel.conflict + SIZE]):
            if not self.trace(literals[place] ^ 1):
                raise AssertionError("a conflict rests on a clause that is not in the proof")
        own: cython.int = (
            self.binary_id(literals[0], literals[1])
            if kernel.conflict == BINARY_CONFLICT
            else self.long_ids[kernel.conflict]
        )
        self.hints.push_back(own)
        return 0

    def name(
        self, literals: cython.p_const_int, size: cython.int, offset: cython.int, id: cython.int
    ) -> cython.int:
        """Note the ID of one of the kernel's clauses. Only a long one has an offset."""
        if size == 1:
            self.unit_ids[literals[0] >> 1] = id
        elif size == 2:
            self.binary_ids[pair(literals[0], literals[1])] = id
        else:
            self.long_ids.resize(self.kernel.arena.size())
            self.long_ids[offset] = id
        return 0

    def binary_id(self, first: cython.int, second: cython.int) -> cython.int:
        key: uint64_t = pair(first, second)
        return self.binary_ids[key] if self.binary_ids.count(key) else 0

    def reason_id(self, literal: cython.int) -> cython.int:
        reason: cython.int = self.kernel.reasons[literal >> 1]
        if reason == NO_REASON:
            return self.unit_ids[literal >> 1]
        if reason < 0:
            return self.binary_id(literal, -reason)
        return (
            self.long_ids[reason]
            if cython.cast(cython.size_t, reason) < self.long_ids.size()
            else 0
        )


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def pair(first: cython.int, second: cython.int) -> uint64_t:
    return cython.cast(uint64_t, min(first, second)) << 32 | max(first, second)
