# cython: infer_types=True
"""Picks a decision that soon satisfies or refutes the clauses that are left."""

from collections.abc import Sequence

import cython
from cython.cimports.dualcount_core.calculi.unsatisfied import Unsatisfied
from cython.cimports.dualcount_core.kernel.activity import Activity
from cython.cimports.dualcount_core.kernel.propagation import Kernel
from cython.cimports.dualcount_core.meter import spend


class Chooser:
    def __init__(self, kernel: Kernel, ranks: Sequence[int]) -> None:
        self.kernel = kernel
        self.activity = Activity(kernel.variables)
        self.ranks = ranks
        for rank in range(max(ranks), 0, -1):
            for variable in range(1, kernel.variables + 1):
                if self.ranks[variable] == rank:
                    self.order.push_back(variable)
        self.negated.resize(kernel.variables + 1)
        self.scores.resize(2 * kernel.variables + 2)

    def choose(self, clauses: Unsatisfied, count: cython.int) -> cython.int:
        """A literal of the highest open rank, judged by the gathered clauses; 0 if none is open."""
        values = self.kernel.values.data()
        while self.first_open < self.order.size() and values[2 * self.order[self.first_open]]:
            self.first_open += 1
        if self.first_open == self.order.size():
            return 0
        best: cython.int = self.order[self.first_open]
        score_literals(self, clauses, count, self.ranks[best])

        scores = self.scores.data()
        per_conflict: cython.double = 0.05 / self.activity.increment
        best_score: cython.double = 0
        for variable in self.scored:
            positive: cython.double = scores[2 * variable]
            negative: cython.double = scores[2 * variable + 1]
            score: cython.double = positive + negative + 4 * positive * negative
            score += per_conflict * self.activity.scores[variable]
            scores[2 * variable] = scores[2 * variable + 1] = 0
            if score > best_score:
                best = variable
                best_score = score
        self.scored.clear()
        return 2 * best + self.negated[best]


@cython.cfunc
@cython.exceptval(-1)
def score_literals(
    self: Chooser, clauses: Unsatisfied, count: cython.int, rank: cython.uchar
) -> cython.int:
    """Short clauses weigh more: deciding in them propagates."""
    values = self.kernel.values.data()
    scores = self.scores.data()
    ranks = self.ranks.data()
    ticks: cython.longlong = 0
    for index in range(clauses.settled, clauses.settled + count):
        literals = clauses.literals.data() + clauses.starts[index]
        size: cython.int = 0
        unassigned: cython.int = 0
        while literals[size]:
            unassigned += values[literals[size]] == 0
            size += 1
        weight: cython.float = 4.0 / unassigned / unassigned
        for position in range(size):
            literal = literals[position]
            if values[literal] == 0 and ranks[literal >> 1] == rank:
                if scores[literal] == 0 and scores[literal ^ 1] == 0:
                    self.scored.push_back(literal >> 1)
                scores[literal] += weight
        ticks += 2 * size
    return spend(self.kernel.meter, ticks)
