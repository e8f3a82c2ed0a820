# cython: infer_types=True
"""Gives each distinct clause, whole or shortened by the trail, one name.

Keys made of these names depend on what is left of the clauses, not on which clauses it is left of,
so more components meet in the cache than with clause numbers.
"""

import cython
from cython.cimports.dualcount_core.counting.residuals import (
    LENGTH,
    LITERALS,
    STAMP,
    Slot,
    mix,
    place_slot,
)
from cython.cimports.libc.stdint import uint32_t, uint64_t
from cython.cimports.libcpp.vector import vector

LARGEST_INT = cython.declare(cython.int, 2**31 - 1)


class Residuals:
    def __init__(self) -> None:
        self.arena.resize(1)
        self.table.resize(1024)

    def intern(self, literals: cython.p_const_int, length: cython.int) -> cython.int:
        """The name of the clause with these sorted literals, which lie outside the arena."""
        wide: uint64_t = 0
        for index in range(length):
            wide = wide * cython.cast(uint64_t, 0x100000001B3) + literals[index]
        code: uint32_t = mix(wide)
        mask: cython.size_t = self.table.size() - 1
        position: cython.size_t = code & mask
        while self.table[position].place:
            if self.table[position].hash == code:
                known = self.arena.data() + self.table[position].place
                if known[LENGTH] == length:
                    same: cython.int = 0
                    while same < length and known[LITERALS + same] == literals[same]:
                        same += 1
                    if same == length:
                        return self.table[position].place
            position = (position + 1) & mask

        if self.arena.size() + LITERALS + length > cython.cast(cython.size_t, LARGEST_INT):
            raise MemoryError("the store of shortened clauses is full")
        name: cython.int = self.arena.size()
        self.arena.push_back(length)
        self.arena.push_back(0)
        for index in range(length):
            self.arena.push_back(literals[index])
        self.table[position] = Slot(code, name)
        self.count += 1
        if 2 * self.count > self.table.size():
            larger = cython.declare(vector[Slot])
            larger.resize(2 * self.table.size())
            for slot in self.table:
                if slot.place:
                    place_slot(larger, slot)
            self.table.swap(larger)
        return name

    def next_stamp(self) -> cython.int:
        """A stamp that no residual carries."""
        if self.stamp == LARGEST_INT:
            self.stamp = 0
            for slot in self.table:
                if slot.place:
                    self.arena[slot.place + STAMP] = 0
        self.stamp += 1
        return self.stamp

    def memory(self) -> cython.size_t:
        return 4 * self.arena.size() + 8 * self.table.size()
