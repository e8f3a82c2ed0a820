# distutils: extra_compile_args = -O1
# cython: infer_types=True
"""Finds the groups of Boolean variables that each stand for one variable with several values.

An encoder writes such a variable as a choice, with one literal for each value, or as a few bits.
"""

import cython
from cython.cimports.dualcount_core.counting.residuals import mix
from cython.cimports.dualcount_core.domains.grouping import Group
from cython.cimports.dualcount_core.meter import spend
from cython.cimports.dualcount_core.problem import HIDDEN, Problem
from cython.cimports.dualcount_core.words import bit
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.vector import vector

MOST_VALUES = cython.declare(cython.size_t, 63)  # of a group, which has to fit a word
MOST_BITS = cython.declare(cython.size_t, 5)
ALL_VALUES = cython.declare(cython.size_t, 4000)
MOST_LITERALS = 1_000_000
LEAST_LIKENESS = 0.5


class Grouping:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        if problem.variables > ALL_VALUES or problem.size() > MOST_LITERALS:
            return
        self.homes.assign(problem.variables + 1, -1)
        self.is_group.resize(problem.clauses.size())
        self.occurrences.resize(2 * problem.variables + 2)
        self.places.resize(2 * problem.variables + 2)
        for clause in range(problem.clauses.size()):
            spend(problem.meter, 4 * problem.clauses[clause].size())
            for literal in problem.clauses[clause]:
                self.occurrences[literal].push_back(clause)
        for clause in range(problem.clauses.size()):
            if 2 < problem.clauses[clause].size() <= MOST_VALUES:
                try_choice(self, clause, False)
        add_bits(self)
        natural: cython.size_t = self.groups.size()
        if not add_wide_clauses(self):
            return
        self.fits = True
        has_company = [self.groups[home].literals.size() > 1 for home in self.homes if home >= 0]
        is_encoded = 3 * sum(has_company) >= 2 * problem.variables > 0
        self.pays = is_encoded and 8 * (self.groups.size() - natural) <= natural


@cython.cfunc
@cython.exceptval(-1)
def add_group(self: Grouping, group: cython.pointer[Group]) -> cython.int:
    for literal in group.literals:
        if self.homes[literal >> 1] < 0:
            self.homes[literal >> 1] = self.groups.size()
    self.groups.push_back(group[0])
    return 0


@cython.cfunc
@cython.exceptval(-1)
def try_choice(self: Grouping, clause: cython.int, is_forced: cython.bint) -> cython.bint:
    """Make a group of the ways to satisfy a clause, if they are one a literal or its alone.

    A hidden literal that no other clause has need only be true when no other literal is.
    """
    group = cython.declare(Group)
    group.literals = self.problem.clauses[clause]
    size: cython.size_t = group.literals.size()
    spare: uint64_t = 0
    is_private: cython.bint = True
    for place in range(size):
        literal: cython.int = group.literals[place]
        self.places[literal] = place + 1
        if self.occurrences[literal].size() > 1 or self.homes[literal >> 1] >= 0:
            is_private = False
        elif self.problem.roles[literal >> 1] == HIDDEN:
            spare |= bit(place)
    most: cython.size_t = MOST_VALUES if is_private or is_forced else size
    for place in range(size):
        if group.values.size() > most:
            break
        if not spare & bit(place):
            excluded = exclusions(self, group.literals[place])
            for index in range(group.values.size()):
                value: uint64_t = group.values[index] | bit(place)
                if not value & (excluded | spare):
                    group.values.push_back(value)
        group.values.push_back(bit(place))
    for literal in group.literals:
        self.places[literal] = 0
    if group.values.size() > most:
        return False
    self.is_group[clause] = True
    add_group(self, cython.address(group))
    return True


@cython.cfunc
def exclusions(self: Grouping, literal: cython.int) -> uint64_t:
    """The places in the clause at hand that a binary clause makes false if the literal is true."""
    excluded: uint64_t = 0
    spend(self.problem.meter, 2 * self.occurrences[literal ^ 1].size())
    for index in self.occurrences[literal ^ 1]:
        clause = self.problem.clauses.data() + index
        if clause.size() == 2:
            place: cython.int = self.places[clause[0][0] ^ clause[0][1] ^ literal]
            excluded |= bit(place - 1) if place else 0
    return excluded


@cython.cfunc
@cython.exceptval(-1)
def add_bits(self: Grouping) -> cython.int:
    """Group the other variables. The bits of one value have the same neighbours."""
    problem = self.problem
    seen_by = cython.declare(vector[cython.int])
    seen_by.resize(problem.variables + 1)
    alike: dict = {}
    for variable in range(1, problem.variables + 1):
        if self.homes[variable] >= 0:
            continue
        code: uint64_t = 0
        for own in range(2 * variable, 2 * variable + 2):
            for clause in self.occurrences[own]:
                spend(problem.meter, 2 * problem.clauses[clause].size())
                for literal in problem.clauses[clause]:
                    code += mix(literal >> 1) if seen_by[literal >> 1] != variable else 0
                    seen_by[literal >> 1] = variable
        alike.setdefault(code, []).append(2 * variable)
    sets = list(alike.values())
    if 3 * sum(len(bits) == 1 for bits in sets) < problem.variables:
        join_lone_bits(self, sets)
    group = cython.declare(Group)
    for literals in sets:
        while literals:
            group.literals, literals = literals[:MOST_BITS], literals[MOST_BITS:]
            list_values(self, cython.address(group))
            add_group(self, cython.address(group))
    return 0


@cython.cfunc
@cython.exceptval(-1)
def join_lone_bits(self: Grouping, sets: list) -> cython.int:
    """Shortened clauses cost a bit some neighbours. It joins the one with which it shares most."""
    set_of = {literal: bits for bits in sets for literal in bits}
    for bits in sets:
        if len(bits) != 1:
            continue
        own = neighbours(self, bits[0])
        best, best_likeness = bits, LEAST_LIKENESS
        for other in own:
            if other != bits[0] and other in set_of and len(set_of[other]) < MOST_BITS:
                theirs = neighbours(self, other)
                likeness = len(own & theirs) / cython.cast(cython.double, len(own | theirs))
                if likeness > best_likeness:
                    best, best_likeness = set_of[other], likeness
        set_of[bits[0]] = best
        best.append(bits.pop())
    return 0


@cython.cfunc
def neighbours(self: Grouping, positive: cython.int) -> set:
    """Variables are named by their positive literals."""
    found = set()
    for own in range(positive, positive + 2):
        for clause in self.occurrences[own]:
            spend(self.problem.meter, 20 * self.problem.clauses[clause].size())
            for literal in self.problem.clauses[clause]:
                found.add(literal & ~1)
    return found


@cython.cfunc
@cython.exceptval(-1)
def list_values(self: Grouping, group: cython.pointer[Group]) -> cython.int:
    """The assignments to some bits that satisfy the clauses within them."""
    size: cython.size_t = group.literals.size()
    for place in range(size):
        self.places[group.literals[place]] = place + 1
    forbidden: uint64_t = 0
    for positive in group.literals:
        for clause in self.occurrences[positive]:
            forbidden |= falsifying(self, clause, size)
        for clause in self.occurrences[positive ^ 1]:
            forbidden |= falsifying(self, clause, size)
    for positive in group.literals:
        self.places[positive] = 0
    group.values.clear()
    for value in range(1 << size):
        if not forbidden & bit(value):
            group.values.push_back(value)
    return 0


@cython.cfunc
@cython.exceptval(check=False)
def falsifying(self: Grouping, clause: cython.int, bits: cython.size_t) -> uint64_t:
    members: cython.int = 0
    negated: cython.int = 0
    for literal in self.problem.clauses[clause]:
        place: cython.int = self.places[literal & ~1] - 1
        if place < 0:
            return 0
        members |= 1 << place
        negated |= (literal & 1) << place
    values: uint64_t = 0
    for value in range(1 << bits):
        values |= bit(value) if value & members == negated else 0
    return values


@cython.cfunc
@cython.exceptval(-1)
def add_wide_clauses(self: Grouping) -> cython.bint:
    """A clause with three homes or more becomes a group. False if the values grow too many."""
    values: cython.size_t = 0
    for index in range(self.groups.size()):
        values += self.groups[index].values.size()
    for clause in range(self.problem.clauses.size()):
        if values <= ALL_VALUES and not self.is_group[clause] and is_wide(self, clause):
            if self.problem.clauses[clause].size() > MOST_VALUES:
                return False
            if not try_choice(self, clause, True):
                return False
            values += self.groups.back().values.size()
    return values <= ALL_VALUES


@cython.cfunc
@cython.exceptval(check=False)
def is_wide(self: Grouping, clause: cython.int) -> cython.bint:
    first: cython.int = -1
    second: cython.int = -1
    for literal in self.problem.clauses[clause]:
        home: cython.int = self.homes[literal >> 1]
        if home != first and home != second:
            if second >= 0:
                return True
            first, second = home, first
    return False
