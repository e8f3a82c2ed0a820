cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from dualcount_core.problem cimport Problem


@cython.final
cdef class Occurrences:
    cdef Problem problem
    cdef vector[vector[int]] lists  # by literal: clauses, deleted ones too until `live` is called
    cdef vector[int] counts  # by literal: live clauses
    cdef vector[uint64_t] signatures  # by clause: a bit for each variable, modulo 64
    cdef vector[int] fresh  # clauses that were added or shortened, and may subsume others
    cdef vector[unsigned char] touched  # by variable: a clause of it changed

    cdef int enter(self, int clause) except -1
    cdef int add(self, vector[int]* literals) except -1
    cdef void delete(self, int clause) noexcept
    cdef vector[int]* live(self, int literal) noexcept
