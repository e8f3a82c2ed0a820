cimport cython
from libcpp.vector cimport vector

from dualcount_core.counting.blocked cimport Blocker
from dualcount_core.counting.residuals cimport Residuals
from dualcount_core.kernel.propagation cimport Kernel
from dualcount_core.problem cimport Problem

cdef struct Binary:
    int first
    int second
    int origin  # its index among the problem's clauses

cdef struct Long:
    int residual  # what is left of a clause that had three literals or more
    int origin

# Positions in, or lengths of stretches of, the three stacks.
cdef struct Extent:
    size_t variables
    size_t binaries
    size_t longs

cdef struct Component:
    Extent start
    Extent size


@cython.final
cdef class Splitter:
    cdef Kernel kernel
    cdef Residuals residuals
    cdef Blocker blocker  # None if no clause can be eliminated
    cdef bint separates
    cdef Component whole
    cdef vector[int] variables  # ascending within a component
    cdef vector[Binary] binaries
    cdef vector[Long] longs
    cdef Extent top  # the stacks are in use up to here

    # The outcome of the latest split.
    cdef vector[int] assigned  # the parent's literals on the trail
    cdef vector[int] free  # its variables that are in no clause any more
    cdef vector[Component] parts

    cdef vector[int] groups  # by variable: the variable that names its group
    cdef vector[int] group_sizes
    cdef vector[int] next_in_group  # a ring
    cdef vector[int] part_of_group
    cdef vector[int] shortened
    cdef vector[int] satisfied  # origins
    cdef vector[int] spare_variables
    cdef vector[Binary] spare_binaries
    cdef vector[Long] spare_longs

    cdef int split(self, Component parent) except -1
    cdef size_t memory(self) noexcept
    cdef int rename_residuals(self, vector[Component]* live) except -1
