# distutils: extra_compile_args = -O1
# cython: infer_types=True
"""Merges literals that lie on a cycle of binary clauses."""

import cython
from cython.cimports.dualcount_core.meter import spend
from cython.cimports.dualcount_core.problem import Problem
from cython.cimports.libcpp.vector import vector


def merge_equivalences(problem: Problem) -> None:
    leaders: vector[cython.int] = cycle_leaders(problem)
    merged: cython.bint = False
    for variable in range(1, problem.variables + 1):
        if leaders[2 * variable] == leaders[2 * variable + 1]:
            problem.unsatisfiable = True
            return
    for variable in range(1, problem.variables + 1):
        if leaders[2 * variable] != 2 * variable:
            problem.merge(variable, leaders[2 * variable])
            merged = True
    if not merged:
        return
    clauses = cython.declare(vector[vector[cython.int]])
    clauses.swap(problem.clauses)
    for index in range(clauses.size()):
        for position in range(clauses[index].size()):
            clauses[index][position] = leaders[clauses[index][position]]
        if not clauses[index].empty():
            problem.add(clauses.data() + index)
    problem.compact()


@cython.cfunc
def cycle_leaders(problem: Problem) -> vector[cython.int]:
    """For each literal, the least one of its strongly connected component (Tarjan)."""
    count: cython.int = 2 * problem.variables + 2
    implied = cython.declare(vector[vector[cython.int]])
    implied.resize(count)
    for index in range(problem.clauses.size()):
        if problem.clauses[index].size() == 2:
            pair = problem.clauses[index].data()
            implied[pair[0] ^ 1].push_back(pair[1])
            implied[pair[1] ^ 1].push_back(pair[0])
            spend(problem.meter, 20)
    leaders = cython.declare(vector[cython.int])
    order = cython.declare(vector[cython.int])
    lowest = cython.declare(vector[cython.int])
    leaders.resize(count)
    order.resize(count)
    lowest.resize(count)
    path = cython.declare(vector[cython.int])
    pending = cython.declare(vector[cython.int])
    visited: cython.int = 0
    for root in range(2, count):
        if not order[root]:
            path.push_back(root)
        while not path.empty():
            spend(problem.meter, 5)
            literal: cython.int = path.back()
            if not order[literal]:
                visited += 1
                order[literal] = lowest[literal] = visited
                pending.push_back(literal)
            if not implied[literal].empty():
                successor: cython.int = implied[literal].back()
                if not order[successor]:
                    path.push_back(successor)
                    continue
                if not leaders[successor]:
                    lowest[literal] = min(lowest[literal], lowest[successor])
                implied[literal].pop_back()
                continue
            path.pop_back()
            if lowest[literal] == order[literal]:
                first: cython.size_t = pending.size() - 1
                least = literal
                while pending[first] != literal:
                    least = min(least, pending[first])
                    first -= 1
                for index in range(first, pending.size()):
                    leaders[pending[index]] = least
                pending.resize(first)
    return leaders
