cimport cython
from libcpp.vector cimport vector


@cython.final
cdef class Lines:
    cdef object write
    cdef vector[char] buffer
    cdef size_t used
    cdef readonly long long last_id, last_node

    cdef int conjunction(self, vector[int]* arguments, bint is_skolem) except -1
    cdef int disjunction(self, int first, int second, int first_hint, int second_hint) except -1
    cdef int clause(self, vector[int]* literals, vector[int]* hints) except -1
    cdef int forget(self, vector[int]* ids) except -1
    cpdef int flush(self) except -1
