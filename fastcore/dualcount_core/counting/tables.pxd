from libc.stdint cimport uint64_t

# The table of an earlier step, over the variables in `mask`.
cdef struct Child:
    int step
    uint64_t mask

# A clause is false where the variables in `mask` have the values in `pattern`.
cdef struct Ban:
    uint64_t mask
    uint64_t pattern

cdef struct Step:
    int size  # of its result's scope; the variable it sums out is the bit above those
    size_t first_child, end_child
    size_t first_ban, end_ban
