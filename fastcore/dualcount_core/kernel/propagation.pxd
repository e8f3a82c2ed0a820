cimport cython
from libcpp.vector cimport vector

from dualcount_core.meter cimport Meter

# A clause is named by its offset in the arena: these fields, then its literals, watched ones first.
cdef enum:
    SIZE = 0
    FLAGS = 1
    RESUME = 2  # where the last search for a new watch ended
    HEADER = 3

# FLAGS: these bits, and the glue above them.
cdef enum:
    LEARNED = 1
    DISABLED = 2  # neither propagates nor conflicts
    USED = 4  # took part in a conflict since the last deletion round
    GLUE_SHIFT = 3

# A reason is a clause, NO_REASON, or minus the other literal of a binary clause.
cdef enum:
    NO_REASON = 0
    BINARY_CONFLICT = 1  # a scratch clause that holds the latest falsified binary clause
    FIRST_CLAUSE = 6

cdef struct Watch:
    int blocker  # another literal of the clause; if it is true, the clause is not read
    int clause


@cython.final
cdef class Kernel:
    cdef Meter meter
    cdef int variables
    cdef vector[int] arena
    cdef vector[vector[int]] binaries  # by literal: the other literal of each binary clause
    cdef vector[vector[Watch]] watches  # by literal: the longer clauses that watch it
    cdef vector[signed char] values  # by literal: 1, -1 or 0
    cdef vector[int] levels  # by variable
    cdef vector[int] reasons  # by variable
    cdef vector[int] trail  # its first `assigned` entries count
    cdef vector[int] level_starts  # entry k: where level k + 1 begins on the trail
    cdef int level
    cdef int assigned
    cdef int propagated  # the trail up to here has been propagated
    cdef int undisturbed  # the trail up to here is unchanged since a client last set this
    cdef int conflict  # a falsified clause, or 0; stays until the next backtrack
    cdef bint inconsistent  # the clauses are known to have no model

    cdef int add_clause(self, const int* literals, int size) except -1
    cdef int store(self, const int* literals, int size, int flags) except -1
    cdef int watch(self, int clause) except -1
    cdef int add_binary(self, int first, int second) except -1
    cdef int open_level(self) except -1
    cdef int decide(self, int literal) except -1
    cdef void backtrack(self, int level) noexcept
    cdef bint propagate(self) except -1
    cdef int visit_watches(self, int falsified) except -1
    cdef int highest_level(self, const int* literals, int size) noexcept


cdef inline void assign(Kernel kernel, int literal, int reason, int level) noexcept:
    kernel.values[literal] = 1
    kernel.values[literal ^ 1] = -1
    kernel.levels[literal >> 1] = level
    kernel.reasons[literal >> 1] = reason
    kernel.trail[kernel.assigned] = literal
    kernel.assigned += 1
