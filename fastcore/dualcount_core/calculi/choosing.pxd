cimport cython
from libcpp.vector cimport vector

from dualcount_core.calculi.unsatisfied cimport Unsatisfied
from dualcount_core.kernel.activity cimport Activity
from dualcount_core.kernel.propagation cimport Kernel


@cython.final
cdef class Chooser:
    cdef Kernel kernel
    cdef Activity activity
    cdef vector[unsigned char] ranks  # by variable: higher ones are decided first, and 0 never
    cdef vector[int] order  # the variables, by falling rank
    cdef size_t first_open  # those before it in `order` are assigned
    cdef vector[unsigned char] negated  # by variable: the sign that it had last
    cdef vector[float] scores  # by literal; 0 between calls
    cdef vector[int] scored

    cdef int choose(self, Unsatisfied clauses, int count) except -1
