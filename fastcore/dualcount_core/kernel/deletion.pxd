from dualcount_core.kernel.propagation cimport Kernel

cdef int delete_learned(Kernel kernel) except -1
cdef int choose_deleted(Kernel kernel) except -1
cdef int compact(Kernel kernel) except -1
