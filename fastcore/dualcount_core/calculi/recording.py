# distutils: extra_compile_args = -O1
# cython: infer_types=True
"""The kernel's clauses as Python values, for a search that records its rules."""

import cython
from cython.cimports.dualcount_core.kernel.literals import to_dimacs
from cython.cimports.dualcount_core.kernel.propagation import FLAGS, HEADER, LEARNED, SIZE, Kernel
from cython.cimports.libcpp.vector import vector


def dimacs_list(literals: cython.pointer[vector[cython.int]]) -> list:
    return [to_dimacs(literal) for literal in literals[0]]


def reason_of(kernel: Kernel, literal: cython.int) -> list:
    """The clause that implied a literal, in DIMACS."""
    reason: cython.int = kernel.reasons[literal >> 1]
    if reason > 0:
        return [to_dimacs(member) for member in members(kernel, reason)]
    return [to_dimacs(literal), to_dimacs(-reason)] if reason else [to_dimacs(literal)]


def learned_clauses(kernel: Kernel) -> set:
    """Those that are watched, as sorted tuples of the kernel's literals."""
    clauses = set()
    for literal in range(kernel.watches.size()):
        for watch in kernel.watches[literal]:
            if kernel.arena[watch.clause + FLAGS] & LEARNED:
                clauses.add(tuple(sorted(members(kernel, watch.clause))))
    return clauses


@cython.cfunc
def members(kernel: Kernel, clause: cython.int) -> list:
    return [kernel.arena[clause + HEADER + index] for index in range(kernel.arena[clause + SIZE])]
