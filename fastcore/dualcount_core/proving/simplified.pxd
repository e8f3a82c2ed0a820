cimport cython
from libcpp.vector cimport vector

from dualcount_core.proving.lines cimport Lines
from dualcount_core.proving.prover cimport Prover

# A literal of the input that equals the positive literal of a variable that stands for it.
cdef struct Member:
    int literal  # as in DIMACS
    bint is_shown
    int[2] hints  # by that variable's sign: the clause that then gives the member; 0 for itself


@cython.final
cdef class Simplified:
    cdef readonly Lines lines
    cdef readonly Prover prover  # on the problem's clauses
    cdef vector[vector[Member]] members  # by the input's variable; at 0, those in every model
    cdef readonly bint is_refuted
