# cython: infer_types=True
"""Shortens or deletes each clause by propagating its negation through the others."""

import cython
from cython.cimports.dualcount_core.kernel.propagation import (
    DISABLED,
    FLAGS,
    HEADER,
    NO_REASON,
    SIZE,
    Kernel,
    assign,
)
from cython.cimports.dualcount_core.meter import spend
from cython.cimports.dualcount_core.problem import Problem
from cython.cimports.dualcount_core.simplify.units import apply_units
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector


def vivify(problem: Problem, ticks: cython.longlong, deletes: cython.bint) -> None:
    """With `deletes`, a clause that the others imply goes; otherwise it is only shortened.

    Deleting narrows the problem, but may break up gates.
    """
    limit: cython.longlong = problem.meter.ticks + ticks
    vivifier: Vivifier = Vivifier(problem, deletes)
    kernel = vivifier.kernel
    ranked = cython.declare(vector[cython.longlong])
    for index in range(problem.clauses.size()):
        if problem.clauses[index].size() > (1 if deletes else 2):
            ranked.push_back(
                -(cython.cast(cython.longlong, problem.clauses[index].size()) << 32) + index
            )
    sort(ranked.begin(), ranked.end())
    for rank in ranked:
        if kernel.inconsistent or not kernel.propagate() or problem.meter.ticks > limit:
            break
        vivifier.try_clause(cython.cast(cython.uint, rank))
    apply_units(problem, kernel)
    problem.compact()


@cython.final
@cython.cclass
class Vivifier:
    problem: Problem
    kernel: Kernel
    deletes: cython.bint
    offsets: vector[cython.int]  # by clause: its place in the kernel, if it has three literals
    counts: vector[cython.longlong]  # by literal
    ordered: vector[cython.longlong]
    needed: vector[cython.int]  # the literals of the shortened clause
    seen: vector[cython.uchar]  # by variable
    reached: vector[cython.int]

    def __init__(self, problem: Problem, deletes: cython.bint) -> None:
        self.problem = problem
        self.deletes = deletes
        self.kernel = Kernel(problem.variables, problem.meter)
        self.counts.resize(2 * problem.variables + 2)
        self.seen.resize(problem.variables + 1)
        for index in range(problem.clauses.size()):
            clause = problem.clauses.data() + index
            self.offsets.push_back(self.kernel.add_clause(clause.data(), clause.size()))
            for literal in clause[0]:
                self.counts[literal] += 1

    @cython.cfunc
    def try_clause(self, index: cython.int) -> cython.int:
        kernel = self.kernel
        clause = self.problem.clauses.data() + index
        self.ordered.clear()
        for literal in clause[0]:
            if kernel.values[literal] > 0:
                return 0
            self.ordered.push_back(-(self.counts[literal] << 32) + literal)
        sort(self.ordered.begin(), self.ordered.end())
        spend(kernel.meter, 30 * clause.size())
        self.set_enabled(index, False)
        implied = self.refute_negation()
        kernel.backtrack(0)
        if implied and self.deletes and self.needed.size() > 1:
            clause.clear()
        elif self.needed.size() < clause.size():
            sort(self.needed.begin(), self.needed.end())
            clause[0] = self.needed
            if self.needed.size() == 1:
                assign(kernel, self.needed[0], NO_REASON, 0)
            else:
                kernel.add_clause(clause.data(), clause.size())
        else:
            self.set_enabled(index, True)
        return 0

    @cython.cfunc
    def set_enabled(self, index: cython.int, enabled: cython.bint) -> cython.int:
        kernel = self.kernel
        pair = self.problem.clauses[index].data()
        if self.offsets[index]:
            kernel.arena[self.offsets[index] + FLAGS] = 0 if enabled else DISABLED
        elif enabled:
            kernel.add_binary(pair[0], pair[1])
        else:
            for side in range(2):
                others = kernel.binaries.data() + pair[side]
                position: cython.size_t = 0
                while others[0][position] != pair[1 - side]:
                    position += 1
                others[0][position] = others.back()
                others.pop_back()
        return 0

    @cython.cfunc
    def refute_negation(self) -> cython.bint:
        """Set `needed`, and return whether the other clauses imply it."""
        kernel = self.kernel
        self.needed.clear()
        for rank in self.ordered:
            literal: cython.int = cython.cast(cython.uint, rank)
            if kernel.values[literal] < 0:
                continue
            if kernel.values[literal] > 0:
                self.needed.assign(1, literal)
                self.reach(literal)
                return self.trace_decisions()
            self.needed.push_back(literal)
            kernel.decide(literal ^ 1)
            if not kernel.propagate():
                self.needed.clear()
                self.reach_clause(kernel.conflict)
                return self.trace_decisions()
        return False

    @cython.cfunc
    def reach(self, literal: cython.int) -> cython.int:
        if not self.seen[literal >> 1] and self.kernel.levels[literal >> 1]:
            self.seen[literal >> 1] = True
            self.reached.push_back(literal >> 1)
        return 0

    @cython.cfunc
    def reach_clause(self, clause: cython.int) -> cython.int:
        for position in range(self.kernel.arena[clause + SIZE]):
            self.reach(self.kernel.arena[clause + HEADER + position])
        return 0

    @cython.cfunc
    def trace_decisions(self) -> cython.bint:
        """Add to `needed` the negations of the decisions behind the reached variables."""
        kernel = self.kernel
        head: cython.size_t = 0
        while head < self.reached.size():
            variable: cython.int = self.reached[head]
            head += 1
            reason: cython.int = kernel.reasons[variable]
            if reason == NO_REASON:
                self.needed.push_back(2 * variable + (kernel.values[2 * variable] > 0))
            elif reason < 0:
                self.reach(-reason)
            else:
                self.reach_clause(reason)
        for variable in self.reached:
            self.seen[variable] = False
        spend(kernel.meter, 15 * self.reached.size())
        self.reached.clear()
        return True
