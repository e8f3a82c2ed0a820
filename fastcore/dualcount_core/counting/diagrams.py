# cython: infer_types=True
"""Counts a small circuit gate by gate, as a binary decision diagram with complemented edges.

Search works from the output down and cannot see that two inner functions are equal. A diagram
does, which is what parity-heavy circuits need. Recursion is as deep as there are inputs, so their
number is limited.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import cython
from cython.cimports.dualcount_core.circuits.builder import AND, XOR
from cython.cimports.dualcount_core.meter import Meter, spend
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.vector import vector

INPUT_LIMIT = 2000
BYTES_PER_NODE = 80

# An edge is twice a node's number, plus 1 if it is complemented. Node 0 is false.
ZERO = cython.declare(cython.int, 0)
ONE = cython.declare(cython.int, 1)
STOPPED = cython.declare(cython.int, -2)  # out of work or of room

Node = cython.struct(level=cython.int, low=cython.int, high=cython.int, next=cython.int)
Memo = cython.struct(first=cython.int, second=cython.int, result=cython.int)


@cython.final
@cython.cclass
class Diagram:
    """`order` lists the inputs from the top, the first `shown` of them to be counted."""

    meter: Meter
    kinds: cython.const[cython.schar][::1]
    starts: cython.const[cython.longlong][::1]
    operands: cython.const[cython.int][::1]
    output: cython.int
    order: object
    shown: cython.int
    inputs: cython.int
    edges: vector[cython.int]  # by variable: the inputs, and the gates built so far
    position: cython.longlong  # the operand that comes next
    partial: cython.int  # the open gate up to there
    nodes: vector[Node]
    buckets: vector[cython.int]
    memos: vector[Memo]  # a conjunction has its smaller edge first, a parity its larger
    tick_limit: cython.longlong
    node_limit: cython.size_t

    def __init__(
        self, circuit: Any, order: Sequence[int], shown: int, meter: Meter, memory: int
    ) -> None:
        if len(order) > INPUT_LIMIT or sorted(order) != list(range(1, len(order) + 1)):
            raise ValueError("this is no order of a small circuit's inputs")
        self.meter = meter
        self.kinds, self.starts, self.operands = circuit.kinds, circuit.starts, circuit.operands
        self.output = circuit.output
        self.order = order
        self.shown = shown
        self.inputs = len(order)
        self.node_limit = min(memory // BYTES_PER_NODE, 1 << 29) + self.inputs + 1
        self.nodes.push_back(Node(self.inputs, ZERO, ZERO, 0))
        self.grow(1 << 12)
        self.edges.resize(self.inputs + 1)
        for level, variable in enumerate(order):
            self.edges[variable] = self.make(level, ZERO, ONE)

    def is_full(self) -> bool:
        return self.nodes.size() >= self.node_limit

    def gates_built(self) -> int:
        return self.edges.size() - self.inputs - 1

    def statistics(self) -> dict[str, int]:
        return {"diagram_nodes": self.nodes.size()}

    def advance(self, ticks: cython.longlong) -> bool:
        """Build for about this much work. True once the output is built."""
        self.tick_limit = self.meter.ticks + ticks
        while cython.cast(cython.int, self.edges.size()) <= abs(self.output):
            gate: cython.int = self.edges.size() - self.inputs - 1
            kind = self.kinds[gate]
            start = self.starts[gate]
            if self.position == start:
                self.partial = ONE if kind == AND else ZERO
            while self.position < self.starts[gate + 1]:
                edge: cython.int = self.edge(self.operands[self.position])
                if kind == AND or kind == XOR:
                    edge = self.apply(self.partial, edge, kind == XOR)
                elif self.position > start:
                    # The two branches exclude each other, so their parity is their union.
                    test: cython.int = self.edge(self.operands[start])
                    edge = self.apply(test ^ (self.position - start - 1), edge, False)
                    edge = edge if edge == STOPPED else self.apply(self.partial, edge, True)
                else:
                    edge = ZERO
                if edge == STOPPED:
                    return False
                self.partial = edge
                self.position += 1
            self.edges.push_back(self.partial)
        return True

    def count(self, weights: Mapping[int, tuple[int, int]]) -> tuple[int, bool]:
        """The output's weighted count, and whether it has a model."""
        pairs = [weights.get(variable, (1, 1)) for variable in self.order[: self.shown]]
        root: cython.int = self.edge(self.output)
        return self.weigh(root, 0, pairs, {}), root != ZERO

    @cython.cfunc
    def weigh(self, edge: cython.int, level: cython.int, pairs: list, known: dict) -> object:
        """Over the shown variables from this level down; below them, any model will do."""
        node: Node = self.nodes[edge >> 1]
        spend(self.meter, 100)
        if edge == ZERO:
            return 0
        value = 1
        if node.level < self.shown:
            value = known.get(edge)
            if value is None:
                if_true, if_false = pairs[node.level]
                high = self.weigh(node.high ^ (edge & 1), node.level + 1, pairs, known)
                low = self.weigh(node.low ^ (edge & 1), node.level + 1, pairs, known)
                value = known[edge] = if_true * high + if_false * low
        for skipped in range(level, min(node.level, self.shown)):
            value *= pairs[skipped][0] + pairs[skipped][1]
        return value

    @cython.cfunc
    @cython.exceptval(check=False)
    def edge(self, literal: cython.int) -> cython.int:
        return self.edges[abs(literal)] ^ (literal < 0)

    @cython.cfunc
    @cython.exceptval(-1)
    def apply(self, first: cython.int, second: cython.int, is_parity: cython.bint) -> cython.int:
        sign: cython.int = 0
        if first > second:
            first, second = second, first
        if is_parity:
            sign = (first ^ second) & 1
            first, second = second & ~1, first & ~1
            if second == ZERO or first == second:
                return first ^ second ^ sign
        elif first == ZERO or first == second ^ 1:
            return ZERO
        elif first == ONE or first == second:
            return second
        code: uint64_t = scramble(first, second, 0)
        memo: Memo = self.memos[code & (self.memos.size() - 1)]
        if memo.first == first and memo.second == second:
            return memo.result ^ sign
        spend(self.meter, 25)
        if self.meter.ticks > self.tick_limit or self.nodes.size() >= self.node_limit:
            return STOPPED

        left: Node = self.nodes[first >> 1]
        right: Node = self.nodes[second >> 1]
        level: cython.int = min(left.level, right.level)
        if left.level != level:
            left.low = left.high = first & ~1
        if right.level != level:
            right.low = right.high = second & ~1
        low = self.apply(left.low ^ (first & 1), right.low ^ (second & 1), is_parity)
        if low == STOPPED:
            return STOPPED
        high = self.apply(left.high ^ (first & 1), right.high ^ (second & 1), is_parity)
        if high == STOPPED:
            return STOPPED
        result: cython.int = self.make(level, low, high)
        self.memos[code & (self.memos.size() - 1)] = Memo(first, second, result)
        return result ^ sign

    @cython.cfunc
    @cython.exceptval(-1)
    def make(self, level: cython.int, low: cython.int, high: cython.int) -> cython.int:
        """The one edge for this decision. A node's low edge is never complemented."""
        if low == high:
            return low
        sign: cython.int = low & 1
        low ^= sign
        high ^= sign
        bucket: cython.size_t = scramble(low, high, level) & (self.buckets.size() - 1)
        number: cython.int = self.buckets[bucket]
        while number:
            node = cython.address(self.nodes[number])
            if node.low == low and node.high == high and node.level == level:
                return 2 * number + sign
            number = node.next
        number = self.nodes.size()
        self.nodes.push_back(Node(level, low, high, self.buckets[bucket]))
        self.buckets[bucket] = number
        if self.nodes.size() > self.buckets.size():
            self.grow(2 * self.buckets.size())
        return 2 * number + sign

    @cython.cfunc
    @cython.exceptval(-1)
    def grow(self, size: cython.size_t) -> cython.int:
        self.buckets.assign(size, 0)
        for number in range(1, self.nodes.size()):
            node = cython.address(self.nodes[number])
            bucket: cython.size_t = scramble(node.low, node.high, node.level) & (size - 1)
            node.next = self.buckets[bucket]
            self.buckets[bucket] = number
            spend(self.meter, 4)
        # A memo's place depends on one more bit now, so it stands in both halves.
        known: cython.size_t = self.memos.size()
        self.memos.resize(size)
        for index in range(known):
            self.memos[known + index] = self.memos[index]
        return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def scramble(first: uint64_t, second: uint64_t, third: uint64_t) -> uint64_t:
    code: uint64_t = (first << 32) + second + (third << 53)
    code *= cython.cast(uint64_t, 0x1E3779B97F4A7C15)
    code ^= code >> 29
    code *= cython.cast(uint64_t, 0x3F58476D1CE4E5B9)
    return code >> 32
