# cython: infer_types=True
"""Conflict analysis: first-UIP clauses, recursively minimised."""

import cython
from cython.cimports.dualcount_core.kernel.learning import Visit
from cython.cimports.dualcount_core.kernel.propagation import (
    FLAGS,
    GLUE_SHIFT,
    HEADER,
    LEARNED,
    NO_REASON,
    SIZE,
    USED,
    Kernel,
    assign,
)
from cython.cimports.dualcount_core.meter import spend

# Marks: the variable's literal follows from the clause's literals, or is known not to.
IMPLIED = cython.declare(cython.uchar, 1)
NEEDED = cython.declare(cython.uchar, 2)


class Learner:
    """Without `keeps_clauses` a learned clause is only a reason, and never propagates again."""

    def __init__(self, kernel: Kernel, keeps_clauses: bool = True, minimises: bool = True) -> None:
        self.kernel = kernel
        self.keeps_clauses = keeps_clauses
        self.minimises = minimises
        self.conflicts = 0
        self.marks.resize(kernel.variables + 1)

    def analyze(self) -> cython.int:
        """Derive `clause` from the kernel's conflict, and return the conflict's level.

        At level 0 there is no clause, and the kernel becomes inconsistent.
        """
        kernel = self.kernel
        self.conflicts += 1
        self.involved.clear()
        conflict = kernel.arena.data() + kernel.conflict
        level = kernel.highest_level(conflict + HEADER, conflict[SIZE])
        if level == 0:
            kernel.inconsistent = True
            return 0
        self.resolve_to_uip(level)
        self.measure_glue()
        if self.minimises:
            self.minimise()
        for variable in self.involved:
            self.marks[variable] = 0

        self.jump = 0
        for index in range(1, self.clause.size()):
            literal: cython.int = self.clause[index]
            if kernel.levels[literal >> 1] > self.jump:
                self.jump = kernel.levels[literal >> 1]
                self.clause[index] = self.clause[1]
                self.clause[1] = literal
        spend(kernel.meter, 100 + 30 * self.involved.size())
        return level

    def antecedents(self, variable: cython.int, literals: cython.pp_int) -> cython.int:
        """Point `literals` at the false literals of a variable's reason; return their number."""
        reason: cython.int = self.kernel.reasons[variable]
        if reason < 0:
            self.binary_reason = -reason
            literals[0] = cython.address(self.binary_reason)
            return 1
        literals[0] = self.kernel.arena.data() + reason + HEADER + 1
        return self.kernel.arena[reason + SIZE] - 1

    def resolve_to_uip(self, level: cython.int) -> cython.int:
        kernel = self.kernel
        levels = kernel.levels.data()
        marks = self.marks.data()
        self.clause.assign(1, 0)
        kernel.arena[kernel.conflict + FLAGS] |= USED
        literals: cython.p_int = kernel.arena.data() + kernel.conflict + HEADER
        size: cython.int = kernel.arena[kernel.conflict + SIZE]
        position = kernel.assigned
        unresolved = 0
        while True:
            for index in range(size):
                variable: cython.int = literals[index] >> 1
                if marks[variable] or levels[variable] == 0:
                    continue
                marks[variable] = IMPLIED
                self.involved.push_back(variable)
                if levels[variable] == level:
                    unresolved += 1
                else:
                    self.clause.push_back(literals[index])
            while True:
                position -= 1
                variable = kernel.trail[position] >> 1
                if marks[variable] and levels[variable] == level:
                    break
            unresolved -= 1
            if unresolved == 0 and (kernel.reasons[variable] == NO_REASON or not self.passes_uips):
                self.clause[0] = kernel.trail[position] ^ 1
                return 0
            if kernel.reasons[variable] == NO_REASON:
                # A flipped decision within the level: it stays, so `jump` will be this level.
                self.clause.push_back(kernel.trail[position] ^ 1)
                size = 0
                continue
            if kernel.reasons[variable] > 0:
                kernel.arena[kernel.reasons[variable] + FLAGS] |= USED
            size = self.antecedents(variable, cython.address(literals))

    def measure_glue(self) -> cython.int:
        if cython.cast(cython.int, self.level_stamps.size()) <= self.kernel.level:
            self.level_stamps.resize(2 * self.kernel.level + 1)
        self.glue = 0
        for literal in self.clause:
            level: cython.int = self.kernel.levels[literal >> 1]
            if self.level_stamps[level] != self.conflicts:
                self.level_stamps[level] = self.conflicts
                self.glue += 1
        return 0

    def minimise(self) -> cython.int:
        kept = 1
        for index in range(1, self.clause.size()):
            if not self.is_implied(self.clause[index] >> 1):
                self.clause[kept] = self.clause[index]
                kept += 1
        self.clause.resize(kept)
        for variable in self.explored:
            self.marks[variable] = 0
        spend(self.kernel.meter, 20 * self.explored.size())
        self.explored.clear()
        return 0

    def is_implied(self, variable: cython.int) -> cython.bint:
        """Whether every path back through the reasons ends in the clause's other literals."""
        kernel = self.kernel
        if kernel.reasons[variable] == NO_REASON:
            return False
        literals: cython.p_int = cython.NULL
        self.path.assign(1, Visit(variable, 0))
        while not self.path.empty():
            visit = cython.address(self.path.back())
            if visit.next == self.antecedents(visit.variable, cython.address(literals)):
                if self.path.size() > 1:
                    self.marks[visit.variable] = IMPLIED
                    self.explored.push_back(visit.variable)
                self.path.pop_back()
                continue
            cause: cython.int = literals[visit.next] >> 1
            visit.next += 1
            level: cython.int = kernel.levels[cause]
            if level == 0 or self.marks[cause] == IMPLIED:
                continue
            if (
                self.marks[cause] == NEEDED
                or kernel.reasons[cause] == NO_REASON
                or self.level_stamps[level] != self.conflicts
            ):
                for index in range(1, self.path.size()):
                    self.marks[self.path[index].variable] = NEEDED
                    self.explored.push_back(self.path[index].variable)
                return False
            self.path.push_back(Visit(cause, 0))
        return True

    def assert_clause(self) -> cython.int:
        """Add the clause and assign its literal, once the kernel is below the conflict's level."""
        kernel = self.kernel
        size: cython.int = self.clause.size()
        reason: cython.int = NO_REASON
        if size == 2:
            reason = -self.clause[1]
            if self.keeps_clauses:
                kernel.add_binary(self.clause[0], self.clause[1])
        elif size > 2:
            flags = LEARNED | USED | (self.glue << GLUE_SHIFT)
            reason = kernel.store(self.clause.data(), size, flags)
            if self.keeps_clauses:
                kernel.watch(reason)
        assign(kernel, self.clause[0], reason, self.jump)
        return 0
