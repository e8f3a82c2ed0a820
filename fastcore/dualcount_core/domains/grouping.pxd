cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from dualcount_core.problem cimport Problem

cdef struct Group:
    vector[int] literals
    vector[uint64_t] values  # in each, a bit for every one of those literals that it makes true


@cython.final
cdef class Grouping:
    cdef Problem problem
    cdef vector[Group] groups
    cdef vector[int] homes  # by variable: the first group that has it, or -1
    cdef vector[unsigned char] is_group  # by clause
    cdef vector[vector[int]] occurrences  # by literal
    cdef vector[int] places  # by literal: 1 more than its place in the clause at hand, or 0
    cdef readonly bint fits  # every clause is a group, or lies within the homes of two
    cdef readonly bint pays  # and that says more than the clauses do
