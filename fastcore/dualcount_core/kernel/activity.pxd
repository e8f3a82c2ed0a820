cimport cython
from libcpp.vector cimport vector


@cython.final
cdef class Activity:
    cdef vector[double] scores  # by variable, in units of `increment`
    cdef double increment
    cdef vector[int] heap
    cdef vector[int] positions  # by variable: its index in the heap, or -1

    cdef void bump(self, int variable) noexcept
    cdef void decay(self) noexcept
    cdef int push(self, int variable) except -1
    cdef int pop(self) noexcept
    cdef void clear(self) noexcept
    cdef void sift_up(self, int variable, int position) noexcept
