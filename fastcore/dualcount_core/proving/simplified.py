# distutils: extra_compile_args = -O1
# cython: infer_types=True
"""Proves that a simplified problem follows from the input's clauses.

The simplifier logs nothing. It has kept the models as they are, so each of its clauses, fixed
literals and equivalences is a SAT call away, and nearly always just a propagation.
"""

from array import array
from collections.abc import Sequence

import cython
from cython.cimports.dualcount_core.arrays import byte_items, int_items
from cython.cimports.dualcount_core.counting.residuals import mix
from cython.cimports.dualcount_core.kernel.literals import from_dimacs, to_dimacs
from cython.cimports.dualcount_core.meter import spend
from cython.cimports.dualcount_core.problem import SHOWN, Problem
from cython.cimports.dualcount_core.proving.lines import Lines
from cython.cimports.dualcount_core.proving.prover import Prover
from cython.cimports.dualcount_core.proving.simplified import Member
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.unordered_map import unordered_map
from cython.cimports.libcpp.vector import vector


class Simplified:
    """`literals` and `roles` are the input's. If they have no model, it may stop at that proof."""

    def __init__(
        self, literals: array, roles: Sequence[int], problem: Problem, lines: Lines
    ) -> None:
        self.lines = lines
        given: Given = Given(literals, len(roles) - 1, problem, lines)
        if problem.unsatisfiable:
            given.prover.refute()
        else:
            self.prover = Prover(problem.origins, lines, problem.meter)
            follow_substitutions(self, given, problem, roles)
            clause = cython.declare(vector[cython.int])
            for index in range(problem.clauses.size()):
                clause.clear()
                for literal in problem.clauses[index]:
                    clause.push_back(2 * problem.origins[literal >> 1] + (literal & 1))
                own: cython.int = 0 if clause.empty() else given.id_of(cython.address(clause))
                if own and not given.prover.is_refuted:
                    self.prover.add(problem.clauses.data() + index, own)
        self.is_refuted = given.prover.is_refuted or self.prover.is_refuted


@cython.final
@cython.cclass
class Given:
    """The input's clauses, in a prover and by their content."""

    prover: Prover
    clauses: vector[cython.int]  # each is its ID, its size and its sorted literals
    by_hash: unordered_map[uint64_t, cython.size_t]

    def __init__(self, literals: array, variables: int, problem: Problem, lines: Lines) -> None:
        self.prover = Prover(list(range(variables + 1)), lines, problem.meter)
        numbers = int_items(literals)
        clause = cython.declare(vector[cython.int])
        own: cython.int = 0
        for index in range(len(literals)):
            if numbers[index]:
                clause.push_back(from_dimacs(numbers[index]))
            else:
                own += 1
                spend(problem.meter, 50 + 4 * clause.size())
                self.take(cython.address(clause), own)
                clause.clear()

    @cython.cfunc
    @cython.exceptval(-1)
    def take(self, clause: cython.pointer[vector[cython.int]], id: cython.int) -> cython.int:
        sort(clause.begin(), clause.end())
        kept: cython.size_t = 0
        for literal in clause[0]:
            if kept and clause[0][kept - 1] == literal ^ 1:
                return 0
            if not kept or clause[0][kept - 1] != literal:
                clause[0][kept] = literal
                kept += 1
        if kept < clause.size() and not self.prover.is_refuted:
            # Checkers differ on whether a repeated literal is a unit, so the proof cites a copy.
            clause.resize(kept)
            self.prover.tracer.hints.assign(1, id)
            id = self.prover.write(clause)
        self.by_hash[hash_of(clause)] = self.clauses.size()
        self.clauses.push_back(id)
        self.clauses.push_back(clause.size())
        for literal in clause[0]:
            self.clauses.push_back(literal)
        return self.prover.add(clause, id)

    @cython.cfunc
    @cython.exceptval(-1)
    def id_of(self, clause: cython.pointer[vector[cython.int]]) -> cython.int:
        """Of the input's own clause, or else of a proof of it. 0 once the input is refuted."""
        sort(clause.begin(), clause.end())
        code = hash_of(clause)
        if self.by_hash.count(code):
            known = self.clauses.data() + self.by_hash[code]
            is_same: cython.bint = known[1] == clause.size()
            for place in range(clause.size() if is_same else 0):
                is_same &= known[2 + place] == clause[0][place]
            if is_same:
                return known[0]
        own = self.prover.prove(clause)
        self.prover.kernel.backtrack(0)
        # Short ones make the later proofs easier.
        is_open: cython.bint = own != 0 and clause.size() <= 3
        for literal in clause[0]:
            is_open &= self.prover.kernel.values[literal] == 0
        if is_open:
            self.prover.add(clause, own)
        return own

    @cython.cfunc
    @cython.exceptval(-1)
    def implication(self, premise: cython.int, conclusion: cython.int) -> cython.int:
        """A premise of 0 is true."""
        clause = cython.declare(vector[cython.int])
        clause.push_back(conclusion)
        if premise:
            clause.push_back(premise ^ 1)
        return self.id_of(cython.address(clause))


@cython.cfunc
@cython.exceptval(check=False)
def hash_of(clause: cython.pointer[vector[cython.int]]) -> uint64_t:
    code: uint64_t = 0
    for literal in clause[0]:
        code += mix(literal)
    return code


@cython.cfunc
@cython.exceptval(-1)
def follow_substitutions(
    self: Simplified, given: Given, problem: Problem, roles: Sequence[int]
) -> cython.int:
    log = cython.address(problem.substitutions)
    # In the simplifier's order, each step is a short one from those before.
    for entry in range(0, log.size(), 2):
        given.implication(log[0][entry + 1], log[0][entry])
        if log[0][entry + 1]:
            given.implication(log[0][entry], log[0][entry + 1])

    equals = cython.declare(vector[cython.int])
    for variable in range(len(roles)):
        equals.push_back(2 * variable)
    for entry in range(cython.cast(cython.longlong, log.size()) - 2, -1, -2):
        gone: cython.int = log[0][entry]
        substitute: cython.int = log[0][entry + 1]
        equals[gone >> 1] = equals[substitute >> 1] ^ ((gone ^ substitute) & 1)
    self.members.resize(equals.size())
    role_of = byte_items(roles)
    member = cython.declare(Member)
    for variable in range(1, equals.size()):
        positive: cython.int = equals[variable] & ~1
        literal: cython.int = 2 * variable + (equals[variable] & 1)
        member.literal = to_dimacs(literal)
        member.is_shown = role_of[variable] == SHOWN
        member.hints[0] = member.hints[1] = 0
        if member.is_shown and literal != positive:
            member.hints[0] = given.implication(positive, literal)
            member.hints[1] = given.implication(positive ^ 1, literal ^ 1) if positive else 0
        self.members[positive >> 1].push_back(member)
    return 0
