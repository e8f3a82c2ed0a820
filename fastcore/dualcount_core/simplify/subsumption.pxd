from dualcount_core.simplify.occurrences cimport Occurrences

cdef int subsume_with_fresh(Occurrences occurrences, long long limit) except -1
