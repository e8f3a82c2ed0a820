# cython: infer_types=True
"""Deletes the learned clauses that stopped helping, and closes the gaps in the arena."""

import cython
from cython.cimports.dualcount_core.kernel.propagation import (
    DISABLED,
    FIRST_CLAUSE,
    FLAGS,
    GLUE_SHIFT,
    HEADER,
    LEARNED,
    RESUME,
    SIZE,
    USED,
    Kernel,
)
from cython.cimports.dualcount_core.meter import spend
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

PERMANENT_GLUE = cython.declare(cython.int, 2)
GOOD_GLUE = cython.declare(cython.int, 6)


def delete_learned(kernel: Kernel) -> cython.int:
    """Drop the worse half of the learned clauses that are not reasons. Offsets change."""
    choose_deleted(kernel)
    return compact(kernel)


def choose_deleted(kernel: Kernel) -> cython.int:
    """Only disable them."""
    disable_worst(kernel)
    arena = kernel.arena.data()
    for position in range(kernel.assigned):
        reason: cython.int = kernel.reasons[kernel.trail[position] >> 1]
        if reason > 0 and arena[reason + FLAGS] & LEARNED:
            arena[reason + FLAGS] &= ~DISABLED
    return spend(kernel.meter, 4 * kernel.arena.size() + 4 * kernel.variables)


@cython.cfunc
def disable_worst(kernel: Kernel) -> cython.int:
    arena = kernel.arena.data()
    # Sorting these puts the best first: used lately, then low glue, then short.
    ranked = cython.declare(vector[cython.ulonglong])
    clause: cython.size_t = FIRST_CLAUSE
    while clause < kernel.arena.size():
        flags = arena[clause + FLAGS]
        glue = flags >> GLUE_SHIFT
        if flags & LEARNED and glue > (GOOD_GLUE if flags & USED else PERMANENT_GLUE):
            rank: cython.ulonglong = (min(glue, 1023) << 10) | min(arena[clause + SIZE], 1023)
            if not flags & USED:
                rank |= 1 << 20
            ranked.push_back((rank << 32) | clause)
        arena[clause + FLAGS] &= ~USED
        clause += HEADER + arena[clause + SIZE]
    sort(ranked.begin(), ranked.end())
    for index in range(ranked.size() // 2, ranked.size()):
        arena[cython.cast(cython.uint, ranked[index]) + FLAGS] |= DISABLED
    return 0


def compact(kernel: Kernel) -> cython.int:
    """Remove the disabled learned clauses. RESUME holds each clause's new offset meanwhile."""
    arena = kernel.arena.data()
    end: cython.int = kernel.arena.size()
    clause: cython.int = FIRST_CLAUSE
    target: cython.int = FIRST_CLAUSE
    while clause < end:
        length: cython.int = HEADER + arena[clause + SIZE]
        if arena[clause + FLAGS] & (LEARNED | DISABLED) == LEARNED | DISABLED:
            arena[clause + RESUME] = 0
        else:
            arena[clause + RESUME] = target
            target += length
        clause += length

    for literal in range(kernel.watches.size()):
        watches = kernel.watches[literal].data()
        kept: cython.size_t = 0
        for index in range(kernel.watches[literal].size()):
            watches[kept].blocker = watches[index].blocker
            watches[kept].clause = arena[watches[index].clause + RESUME]
            kept += watches[kept].clause != 0
        kernel.watches[literal].resize(kept)
    for position in range(kernel.assigned):
        variable: cython.int = kernel.trail[position] >> 1
        if kernel.reasons[variable] > 0:
            kernel.reasons[variable] = arena[kernel.reasons[variable] + RESUME]

    clause = FIRST_CLAUSE
    while clause < end:
        length = HEADER + arena[clause + SIZE]
        destination = arena[clause + RESUME]
        if destination:
            for offset in range(length):
                arena[destination + offset] = arena[clause + offset]
            arena[destination + RESUME] = 2
        clause += length
    kernel.arena.resize(target)
    return 0
