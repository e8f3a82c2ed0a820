# cython: infer_types=True
"""Deletes subsumed clauses, and shortens clauses by self-subsuming resolution."""

import cython
from cython.cimports.dualcount_core.meter import spend
from cython.cimports.dualcount_core.problem import Problem
from cython.cimports.dualcount_core.simplify.occurrences import Occurrences
from cython.cimports.libcpp.vector import vector

UNRELATED = cython.declare(cython.int, -1)
SUBSUMED = cython.declare(cython.int, 0)


def subsume(problem: Problem, ticks: cython.longlong) -> None:
    subsume_with_fresh(Occurrences(problem), problem.meter.ticks + ticks)
    problem.compact()


def subsume_with_fresh(occurrences: Occurrences, limit: cython.longlong) -> cython.int:
    problem = occurrences.problem
    candidates = cython.declare(vector[cython.int])
    shorter = cython.declare(vector[cython.int])
    while not occurrences.fresh.empty() and problem.meter.ticks < limit:
        clause: cython.int = occurrences.fresh.back()
        occurrences.fresh.pop_back()
        signature = occurrences.signatures[clause]
        if not signature:
            continue
        rarest = rarest_variable(occurrences, clause)
        candidates.clear()
        for sign in range(2):
            members = occurrences.live(2 * rarest + sign)
            spend(problem.meter, 10 + 2 * members.size())
            for other in members[0]:
                if other != clause and not signature & ~occurrences.signatures[other]:
                    candidates.push_back(other)
        for other in candidates:
            spend(problem.meter, 10 + problem.clauses[other].size())
            relation = relate(problem.clauses.data() + clause, problem.clauses.data() + other)
            if relation == UNRELATED:
                continue
            shorter.clear()
            for literal in problem.clauses[other]:
                if literal != relation:
                    shorter.push_back(literal)
            occurrences.delete(other)
            if relation != SUBSUMED:
                occurrences.add(cython.address(shorter))
    return 0


@cython.cfunc
@cython.exceptval(check=False)
def rarest_variable(occurrences: Occurrences, clause: cython.int) -> cython.int:
    best: cython.int = 0
    fewest: cython.int = 0
    for literal in occurrences.problem.clauses[clause]:
        count: cython.int = occurrences.counts[literal] + occurrences.counts[literal ^ 1]
        if not best or count < fewest:
            best = literal >> 1
            fewest = count
    return best


@cython.cfunc
@cython.exceptval(check=False)
def relate(
    small: cython.pointer[vector[cython.int]], large: cython.pointer[vector[cython.int]]
) -> cython.int:
    """SUBSUMED, UNRELATED, or the literal that resolving with `small` takes out of `large`."""
    relation = SUBSUMED
    cursor = large.data()
    end = cursor + large.size()
    for literal in small[0]:
        while cursor != end and cursor[0] >> 1 < literal >> 1:
            cursor += 1
        if cursor == end or cursor[0] >> 1 != literal >> 1:
            return UNRELATED
        if cursor[0] != literal:
            if relation != SUBSUMED:
                return UNRELATED
            relation = cursor[0]
    return relation
