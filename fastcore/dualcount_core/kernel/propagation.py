# cython: infer_types=True
"""The clause store, the trail and unit propagation with watched literals.

Levels may be out of order on the trail, as in chronological CDCL: an implied literal has the
highest level in its reason, and survives a backtrack to that level. Clients propagate before each
decision; that keeps the watches right when surviving literals are propagated again.
"""

import cython
from cython.cimports.dualcount_core.kernel.propagation import (
    BINARY_CONFLICT,
    DISABLED,
    FIRST_CLAUSE,
    FLAGS,
    HEADER,
    NO_REASON,
    RESUME,
    SIZE,
    Watch,
    assign,
)
from cython.cimports.dualcount_core.meter import Meter, spend

ARENA_LIMIT = cython.declare(cython.size_t, 2**31 - 1)


class Kernel:
    def __init__(self, variables: cython.int, meter: Meter) -> None:
        self.meter = meter
        self.variables = variables
        self.arena.resize(FIRST_CLAUSE)
        self.arena[BINARY_CONFLICT + SIZE] = 2
        self.binaries.resize(2 * variables + 2)
        self.watches.resize(2 * variables + 2)
        self.values.resize(2 * variables + 2)
        self.levels.resize(variables + 1)
        self.reasons.resize(variables + 1)
        self.trail.resize(variables + 1)

    def add_clause(self, literals: cython.p_const_int, size: cython.int) -> cython.int:
        """Add a clause of distinct variables, none of them propagated yet, at level 0.

        Returns its offset if it has three literals or more, else 0.
        """
        spend(self.meter, 8 + size)
        if size > 2:
            clause = self.store(literals, size, 0)
            self.watch(clause)
            return clause
        if size == 2:
            self.add_binary(literals[0], literals[1])
        elif size == 0 or self.values[literals[0]] < 0:
            self.inconsistent = True
        elif self.values[literals[0]] == 0:
            assign(self, literals[0], NO_REASON, 0)
        return 0

    def store(
        self, literals: cython.p_const_int, size: cython.int, flags: cython.int
    ) -> cython.int:
        """Copy a clause into the arena, unwatched."""
        if self.arena.size() + HEADER + size > ARENA_LIMIT:
            raise MemoryError("the clause store is full")
        clause: cython.int = self.arena.size()
        self.arena.push_back(size)
        self.arena.push_back(flags)
        self.arena.push_back(2)
        for index in range(size):
            self.arena.push_back(literals[index])
        return clause

    def watch(self, clause: cython.int) -> cython.int:
        first: cython.int = self.arena[clause + HEADER]
        second: cython.int = self.arena[clause + HEADER + 1]
        self.watches[first].push_back(Watch(second, clause))
        self.watches[second].push_back(Watch(first, clause))
        return 0

    def add_binary(self, first: cython.int, second: cython.int) -> cython.int:
        self.binaries[first].push_back(second)
        self.binaries[second].push_back(first)
        return 0

    def open_level(self) -> cython.int:
        self.level_starts.push_back(self.assigned)
        self.level += 1
        return 0

    def decide(self, literal: cython.int) -> cython.int:
        """Open a level. The literal is not false; if it is true already, the level stays empty."""
        self.open_level()
        if self.values[literal] == 0:
            assign(self, literal, NO_REASON, self.level)
        return 0

    def backtrack(self, level: cython.int) -> cython.void:
        """Unassign every literal above the level."""
        if level >= self.level:
            return
        start: cython.int = self.level_starts[level]
        kept = start
        values = self.values.data()
        trail = self.trail.data()
        levels = self.levels.data()
        for position in range(start, self.assigned):
            literal = trail[position]
            if levels[literal >> 1] > level:
                values[literal] = 0
                values[literal ^ 1] = 0
            else:
                trail[kept] = literal
                kept += 1
        self.assigned = kept
        self.propagated = min(self.propagated, start)
        self.undisturbed = min(self.undisturbed, start)
        while self.level > level:
            self.level_starts.pop_back()
            self.level -= 1
        self.conflict = 0

    def propagate(self) -> cython.bint:
        """Propagate to a fixed point and return True, or set `conflict` and return False."""
        values = self.values.data()
        ticks: cython.longlong = 0
        while self.propagated < self.assigned and not self.conflict:
            falsified: cython.int = self.trail[self.propagated] ^ 1
            self.propagated += 1
            level: cython.int = self.levels[falsified >> 1]
            others = self.binaries[falsified].data()
            count: cython.int = self.binaries[falsified].size()
            ticks += 6 + count
            for index in range(count):
                other = others[index]
                if values[other] == 0:
                    assign(self, other, -falsified, level)
                elif values[other] < 0:
                    self.arena[BINARY_CONFLICT + HEADER] = falsified
                    self.arena[BINARY_CONFLICT + HEADER + 1] = other
                    self.conflict = BINARY_CONFLICT
                    break
            if not self.conflict and not self.watches[falsified].empty():
                ticks += self.visit_watches(falsified)
        spend(self.meter, ticks)
        return not self.conflict

    def visit_watches(self, falsified: cython.int) -> cython.int:
        """Find new watches, units or a conflict among a literal's clauses. Returns the work."""
        values = self.values.data()
        arena = self.arena.data()
        begin = self.watches[falsified].data()
        end = begin + self.watches[falsified].size()
        read = begin
        write = begin
        ticks: cython.int = 2 * (end - begin)
        while read != end:
            write[0] = read[0]
            read += 1
            if values[write.blocker] > 0:
                write += 1
                continue
            clause = write.clause
            literals = arena + clause + HEADER
            other: cython.int = literals[0] ^ literals[1] ^ falsified
            write.blocker = other
            ticks += 6
            if values[other] > 0:
                write += 1
                continue

            size = arena[clause + SIZE]
            resume = arena[clause + RESUME]
            index = resume
            while index < size and values[literals[index]] < 0:
                index += 1
            if index == size:
                index = 2
                while index < resume and values[literals[index]] < 0:
                    index += 1
                if index == resume:
                    index = size
            if index < size:
                arena[clause + RESUME] = index
                replacement = literals[index]
                if values[replacement] > 0:
                    write.blocker = replacement
                    write += 1
                else:
                    literals[0] = other
                    literals[1] = replacement
                    literals[index] = falsified
                    self.watches[replacement].push_back(write[0])
                continue

            write += 1
            if arena[clause + FLAGS] & DISABLED:
                continue
            if values[other] < 0:
                self.conflict = clause
                break
            literals[0] = other
            literals[1] = falsified
            level: cython.int = self.levels[falsified >> 1]
            if level != self.level:
                level = self.highest_level(literals + 1, size - 1)
            assign(self, other, clause, level)

        while read != end:
            write[0] = read[0]
            write += 1
            read += 1
        self.watches[falsified].resize(write - begin)
        return ticks

    def highest_level(self, literals: cython.p_const_int, size: cython.int) -> cython.int:
        level: cython.int = 0
        for index in range(size):
            level = max(level, self.levels[literals[index] >> 1])
        return level
