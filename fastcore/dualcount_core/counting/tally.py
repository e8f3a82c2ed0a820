# cython: infer_types=True
"""What the search computes from its tree of decisions and components."""

import cython
from cython.cimports.dualcount_core.counting.number import (
    Number,
    add,
    from_python,
    multiply,
    release,
    set_word,
    shift,
)
from cython.cimports.dualcount_core.meter import spend
from cython.cimports.dualcount_core.problem import SHOWN, Problem
from cython.cimports.libcpp.vector import vector


class Evaluator:
    """A component is a sum of branches, and a branch a product. Values are what the cache holds.

    One component is open at each depth. A branch may be opened again, or never closed, if the
    search finds out more about it; a component with no closed branch has no model.
    """

    def open_component(self, depth: cython.int) -> cython.int:
        raise NotImplementedError

    def open_branch(
        self,
        depth: cython.int,
        assigned: cython.pointer[vector[cython.int]],
        free: cython.pointer[vector[cython.int]],
    ) -> cython.int:
        """Start a product with the component's assigned literals and free variables."""
        raise NotImplementedError

    def take_part(
        self, depth: cython.int, value: cython.pointer[cython.const[Number]]
    ) -> cython.int:
        """Multiply the open branch by the value of one of its parts."""
        raise NotImplementedError

    def close_branch(self, depth: cython.int) -> cython.int:
        raise NotImplementedError

    def close_component(self, depth: cython.int) -> cython.pointer[cython.const[Number]]:
        raise NotImplementedError

    def clause(
        self, literals: cython.p_const_int, length: cython.int
    ) -> cython.pointer[cython.const[Number]]:
        """The value of a component that is one clause."""
        raise NotImplementedError


class Tally(Evaluator):
    """Evaluates to the weighted count."""

    def __init__(self, problem: Problem) -> None:
        self.takes_clauses = problem.switches["clause"]
        self.meter = problem.meter
        self.roles = problem.roles
        self.weighted.resize(problem.variables + 1)
        self.any_weighted = bool(problem.weights)
        if self.any_weighted:
            self.weights.resize(2 * problem.variables + 2)
            self.sums.resize(problem.variables + 1)
        variable: cython.int
        for variable, (if_true, if_false) in problem.weights.items():
            self.weighted[variable] = True
            from_python(self.weights.data() + 2 * variable, if_true)
            from_python(self.weights.data() + 2 * variable + 1, if_false)
            from_python(self.sums.data() + variable, if_true + if_false)
            spend(self.meter, 500)

    def __dealloc__(self) -> None:
        release_all(self.weights.data(), self.weights.size())
        release_all(self.sums.data(), self.sums.size())
        release_all(self.totals.data(), self.totals.size())
        release_all(self.products.data(), self.products.size())
        release(cython.address(self.satisfying))
        release(cython.address(self.falsifying))
        release(cython.address(self.scratch))

    def open_component(self, depth: cython.int) -> cython.int:
        if cython.cast(cython.int, self.totals.size()) <= depth:
            self.totals.resize(depth + 1)
            self.products.resize(depth + 1)
        return set_word(self.totals.data() + depth, 0)

    def open_branch(
        self,
        depth: cython.int,
        assigned: cython.pointer[vector[cython.int]],
        free: cython.pointer[vector[cython.int]],
    ) -> cython.int:
        product = self.products.data() + depth
        set_word(product, 1)
        if self.any_weighted:
            for literal in assigned[0]:
                if self.weighted[literal >> 1]:
                    times(self, product, self.weights.data() + literal)
        doublings: cython.longlong = 0
        for variable in free[0]:
            if self.weighted[variable]:
                times(self, product, self.sums.data() + variable)
            else:
                doublings += self.roles[variable] == SHOWN
        return shift(product, doublings)

    def take_part(
        self, depth: cython.int, value: cython.pointer[cython.const[Number]]
    ) -> cython.int:
        return times(self, self.products.data() + depth, value)

    def close_branch(self, depth: cython.int) -> cython.int:
        return add(self.totals.data() + depth, self.products.data() + depth)

    def close_component(self, depth: cython.int) -> cython.pointer[cython.const[Number]]:
        return self.totals.data() + depth

    def clause(
        self, literals: cython.p_const_int, length: cython.int
    ) -> cython.pointer[cython.const[Number]]:
        """All assignments but the one that falsifies it, which a variable not shown can avoid."""
        satisfying = cython.address(self.satisfying)
        falsifying = cython.address(self.falsifying)
        set_word(satisfying, 1)
        set_word(falsifying, 1)
        doublings: cython.longlong = 0
        for index in range(length):
            variable: cython.int = literals[index] >> 1
            if self.weighted[variable]:
                times(self, satisfying, self.sums.data() + variable)
                times(self, falsifying, self.weights.data() + (literals[index] ^ 1))
            elif self.roles[variable] == SHOWN:
                doublings += 1
            else:
                set_word(falsifying, 0)
        shift(satisfying, doublings)
        if falsifying.size:
            falsifying.negative = not falsifying.negative
            add(satisfying, falsifying)
        return satisfying


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def times(
    self: Tally, number: cython.pointer[Number], factor: cython.pointer[cython.const[Number]]
) -> cython.int:
    spend(self.meter, 4 + cython.cast(cython.longlong, number.size) * min(factor.size, 100))
    return multiply(number, factor, cython.address(self.scratch))


@cython.cfunc
@cython.exceptval(check=False)
def release_all(numbers: cython.pointer[Number], count: cython.size_t) -> cython.void:
    for index in range(count):
        release(numbers + index)
