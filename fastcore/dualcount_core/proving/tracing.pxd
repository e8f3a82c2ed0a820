cimport cython
from libc.stdint cimport uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from dualcount_core.kernel.propagation cimport Kernel


@cython.final
cdef class Tracer:
    cdef Kernel kernel
    # The IDs of the kernel's clauses in the proof; 0 or absent if a clause has none.
    cdef vector[int] unit_ids  # by variable
    cdef unordered_map[uint64_t, int] binary_ids
    cdef vector[int] long_ids  # by offset
    cdef vector[long long] marks, visits  # by variable: the latest trace that marked or met it
    cdef long long number  # of the trace at hand
    cdef bint stops_at_marks  # or else at all other variables
    cdef vector[int] stack
    cdef vector[int] hints
    cdef vector[int] premises  # the true literals at which it stopped

    cdef void begin(self, bint stops_at_marks) noexcept
    cdef int premise(self, int literal) except -1
    cdef bint trace(self, int literal) except -1
    cdef int trace_conflict(self) except -1
    cdef int name(self, const int* literals, int size, int offset, int id) except -1
    cdef int binary_id(self, int first, int second) noexcept
    cdef int reason_id(self, int literal) noexcept


cdef inline void mark(Tracer tracer, int literal) noexcept:
    tracer.marks[literal >> 1] = tracer.number
