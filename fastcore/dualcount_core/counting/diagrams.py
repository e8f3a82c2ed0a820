# distutils: extra_compile_args = -O1
# cython: infer_types=True
"""Counts a few gates one by one, as a binary decision diagram.

Search works from the output down and cannot see that two inner functions are equal. A diagram
does, which is what parity-heavy formulas need. Recursion is as deep as there are inputs, so their
number is limited.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import cython
from cython.cimports.dualcount_core.arrays import byte_items, int_items, long_items
from cython.cimports.dualcount_core.counting.bdd import ONE, STOPPED, ZERO, Bdd, Node
from cython.cimports.dualcount_core.gates.builder import AND, XOR
from cython.cimports.dualcount_core.meter import Meter, spend
from cython.cimports.libcpp.vector import vector

INPUT_LIMIT = 2000
BYTES_PER_NODE = 80


@cython.final
@cython.cclass
class Diagram:
    """`order` lists the inputs from the top, the first `shown` of them to be counted."""

    meter: Meter
    gates: object  # owns the three arrays
    kinds: cython.p_const_uchar
    starts: cython.p_const_longlong
    operands: cython.p_const_int
    output: cython.int
    order: list
    shown: cython.int
    inputs: cython.int
    edges: vector[cython.int]  # by variable: the inputs, and the gates built so far
    position: cython.longlong  # the operand that comes next
    partial: cython.int  # the open gate up to there
    bdd: Bdd

    def __init__(
        self, gates: Any, order: Sequence[int], shown: int, meter: Meter, memory: int
    ) -> None:
        if len(order) > INPUT_LIMIT or sorted(order) != list(range(1, len(order) + 1)):
            raise ValueError("this is no order of the inputs, or they are too many")
        self.meter = meter
        self.gates = gates
        self.kinds = byte_items(gates.kinds)
        self.starts = long_items(gates.starts)
        self.operands = int_items(gates.operands)
        self.output = gates.output
        self.order = list(order)
        self.shown = shown
        self.inputs = len(order)
        self.bdd = Bdd(self.inputs, min(memory // BYTES_PER_NODE, 1 << 29), meter)
        self.edges.resize(self.inputs + 1)
        for level, variable in enumerate(order):
            self.edges[variable] = self.bdd.make(level, ZERO, ONE)

    def is_full(self) -> bool:
        return self.bdd.nodes.size() >= self.bdd.node_limit

    def statistics(self) -> dict[str, int]:
        return {"diagram_nodes": self.bdd.nodes.size()}

    def advance(self, ticks: cython.longlong) -> bool:
        """Build for about this much work. True once the output is built."""
        self.bdd.tick_limit = self.meter.ticks + ticks
        while cython.cast(cython.int, self.edges.size()) <= abs(self.output):
            gate: cython.int = self.edges.size() - self.inputs - 1
            kind = self.kinds[gate]
            start = self.starts[gate]
            if self.position == start:
                self.partial = ONE if kind == AND else ZERO
            while self.position < self.starts[gate + 1]:
                edge: cython.int = self.edge(self.operands[self.position])
                if kind == AND or kind == XOR:
                    edge = self.bdd.apply(self.partial, edge, kind == XOR)
                elif self.position > start:
                    # The two branches exclude each other, so their parity is their union.
                    test: cython.int = self.edge(self.operands[start])
                    edge = self.bdd.apply(test ^ (self.position - start - 1), edge, False)
                    edge = edge if edge == STOPPED else self.bdd.apply(self.partial, edge, True)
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
        node: Node = self.bdd.nodes[edge >> 1]
        spend(self.meter, 100)
        if edge == ZERO:
            return 0
        value: Any = 1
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
