cimport cython
from libcpp.vector cimport vector

from dualcount_core.meter cimport Meter


@cython.final
cdef class Graph:
    cdef readonly Meter meter
    cdef readonly int vertices
    cdef readonly long long edge_count
    cdef vector[vector[int]] neighbours  # by vertex
