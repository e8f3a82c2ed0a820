# Variables count from 1. Variable v has the literals 2v and, negated, 2v + 1, so `literal >> 1` is
# the variable and `literal ^ 1` the negation. 0 is no literal.

cdef inline int from_dimacs(int literal) noexcept:
    return 2 * literal if literal > 0 else 1 - 2 * literal


cdef inline int to_dimacs(int literal) noexcept:
    return -(literal >> 1) if literal & 1 else literal >> 1
