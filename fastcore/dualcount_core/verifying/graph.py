# cython: infer_types=True
"""What is checked on the finished graph, and its count.

Both checks ask one question of many variables or clauses. They take 512 at a time, as the bits of a
row, so memory stays in proportion to the graph.
"""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.dualcount_core.meter import Meter, spend
from cython.cimports.dualcount_core.verifying.graph import PRODUCT, SKOLEM, SUM, Node
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.vector import vector

WORDS = cython.declare(cython.int, 8)
BITS = cython.declare(cython.int, 512)
Row = cython.struct(words=uint64_t[8])


@cython.final
@cython.cclass
class Rows:
    """A row for each literal and node. Most are empty, and take no room."""

    variables: cython.int
    places: vector[cython.int]  # by literal or node, counted from minus the last variable
    rows: vector[Row]

    def __init__(self, graph: Graph) -> None:  # noqa: F821
        self.variables = graph.variables
        self.places.resize(2 * cython.cast(cython.size_t, graph.variables) + 1 + graph.nodes.size())
        self.rows.resize(1)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def place(self, literal: cython.longlong) -> cython.int:
        return self.places[literal + self.variables]

    @cython.cfunc
    @cython.exceptval(-1)
    def set_bit(self, literal: cython.longlong, position: cython.int) -> cython.int:
        if not self.place(literal):
            self.store(literal, self.rows[0])
        self.rows[self.place(literal)].words[position // 64] |= (
            cython.cast(uint64_t, 1) << position % 64
        )
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def store(self, literal: cython.longlong, row: Row) -> cython.int:
        self.places[literal + self.variables] = self.rows.size()
        self.rows.push_back(row)
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def fill(self, graph: Graph, sums_need_both: cython.bint) -> cython.longlong:  # noqa: F821
        """A node has the bits of any argument, but a sum perhaps only those of both.

        Returns the line of the first product with a bit in two arguments, or 0.
        """
        shared_at: cython.longlong = 0
        for index in range(graph.nodes.size()):
            node: Node = graph.nodes[index]
            row: Row = self.rows[0]
            found: uint64_t = 0
            shared: uint64_t = 0
            for position in range(node.first, node.end):
                place = self.place(graph.arguments[position])
                meets: cython.bint = sums_need_both and node.kind == SUM and position > node.first
                if place or (meets and found):
                    found = 0
                    for word in range(WORDS):
                        bits: uint64_t = self.rows[place].words[word]
                        shared |= row.words[word] & bits
                        row.words[word] = (
                            row.words[word] & bits if meets else row.words[word] | bits
                        )
                        found |= row.words[word]
            if found:
                self.store(self.variables + 1 + index, row)
            if shared and node.kind != SUM and not shared_at:
                shared_at = node.line
            spend(graph.meter, 1 + node.end - node.first)
        return shared_at


class Graph:
    def __init__(self, variables: int, meter: Meter) -> None:
        self.variables = variables
        self.meter = meter

    def size(self) -> tuple[int, int]:
        return self.nodes.size(), self.arguments.size()

    def sharing_line(self) -> int:
        """The line of a product whose arguments share a variable, or 0."""
        used = cython.declare(vector[cython.int])
        is_used = cython.declare(vector[cython.uchar])
        is_used.resize(self.variables + 1)
        for literal in self.arguments:
            if abs(literal) <= self.variables and not is_used[abs(literal)]:
                is_used[abs(literal)] = True
                used.push_back(abs(literal))
        for start in range(0, used.size(), BITS):
            rows: Rows = Rows(self)
            for position in range(min(BITS, used.size() - start)):
                rows.set_bit(used[start + position], position)
                rows.set_bit(-used[start + position], position)
            line = rows.fill(self, False)
            if line:
                return line
        return 0

    def unimplied_clause(self, clauses: list[tuple[int, list[int]]], root: cython.int) -> int:
        """Of pairs of a number and a clause, one that leaves the root standing when false; or 0."""
        literal: cython.int
        position: cython.int
        for start in range(0, len(clauses), BITS):
            rows: Rows = Rows(self)
            block = clauses[start : start + BITS]
            for position, (_, clause) in enumerate(block):
                for literal in clause:
                    rows.set_bit(literal, position)
            rows.fill(self, True)
            row: Row = rows.rows[rows.place(root)]
            for position in range(len(block)):
                if not row.words[position // 64] >> position % 64 & 1:
                    return block[position][0]
        return 0

    def share(self, root: cython.int, shares: Mapping[int, Any], half: Any) -> tuple[int, Any]:
        """The root's value, where a literal has a pair (degree, rational), by default (0, half).

        Degrees add up in a product, and in a sum only the higher one survives.
        """
        last_uses = cython.declare(vector[cython.size_t])
        last_uses.resize(self.nodes.size())
        for position in range(self.arguments.size()):
            if self.arguments[position] > self.variables:
                last_uses[self.arguments[position] - self.variables - 1] = position
        default = 0, half
        values: list = []
        for index in range(root - self.variables if root > self.variables else 0):
            node: Node = self.nodes[index]
            degree: cython.longlong = 0 if node.kind != SUM else -1
            value = 1
            for position in range(node.first, node.first if node.kind == SKOLEM else node.end):
                child: cython.longlong = (
                    cython.cast(cython.longlong, self.arguments[position]) - self.variables - 1
                )
                own_degree: cython.longlong
                own_degree, own = (
                    values[child] if child >= 0 else shares.get(self.arguments[position], default)
                )
                if child >= 0 and last_uses[child] == position:
                    values[child] = None
                if node.kind == PRODUCT:
                    degree, value = degree + own_degree, value * own
                elif own_degree >= degree:
                    degree, value = own_degree, value + own if own_degree == degree else own
                spend(self.meter, 200)
            values.append((degree, value))
        return values[len(values) - 1] if root > self.variables else shares.get(root, default)
