cimport cython
from libcpp.vector cimport vector

from dualcount_core.kernel.propagation cimport Kernel

cdef struct Visit:
    int variable
    int next  # the index of the next literal of its reason to look at


@cython.final
cdef class Learner:
    cdef Kernel kernel
    cdef bint keeps_clauses, minimises
    cdef bint passes_uips  # resolve on until only literals with no reason are left of the level
    cdef readonly long long conflicts
    cdef vector[int] clause  # the learned clause: the asserted literal, then one of level `jump`
    cdef int jump  # the level at which the clause is unit
    cdef int glue  # the number of levels in the clause
    cdef vector[int] involved  # the variables that the analysis met
    cdef vector[unsigned char] marks  # by variable
    cdef vector[int] explored  # the variables that minimisation marked
    cdef vector[Visit] path
    cdef vector[long long] level_stamps  # by level: the last conflict whose clause had it
    cdef int binary_reason

    cdef int analyze(self) except -1
    cdef int antecedents(self, int variable, int** literals) noexcept
    cdef int resolve_to_uip(self, int level) except -1
    cdef int measure_glue(self) except -1
    cdef int minimise(self) except -1
    cdef bint is_implied(self, int variable) except -1
    cdef int assert_clause(self) except -1
