cimport cython
from libcpp.vector cimport vector

from dualcount_core.counting.number cimport Number
from dualcount_core.meter cimport Meter


cdef class Evaluator:
    cdef bint takes_clauses  # whether `clause` is implemented

    cdef int open_component(self, int depth) except -1
    cdef int open_branch(self, int depth, vector[int]* assigned, vector[int]* free) except -1
    cdef int take_part(self, int depth, const Number* value) except -1
    cdef int close_branch(self, int depth) except -1
    cdef const Number* close_component(self, int depth) except NULL
    cdef const Number* clause(self, const int* literals, int length) except NULL


@cython.final
cdef class Tally(Evaluator):
    cdef Meter meter
    cdef vector[unsigned char] roles
    cdef vector[unsigned char] weighted  # by variable
    cdef bint any_weighted
    cdef vector[Number] weights  # by literal, for weighted variables
    cdef vector[Number] sums  # by variable: both weights together
    cdef vector[Number] totals  # by depth: the closed branches of the component
    cdef vector[Number] products  # by depth: the open branch so far
    cdef Number satisfying, falsifying, scratch
