# distutils: extra_compile_args = -O1
# cython: infer_types=True
"""Takes a solver's learned clauses out as DIMACS literals, and puts them into a new one."""

from array import array

import cython
from cython.cimports.dualcount_core.arrays import int_bytes, int_items
from cython.cimports.dualcount_core.kernel.literals import from_dimacs, to_dimacs
from cython.cimports.dualcount_core.kernel.propagation import (
    FIRST_CLAUSE,
    FLAGS,
    GLUE_SHIFT,
    HEADER,
    LEARNED,
    SIZE,
    USED,
)
from cython.cimports.dualcount_core.kernel.solver import Solver
from cython.cimports.libcpp.vector import vector

MOST_LITERALS = cython.declare(cython.size_t, 1 << 21)
# A clause that comes back has lost its glue, and has to prove itself again.
RETURNING_GLUE = cython.declare(cython.int, 6)


def lemmas_of(solver: Solver) -> array:
    """Each ends in 0. It spends no ticks, so a limit that has been reached cannot strike again."""
    kernel = solver.kernel
    flat = cython.declare(vector[cython.int])
    for position in range(kernel.assigned):
        if kernel.levels[kernel.trail[position] >> 1] == 0:
            flat.push_back(to_dimacs(kernel.trail[position]))
            flat.push_back(0)
    for pair in range(solver.learned_binaries.size() // 2):
        flat.push_back(to_dimacs(solver.learned_binaries[2 * pair]))
        flat.push_back(to_dimacs(solver.learned_binaries[2 * pair + 1]))
        flat.push_back(0)
    clause: cython.size_t = FIRST_CLAUSE
    while clause + HEADER < kernel.arena.size() and flat.size() < MOST_LITERALS:
        end: cython.size_t = clause + HEADER + kernel.arena[clause + SIZE]
        if kernel.arena[clause + FLAGS] & LEARNED and end <= kernel.arena.size():
            for index in range(clause + HEADER, end):
                flat.push_back(to_dimacs(kernel.arena[index]))
            flat.push_back(0)
        clause = end
    return array("i", int_bytes(cython.address(flat)))


def teach(solver: Solver, lemmas: array) -> None:
    """To a solver of the same clauses that has not searched yet."""
    kernel = solver.kernel
    if kernel.propagated or not solver.learner.keeps_clauses:
        return
    literals = int_items(lemmas)
    clause = cython.declare(vector[cython.int])
    for index in range(len(lemmas)):
        if abs(literals[index]) > kernel.variables:
            raise ValueError(f"{literals[index]} is not a literal")
        if literals[index]:
            clause.push_back(from_dimacs(literals[index]))
            continue
        if clause.size() > 2:
            flags: cython.int = LEARNED | USED | (RETURNING_GLUE << GLUE_SHIFT)
            kernel.watch(kernel.store(clause.data(), clause.size(), flags))
        else:
            kernel.add_clause(clause.data(), clause.size())
        if clause.size() == 2:
            solver.learned_binaries.push_back(clause[0])
            solver.learned_binaries.push_back(clause[1])
        clause.clear()
