cimport cython


@cython.final
cdef class Meter:
    cdef readonly long long ticks  # work done so far, in steps of roughly a memory access
    cdef long long next_poll
    cdef object poll
    cdef object check_room

    cdef int call_poll(self) except -1
    cdef int reserve(self, size_t size) except -1


cdef inline int spend(Meter meter, long long ticks) except -1:
    meter.ticks += ticks
    if meter.ticks >= meter.next_poll:
        meter.call_poll()
    return 0
