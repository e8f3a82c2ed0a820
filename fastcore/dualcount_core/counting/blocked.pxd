cimport cython
from libcpp.vector cimport vector

from dualcount_core.kernel.propagation cimport Kernel

# Stands for "this clause is not blocked on this variable", and watches a clause that shows it.
cdef struct Guard:
    int clause
    int variable
    int watched  # an index in `partners`
    int begin  # `partners[begin:end]`: the clauses whose resolvent with it is no tautology
    int end


@cython.final
cdef class Blocker:
    cdef Kernel kernel
    cdef vector[unsigned char] roles
    cdef vector[Guard] guards  # grouped by variable
    cdef vector[int] partners
    cdef vector[int] first_guards  # by variable, and one more
    cdef vector[vector[int]] watchers  # by clause: guards
    cdef vector[vector[int]] guarded  # by clause: the defined variables that have a guard on it
    cdef vector[vector[int]] occurrences  # by defined variable: its clauses
    cdef vector[unsigned char] gone  # by clause: satisfied or eliminated
    cdef vector[int] trail  # the clauses that are gone, in order
    cdef vector[int] suspects  # defined variables that may have come loose
    cdef vector[int] unguarded  # clauses that are blocked from the start
    cdef bint at_root
    cdef readonly long long eliminated

    cdef bint eliminate(self, const int* satisfied, int count) except -1
    cdef void restore(self, size_t size) noexcept
