cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from dualcount_core.simplify.occurrences cimport Occurrences

# A clause without the gate's output, over at most 64 locally numbered variables.
cdef struct Small:
    uint64_t positive
    uint64_t negative
    int clause

cdef extern from *:
    int popcount "__builtin_popcountll"(uint64_t word) noexcept


@cython.final
cdef class GateFinder:
    cdef Occurrences occurrences
    cdef vector[int] gate  # the clauses of the latest definition found
    cdef vector[int] usable  # the output's clauses whose other variables may be inputs
    cdef vector[int] marks  # by literal
    cdef vector[int] numbered  # the variables with a local number
    cdef vector[Small] smalls
    cdef int branches_left

    cdef bint find(self, int output, const unsigned char* levels, int least) except -1
