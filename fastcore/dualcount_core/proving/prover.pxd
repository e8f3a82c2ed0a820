cimport cython
from libcpp.vector cimport vector

from dualcount_core.kernel.activity cimport Activity
from dualcount_core.kernel.learning cimport Learner
from dualcount_core.kernel.propagation cimport Kernel
from dualcount_core.proving.lines cimport Lines
from dualcount_core.proving.tracing cimport Tracer


@cython.final
cdef class Prover:
    cdef Kernel kernel
    cdef Learner learner
    cdef Activity activity
    cdef Tracer tracer
    cdef Lines lines
    cdef vector[int] origins  # by variable: its number in the proof
    cdef vector[int] phases  # by variable: its latest literal
    cdef vector[int] assumptions
    cdef const int* scope  # the variables that it decides; all if null
    cdef size_t scope_size
    cdef vector[long long] scoped  # by variable: the latest call that had it in scope
    cdef long long calls, next_deletion
    cdef int settled  # the trail's literals up to here have unit clauses
    cdef vector[int] text
    cdef readonly bint is_refuted  # the empty clause has been written

    cdef int printed(self, int literal) noexcept
    cdef int write(self, vector[int]* clause) except -1
    cdef int add(self, vector[int]* clause, int id) except -1
    cdef int prove(self, vector[int]* clause) except -1
    cdef int assume(self, vector[int]* literals, const int* scope, size_t size) except -1
    cdef int establish(self, int literal) except -1
    cdef void begin_trace(self) noexcept
