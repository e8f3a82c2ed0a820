cimport cython
from libcpp.vector cimport vector

from dualcount_core.calculi.search cimport Search
from dualcount_core.kernel.solver cimport Solver


@cython.final
cdef class Entailment:
    cdef int flavor
    cdef Solver negation  # N
    cdef vector[int] positions  # by level of N: where its decision stands on P's trail
    cdef Solver uncovered  # its models are the relevant assignments not yet known to extend
    cdef Solver extender  # P
    cdef vector[int] clauses  # P again, each clause ending in 0
    cdef vector[unsigned char] needed  # by literal

    cdef bint holds(self, Search search) except -1
