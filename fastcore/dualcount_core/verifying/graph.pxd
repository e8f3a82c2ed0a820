cimport cython
from libcpp.vector cimport vector

from dualcount_core.meter cimport Meter

cdef enum:
    PRODUCT = 0
    SUM = 1
    SKOLEM = 2

cdef struct Node:
    int kind
    long long line
    size_t first, end  # of its arguments


@cython.final
cdef class Graph:
    cdef Meter meter
    cdef int variables  # of the input; node k is the variable `variables + 1 + k`
    cdef vector[Node] nodes
    cdef vector[int] arguments
