# distutils: extra_compile_args = -O1
# cython: infer_types=True
"""Takes a problem apart before any search."""

from array import array
from typing import Any

import cython
from cython.cimports.dualcount_core.arrays import int_bytes
from cython.cimports.dualcount_core.kernel.literals import to_dimacs
from cython.cimports.dualcount_core.meter import spend
from cython.cimports.dualcount_core.problem import Problem
from cython.cimports.libcpp.vector import vector


def connected_parts(problem: Problem, smallest: cython.int) -> list[Any]:
    """Each part's variables, and its DIMACS clauses over their positions from 1.

    Parts with fewer variables than `smallest` make one part together.
    """
    leaders = cython.declare(vector[cython.int])
    for variable in range(problem.variables + 1):
        leaders.push_back(variable)
    for index in range(problem.clauses.size()):
        spend(problem.meter, 10 * problem.clauses[index].size())
        for literal in problem.clauses[index]:
            first: cython.int = leader(leaders.data(), problem.clauses[index][0] >> 1)
            other: cython.int = leader(leaders.data(), literal >> 1)
            leaders[other] = first
    sizes = cython.declare(vector[cython.int])
    sizes.resize(problem.variables + 1)
    for variable in range(1, problem.variables + 1):
        first = leader(leaders.data(), variable)
        leaders[variable] = first
        sizes[first] += 1

    members: dict[int, list[int]] = {}
    numbers = cython.declare(vector[cython.int])
    numbers.resize(problem.variables + 1)
    for variable in range(1, problem.variables + 1):
        if sizes[leaders[variable]] < smallest:
            leaders[variable] = 0
        own = members.setdefault(leaders[variable], [])
        own.append(variable)
        numbers[variable] = len(own)
    clauses = cython.declare(vector[vector[cython.int]])
    clauses.resize(problem.variables + 1)
    for index in range(problem.clauses.size()):
        part = clauses.data() + leaders[problem.clauses[index][0] >> 1]
        for literal in problem.clauses[index]:
            part.push_back(to_dimacs(2 * numbers[literal >> 1] + (literal & 1)))
        part.push_back(0)
    parts = []
    for first, own in members.items():
        parts.append((own, array("i", int_bytes(clauses.data() + first))))
    return parts


@cython.cfunc
@cython.exceptval(check=False)
def leader(leaders: cython.p_int, variable: cython.int) -> cython.int:
    while leaders[variable] != variable:
        leaders[variable] = leaders[leaders[variable]]
        variable = leaders[variable]
    return variable
