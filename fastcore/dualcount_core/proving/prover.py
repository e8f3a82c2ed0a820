# cython: infer_types=True
"""A SAT search that writes each clause that it learns, with its hints.

It is only ever asked to refute what the counter already knows to have no model.
"""

import cython
from cython.cimports.dualcount_core.kernel.activity import Activity
from cython.cimports.dualcount_core.kernel.deletion import choose_deleted, compact
from cython.cimports.dualcount_core.kernel.learning import Learner
from cython.cimports.dualcount_core.kernel.propagation import (
    DISABLED,
    FIRST_CLAUSE,
    FLAGS,
    HEADER,
    NO_REASON,
    SIZE,
    Kernel,
    assign,
)
from cython.cimports.dualcount_core.meter import Meter, spend
from cython.cimports.dualcount_core.proving.lines import Lines
from cython.cimports.dualcount_core.proving.tracing import Tracer, mark
from cython.cimports.libcpp.vector import vector

RESTART_UNIT = cython.declare(cython.int, 200)
DELETION_INTERVAL = 3000


class Prover:
    """`origins` has each variable's number in the proof (entry 0 unused)."""

    def __init__(self, origins: list[int], lines: Lines, meter: Meter) -> None:
        variables: cython.int = len(origins) - 1
        self.kernel = Kernel(variables, meter)
        self.learner = Learner(self.kernel)
        self.activity = Activity(variables)
        self.tracer = Tracer(self.kernel)
        self.lines = lines
        self.origins = origins
        self.phases.resize(variables + 1)
        self.scoped.resize(variables + 1)
        self.next_deletion = DELETION_INTERVAL

    def refute(self) -> None:
        """Write the empty clause."""
        nothing = cython.declare(vector[cython.int])
        self.prove(cython.address(nothing))

    def conflicts(self) -> int:
        return self.learner.conflicts

    def printed(self, literal: cython.int) -> cython.int:
        return -self.origins[literal >> 1] if literal & 1 else self.origins[literal >> 1]

    def write(self, clause: cython.pointer[vector[cython.int]]) -> cython.int:
        """With the tracer's hints. Returns its ID."""
        self.text.clear()
        for literal in clause[0]:
            self.text.push_back(self.printed(literal))
        self.is_refuted = clause.empty()
        return self.lines.clause(cython.address(self.text), cython.address(self.tracer.hints))

    def add(self, clause: cython.pointer[vector[cython.int]], id: cython.int) -> cython.int:
        """A clause of the proof, of distinct variables. Before any search it may be any clause;
        later, only one that `prove` has written and whose variables are unassigned."""
        kernel = self.kernel
        if self.is_refuted or (clause.size() == 1 and kernel.values[clause[0][0]] > 0):
            return 0
        if clause.empty() or (clause.size() == 1 and kernel.values[clause[0][0]] < 0):
            self.tracer.begin(True)
            if not clause.empty():
                self.tracer.trace(clause[0][0] ^ 1)
            self.tracer.hints.push_back(id)
            nothing = cython.declare(vector[cython.int])
            return self.write(cython.address(nothing))
        offset = kernel.add_clause(clause.data(), clause.size())
        return self.tracer.name(clause.data(), clause.size(), offset, id)

    def prove(self, clause: cython.pointer[vector[cython.int]]) -> cython.int:
        """The ID of a clause that follows from the others; 0 if they turn out to have no model."""
        kernel = self.kernel
        tracer = self.tracer
        settle(self)
        if self.is_refuted:
            return 0
        known: cython.int = (
            tracer.binary_id(clause[0][0], clause[0][1]) if clause.size() == 2 else 0
        )
        if known:
            return known
        self.assumptions.clear()
        for literal in clause[0]:
            if kernel.values[literal] > 0:
                unit: cython.int = tracer.unit_ids[literal >> 1]
                tracer.hints.assign(1, unit)
                return unit if clause.size() == 1 else self.write(clause)
            self.assumptions.push_back(literal ^ 1)
        self.scope = cython.NULL
        take_assumptions(self)
        search(self)
        self.begin_trace()
        tracer.trace_conflict()
        return self.write(clause)

    def assume(
        self,
        literals: cython.pointer[vector[cython.int]],
        scope: cython.p_const_int,
        size: cython.size_t,
    ) -> cython.int:
        """Start from these literals, which have a model. Searches decide only the scope."""
        settle(self)
        self.assumptions = literals[0]
        self.scope, self.scope_size = scope, size
        take_assumptions(self)
        if not self.kernel.propagate():
            raise AssertionError("the proof refutes what has a model")
        return 0

    def establish(self, literal: cython.int) -> cython.int:
        """Make true a literal that follows from the assumptions."""
        kernel = self.kernel
        if kernel.values[literal] > 0:
            return 0
        kernel.decide(literal ^ 1)
        search(self)
        self.begin_trace()
        self.tracer.premise(literal ^ 1)
        self.tracer.trace_conflict()
        learner = self.learner
        learner.clause.clear()
        learner.jump = 0
        for premise in self.tracer.premises:
            learner.clause.push_back(premise ^ 1)
            # The second watch has to be one of the literals that backtracking frees.
            if learner.clause.size() > 1 and kernel.levels[premise >> 1] > learner.jump:
                learner.jump = 1
                learner.clause[learner.clause.size() - 1] = learner.clause[1]
                learner.clause[1] = premise ^ 1
        learner.glue = min(learner.clause.size(), 100)
        own = self.write(cython.address(learner.clause))
        kernel.backtrack(1)
        assert_learned(self, own)
        learner.conflicts += 1
        if not kernel.propagate():
            raise AssertionError("the proof refutes what has a model")
        return 0

    def begin_trace(self) -> cython.void:
        """One that stops at the assumptions."""
        self.tracer.begin(True)
        for literal in self.assumptions:
            mark(self.tracer, literal)


@cython.cfunc
@cython.exceptval(-1)
def settle(self: Prover) -> cython.int:
    """Go back to level 0, and write a unit for each of its literals, so that hints stay short."""
    kernel = self.kernel
    tracer = self.tracer
    kernel.backtrack(0)
    if self.is_refuted:
        return 0
    is_consistent = kernel.propagate()
    unit = cython.declare(vector[cython.int])
    while self.settled < kernel.assigned:
        literal: cython.int = kernel.trail[self.settled]
        self.settled += 1
        if kernel.reasons[literal >> 1] != NO_REASON:
            tracer.begin(True)
            tracer.trace(literal)
            unit.assign(1, literal)
            tracer.unit_ids[literal >> 1] = self.write(cython.address(unit))
            kernel.reasons[literal >> 1] = NO_REASON
    if not is_consistent:
        tracer.begin(True)
        tracer.trace_conflict()
        unit.clear()
        return self.write(cython.address(unit))
    return delete_if_due(self)


@cython.cfunc
@cython.exceptval(-1)
def take_assumptions(self: Prover) -> cython.int:
    """All at level 1."""
    kernel = self.kernel
    kernel.open_level()
    for literal in self.assumptions:
        if kernel.values[literal] == 0:
            assign(kernel, literal, NO_REASON, 1)
    return spend(kernel.meter, 10 + self.assumptions.size())


@cython.cfunc
@cython.exceptval(-1)
def search(self: Prover) -> cython.int:
    """Until there is a conflict that rests on no decision above the current level."""
    kernel = self.kernel
    floor = kernel.level
    is_filled: cython.bint = False
    conflicts: cython.longlong = 0
    restarts: cython.longlong = 1
    while True:
        if kernel.propagate():
            if not is_filled:
                is_filled = True
                fill_scope(self)
            decide(self)
            continue
        conflict = kernel.arena.data() + kernel.conflict
        if kernel.highest_level(conflict + HEADER, conflict[SIZE]) <= floor:
            self.activity.clear()
            return 0
        learn(self, floor)
        conflicts += 1
        if conflicts >= RESTART_UNIT * (restarts & -restarts):
            conflicts = 0
            restarts += 1
            undo(self, floor)


@cython.cfunc
@cython.exceptval(-1)
def fill_scope(self: Prover) -> cython.int:
    self.calls += 1
    size: cython.size_t = self.kernel.variables if self.scope == cython.NULL else self.scope_size
    for index in range(size):
        variable: cython.int = index + 1 if self.scope == cython.NULL else self.scope[index]
        self.scoped[variable] = self.calls
        if self.kernel.values[2 * variable] == 0:
            self.activity.push(variable)
    return spend(self.kernel.meter, 5 * size)


@cython.cfunc
@cython.exceptval(-1)
def decide(self: Prover) -> cython.int:
    while True:
        variable: cython.int = self.activity.pop()
        if variable == 0:
            raise AssertionError("the proof finds a model where the counter had none")
        if self.kernel.values[2 * variable] == 0:
            return self.kernel.decide(self.phases[variable] or 2 * variable + 1)


@cython.cfunc
@cython.exceptval(-1)
def learn(self: Prover, floor: cython.int) -> cython.int:
    learner = self.learner
    learner.analyze()
    self.tracer.begin(True)
    for literal in learner.clause:
        mark(self.tracer, literal)
    self.tracer.trace_conflict()
    own = self.write(cython.address(learner.clause))
    for variable in learner.involved:
        self.activity.bump(variable)
    self.activity.decay()
    undo(self, max(floor, learner.jump))
    assert_learned(self, own)
    return delete_if_due(self)


@cython.cfunc
@cython.exceptval(-1)
def assert_learned(self: Prover, id: cython.int) -> cython.int:
    clause = cython.address(self.learner.clause)
    self.learner.assert_clause()
    return self.tracer.name(
        clause.data(), clause.size(), self.kernel.reasons[clause[0][0] >> 1], id
    )


@cython.cfunc
@cython.exceptval(-1)
def undo(self: Prover, level: cython.int) -> cython.int:
    kernel = self.kernel
    if level < kernel.level:
        for position in range(kernel.level_starts[level], kernel.assigned):
            literal: cython.int = kernel.trail[position]
            self.phases[literal >> 1] = literal
            if self.scoped[literal >> 1] == self.calls:
                self.activity.push(literal >> 1)
        kernel.backtrack(level)
    return 0


@cython.cfunc
@cython.exceptval(-1)
def delete_if_due(self: Prover) -> cython.int:
    """The IDs move with the clauses, and the checker may forget those that go."""
    kernel = self.kernel
    if self.learner.conflicts < self.next_deletion:
        return 0
    self.next_deletion = self.learner.conflicts + DELETION_INTERVAL + self.learner.conflicts // 100
    choose_deleted(kernel)
    ids = self.tracer.long_ids.data()
    self.text.clear()
    clause: cython.size_t = FIRST_CLAUSE
    target: cython.size_t = FIRST_CLAUSE
    while clause < kernel.arena.size():
        length: cython.int = HEADER + kernel.arena[clause + SIZE]
        if kernel.arena[clause + FLAGS] & DISABLED:
            self.text.push_back(ids[clause])
        else:
            ids[target] = ids[clause]
            target += length
        clause += length
    compact(kernel)
    return self.lines.forget(cython.address(self.text))
