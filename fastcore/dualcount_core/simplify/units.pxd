from dualcount_core.kernel.propagation cimport Kernel
from dualcount_core.problem cimport Problem

cdef int apply_units(Problem problem, Kernel kernel) except -1
