# cython: infer_types=True
"""A problem's clauses by literal, kept current while they change."""

import cython
from cython.cimports.dualcount_core.meter import spend
from cython.cimports.dualcount_core.problem import Problem
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.vector import vector


class Occurrences:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.lists.resize(2 * problem.variables + 2)
        self.counts.resize(2 * problem.variables + 2)
        self.touched.resize(problem.variables + 1)
        for clause in range(problem.clauses.size()):
            self.enter(clause)

    def enter(self, clause: cython.int) -> cython.int:
        signature: uint64_t = 0
        for literal in self.problem.clauses[clause]:
            self.lists[literal].push_back(clause)
            self.counts[literal] += 1
            self.touched[literal >> 1] = True
            signature |= cython.cast(uint64_t, 1) << ((literal >> 1) & 63)
        self.signatures.push_back(signature)
        self.fresh.push_back(clause)
        return spend(self.problem.meter, 10 * self.problem.clauses[clause].size())

    def add(self, literals: cython.pointer[vector[cython.int]]) -> cython.int:
        clause = self.problem.clauses.size()
        self.problem.add(literals)
        if self.problem.clauses.size() > clause:
            self.enter(clause)
        return 0

    def delete(self, clause: cython.int) -> cython.void:
        for literal in self.problem.clauses[clause]:
            self.counts[literal] -= 1
            self.touched[literal >> 1] = True
        self.problem.clauses[clause].clear()
        self.signatures[clause] = 0

    def live(self, literal: cython.int) -> cython.pointer[vector[cython.int]]:
        """The literal's clauses, with the deleted ones weeded out."""
        clauses = self.lists.data() + literal
        if cython.cast(cython.int, clauses.size()) != self.counts[literal]:
            members = clauses.data()
            kept: cython.size_t = 0
            for index in range(clauses.size()):
                members[kept] = members[index]
                kept += self.signatures[members[kept]] != 0
            self.problem.meter.ticks += clauses.size()
            while clauses.size() > kept:
                clauses.pop_back()
        return clauses
