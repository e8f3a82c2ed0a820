cimport cython
from libcpp.vector cimport vector

from dualcount_core.kernel.propagation cimport Kernel


@cython.final
cdef class Unsatisfied:
    cdef Kernel kernel
    cdef vector[int] literals  # each clause ends in 0
    cdef vector[size_t] starts  # the clauses, by their offsets in `literals`
    cdef size_t settled  # this many at the front of `starts` are satisfied

    cdef int add(self, const int* literals, int size) except -1
    cdef int gather(self, int limit) except -1
