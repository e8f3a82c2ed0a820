from libcpp.vector cimport vector

from dualcount_core.kernel.propagation cimport Kernel

cdef list dimacs_list(vector[int]* literals)
cdef list reason_of(Kernel kernel, int literal)
cdef set learned_clauses(Kernel kernel)
