# cython: infer_types=True
"""Tells which clauses the trail has not satisfied, which watched literals cannot."""

import cython
from cython.cimports.dualcount_core.kernel.propagation import Kernel
from cython.cimports.dualcount_core.meter import spend


class Unsatisfied:
    """Satisfied clauses move to the front. To backtrack, restore an earlier value of `settled`."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel

    def add(self, literals: cython.p_const_int, size: cython.int) -> cython.int:
        self.starts.push_back(self.literals.size())
        for index in range(size):
            self.literals.push_back(literals[index])
        self.literals.push_back(0)
        return 0

    def gather(self, limit: cython.int) -> cython.int:
        """Line up at most `limit` unsatisfied clauses from `starts[settled]`, and say how many."""
        values = self.kernel.values.data()
        literals = self.literals.data()
        starts = self.starts.data()
        settled = self.settled
        found: cython.int = 0
        ticks: cython.longlong = 0
        for index in range(self.settled, self.starts.size()):
            start = starts[index]
            cursor = literals + start
            while cursor[0] and values[cursor[0]] <= 0:
                cursor += 1
            ticks += 3 + (cursor - literals - start)
            if cursor[0]:
                starts[index] = starts[settled]
                starts[settled] = start
                settled += 1
            else:
                found += 1
                if found == limit:
                    break
        self.settled = settled
        spend(self.kernel.meter, ticks)
        return found
