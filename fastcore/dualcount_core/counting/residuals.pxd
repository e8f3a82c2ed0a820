cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

# A residual is named by its offset in the arena: these fields, then its sorted literals.
cdef enum:
    LENGTH = 0
    STAMP = 1  # equals `stamp` if the residual is in the latest key
    LITERALS = 2

cdef struct Slot:
    uint32_t hash
    uint32_t place  # 0 if the slot is empty


@cython.final
cdef class Residuals:
    cdef vector[int] arena
    cdef vector[Slot] table
    cdef size_t count
    cdef int first_shortened  # residuals below this offset are clauses of the problem
    cdef int stamp

    cdef int intern(self, const int* literals, int length) except -1
    cdef int next_stamp(self) noexcept
    cdef size_t memory(self) noexcept


cdef inline uint64_t mix(uint64_t word) noexcept:
    word = (word ^ (word >> 32)) * 0x9E3779B97F4A7C15ULL
    word = (word ^ (word >> 29)) * 0xBF58476D1CE4E5B9ULL
    return word ^ (word >> 32)


cdef inline void place_slot(vector[Slot]& table, Slot slot) noexcept:
    cdef size_t mask = table.size() - 1
    cdef size_t index = slot.hash & mask
    while table[index].place:
        index = (index + 1) & mask
    table[index] = slot
