# distutils: extra_compile_args = -O1
# cython: infer_types=True
"""Lists a d-DNNF's disjoint partial models, one for each way to choose a child at its ORs."""

from __future__ import annotations

from collections.abc import Collection

import cython
from cython.cimports.dualcount_core.ddnnf.graph import Graph
from cython.cimports.dualcount_core.meter import Meter, spend
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

# The nodes still to be visited form a linked list, whose tails the choices share.
Link = cython.struct(node=cython.int, rest=cython.int)
# An OR on the current path: the arc to try next, and the state to return to for it.
Choice = cython.struct(
    node=cython.int, arc=cython.int, rest=cython.int, links=cython.size_t, literals=cython.size_t
)


@cython.final
@cython.cclass
class Cubes:
    """An iterator of tuples of DIMACS literals by variable, each with the assumed ones in it."""

    graph: Graph
    meter: Meter
    values: vector[cython.schar]  # by literal, from the assumptions
    possible: vector[cython.uchar]  # by node: it has a model under them
    links: vector[Link]  # entry 0 ends every list
    choices: vector[Choice]
    cube: vector[cython.int]  # twice the input's variable, plus 1 if negated
    started: cython.bint

    def __init__(self, graph: Graph, assumed: Collection[int], meter: Meter) -> None:
        self.graph = graph
        self.meter = meter
        self.values.resize(2 * graph.origins.size())
        dimacs: cython.int
        for dimacs in assumed:
            self.cube.push_back(2 * abs(dimacs) + (dimacs < 0))
            if graph.numbers.count(abs(dimacs)):
                self.values[graph.literal(dimacs)] = 1
                self.values[graph.literal(-dimacs)] = -1
        for index in range(graph.nodes.size()):
            node = graph.nodes[index]
            spend(meter, 5 + node.literal_count + node.child_count)
            holding: cython.int = 0
            for arc in range(node.literal_count):
                holding += self.values[graph.literals[node.first_literal + arc]] >= 0
            for arc in range(node.child_count):
                holding += self.possible[graph.children[node.first_child + arc]]
            needed: cython.int = 1 if node.is_or else node.literal_count + node.child_count
            self.possible.push_back(holding >= needed)
        self.links.push_back(Link(0, 0))

    def __iter__(self) -> Cubes:
        return self

    @cython.cfunc
    def link(self, node: cython.int, rest: cython.int) -> cython.int:
        self.links.push_back(Link(node, rest))
        return self.links.size() - 1

    @cython.cfunc
    def choose_next(self) -> cython.int:
        """Take the next possible arc of the latest OR that has one; the list to visit, or 0."""
        while not self.choices.empty():
            choice = cython.address(self.choices.back())
            node = self.graph.nodes[choice.node]
            while choice.arc < node.child_count:
                child: cython.int = self.graph.children[node.first_child + choice.arc]
                choice.arc += 1
                if self.possible[child]:
                    self.links.resize(choice.links)
                    self.cube.resize(choice.literals)
                    return self.link(child, choice.rest)
            self.choices.pop_back()
        return 0

    def __next__(self) -> tuple[int, ...]:
        graph = self.graph
        # Polled only here, where an exception loses no cube.
        spend(self.meter, 50 + 20 * self.cube.size())
        pending: cython.int = self.choose_next()
        if not self.started and self.possible[graph.root]:
            pending = self.link(graph.root, 0)
        self.started = True
        if not pending:
            raise StopIteration
        while pending:
            index: cython.int = self.links[pending].node
            pending = self.links[pending].rest
            node = graph.nodes[index]
            if node.is_or:
                self.choices.push_back(
                    Choice(index, 0, pending, self.links.size(), self.cube.size())
                )
                pending = self.choose_next()
                continue
            for arc in range(node.literal_count):
                literal: cython.int = graph.literals[node.first_literal + arc]
                if not self.values[literal]:
                    self.cube.push_back(2 * graph.origins[literal >> 1] + (literal & 1))
            for arc in range(node.child_count):
                pending = self.link(graph.children[node.first_child + arc], pending)
        ordered: vector[cython.int] = self.cube
        sort(ordered.begin(), ordered.end())
        return tuple([-(code >> 1) if code & 1 else code >> 1 for code in ordered])
