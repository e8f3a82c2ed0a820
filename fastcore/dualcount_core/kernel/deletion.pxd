from dualcount_core.kernel.propagation cimport Kernel

cdef int delete_learned(Kernel kernel) except -1
