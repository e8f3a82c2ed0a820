# cython: infer_types=True
"""Finds a definition of a variable among its own clauses.

Clauses define their shared variable if they are unsatisfiable without it. AND gates of any size
are matched by shape; XOR, if-then-else and irregular gates are found by a small, bounded search.
"""

import cython
from cython.cimports.dualcount_core.meter import spend
from cython.cimports.dualcount_core.simplify.gates import Small, popcount
from cython.cimports.dualcount_core.simplify.occurrences import Occurrences
from cython.cimports.libc.stdint import uint64_t

BRANCH_LIMIT = cython.declare(cython.int, 100)
ONE = cython.declare(uint64_t, 1)


class GateFinder:
    def __init__(self, occurrences: Occurrences) -> None:
        self.occurrences = occurrences
        self.marks.resize(2 * occurrences.problem.variables + 2)

    def find(
        self, output: cython.int, levels: cython.p_const_uchar, least: cython.int
    ) -> cython.bint:
        """Set `gate` to a definition whose inputs v all have `levels[v] >= least`, if one shows."""
        problem = self.occurrences.problem
        self.usable.clear()
        self.gate.clear()
        for sign in range(2):
            for clause in self.occurrences.live(2 * output + sign)[0]:
                allowed: cython.bint = True
                for literal in problem.clauses[clause]:
                    if levels[literal >> 1] < least and literal >> 1 != output:
                        allowed = False
                        break
                if allowed:
                    self.usable.push_back(clause)
                spend(problem.meter, 10 + 3 * problem.clauses[clause].size())
        return (
            find_and(self, 2 * output) or find_and(self, 2 * output + 1) or find_any(self, output)
        )


@cython.cfunc
@cython.exceptval(-1)
def find_and(self: GateFinder, output: cython.int) -> cython.bint:
    """Look for clauses (-output a), (-output b), ... and (output -a -b ...)."""
    clauses = self.occurrences.problem.clauses.data()
    marks = self.marks.data()
    mark_implied(self, output, True)
    for clause in self.usable:
        complete: cython.bint = True
        has_output: cython.bint = False
        for literal in clauses[clause]:
            has_output |= literal == output
            if literal != output and not marks[literal ^ 1]:
                complete = False
                break
        if complete and has_output:
            self.gate.push_back(clause)
            for literal in clauses[clause]:
                if literal != output:
                    self.gate.push_back(marks[literal ^ 1] - 1)
            break
    mark_implied(self, output, False)
    return not self.gate.empty()


@cython.cfunc
@cython.exceptval(check=False)
def mark_implied(self: GateFinder, output: cython.int, marked: cython.bint) -> cython.void:
    """Mark each literal that a binary clause derives from the output with that clause, plus 1."""
    clauses = self.occurrences.problem.clauses.data()
    for clause in self.usable:
        if clauses[clause].size() == 2:
            for side in range(2):
                if clauses[clause][side] == output ^ 1:
                    self.marks[clauses[clause][1 - side]] = clause + 1 if marked else 0


@cython.cfunc
@cython.exceptval(-1)
def find_any(self: GateFinder, output: cython.int) -> cython.bint:
    drop_pure(self, output)
    number_locally(self, output)
    if self.smalls.empty():
        return False
    self.branches_left = BRANCH_LIMIT
    core = refute(self, 0, 0)
    spend(
        self.occurrences.problem.meter, 4 * (BRANCH_LIMIT - self.branches_left) * self.smalls.size()
    )
    for index in range(self.smalls.size()):
        if core & (ONE << index):
            self.gate.push_back(self.smalls[index].clause)
    return core != 0


@cython.cfunc
@cython.exceptval(-1)
def drop_pure(self: GateFinder, output: cython.int) -> cython.int:
    """A clause with a literal whose negation no usable clause has cannot be in a definition."""
    clauses = self.occurrences.problem.clauses.data()
    marks = self.marks.data()
    for clause in self.usable:
        for literal in clauses[clause]:
            marks[literal] += 1
    size: cython.size_t = self.usable.size() + 1
    while self.usable.size() < size:
        size = self.usable.size()
        spend(self.occurrences.problem.meter, 10 * size)
        kept: cython.size_t = 0
        for index in range(size):
            clause = self.usable[index]
            pure: cython.bint = False
            for literal in clauses[clause]:
                pure |= not marks[literal ^ 1] and literal >> 1 != output
            if pure:
                for literal in clauses[clause]:
                    marks[literal] -= 1
            else:
                self.usable[kept] = clause
                kept += 1
        self.usable.resize(kept)
    for clause in self.usable:
        for literal in clauses[clause]:
            marks[literal] = 0
    return 0


@cython.cfunc
@cython.exceptval(-1)
def number_locally(self: GateFinder, output: cython.int) -> cython.int:
    """Fill `smalls` with the usable clauses that fit 64 clauses and 64 variables."""
    clauses = self.occurrences.problem.clauses.data()
    self.smalls.clear()
    for clause in self.usable:
        if self.smalls.size() == 64 or self.numbered.size() + clauses[clause].size() > 64:
            continue
        small = Small(0, 0, clause)
        for literal in clauses[clause]:
            variable: cython.int = literal >> 1
            if variable == output:
                continue
            if not self.marks[2 * variable]:
                self.numbered.push_back(variable)
                self.marks[2 * variable] = self.numbered.size()
            bit: uint64_t = ONE << (self.marks[2 * variable] - 1)
            if literal & 1:
                small.negative |= bit
            else:
                small.positive |= bit
        self.smalls.push_back(small)
    for variable in self.numbered:
        self.marks[2 * variable] = 0
    self.numbered.clear()
    return 0


@cython.cfunc
@cython.exceptval(check=False)
def refute(self: GateFinder, ones: uint64_t, zeros: uint64_t) -> uint64_t:
    """A set of `smalls` with no model under the assignment, or 0. Recurs at most 64 deep."""
    if self.branches_left == 0:
        return 0
    self.branches_left -= 1
    shortest: uint64_t = 0
    for index in range(self.smalls.size()):
        small = self.smalls.data() + index
        if (small.positive & ones) | (small.negative & zeros):
            continue
        unassigned: uint64_t = (small.positive | small.negative) & ~(ones | zeros)
        if not unassigned:
            return ONE << index
        if not shortest or popcount(unassigned) < popcount(shortest):
            shortest = unassigned
    if not shortest:
        return 0
    bit: uint64_t = shortest & -shortest
    first = refute(self, ones | bit, zeros)
    if not first or not mentions(self, first, bit):
        return first
    second = refute(self, ones, zeros | bit)
    if not second or not mentions(self, second, bit):
        return second
    return first | second


@cython.cfunc
@cython.exceptval(check=False)
def mentions(self: GateFinder, core: uint64_t, bit: uint64_t) -> cython.bint:
    for index in range(self.smalls.size()):
        if (
            core & (ONE << index)
            and (self.smalls[index].positive | self.smalls[index].negative) & bit
        ):
            return True
    return False
