# distutils: extra_compile_args = -O1
# cython: infer_types=True
"""Reads a branching order and an elimination order off a tree decomposition."""

from collections.abc import Iterable
from typing import Any

import cython
from cython.cimports.dualcount_core.meter import Meter, spend
from cython.cimports.libcpp.vector import vector


@cython.final
@cython.cclass
class Tree:
    """A forest of bags. A piece is a connected set of bags that are not done."""

    meter: Meter
    vertices: cython.int
    bags: vector[vector[cython.int]]
    neighbours: vector[vector[cython.int]]
    done: vector[cython.uchar]  # by bag
    piece: vector[cython.int]  # the latest piece walked, parents first
    parents: vector[cython.int]  # by bag
    amounts: vector[cython.int]  # by bag: vertices below it, or its depth
    depths: vector[cython.int]  # by vertex; -1 until a bag claims it
    stamps: vector[cython.int]  # by vertex: the centre search that last counted it
    stamp: cython.int

    def __init__(self, vertices: cython.int, bags: Any, edges: Iterable[Any], meter: Meter) -> None:
        self.meter = meter
        self.vertices = vertices
        self.bags = bags
        self.neighbours.resize(self.bags.size())
        for first, second in edges:
            self.neighbours[first].push_back(second)
            self.neighbours[second].push_back(first)
        self.parents.resize(self.bags.size())
        self.amounts.resize(self.bags.size())
        self.stamps.resize(vertices)

    def top_down(self) -> list[int]:
        """The vertices in the order in which they first appear, from a root down."""
        self.reset()
        order = []
        for root in range(self.bags.size()):
            if not self.done[root]:
                self.walk(root)
                for bag in self.piece:
                    self.done[bag] = True
                    order += [vertex for vertex in self.bags[bag] if self.depths[vertex] < 0]
                    self.claim(bag, 0)
        return order

    def central_depths(self, long_piece: cython.size_t) -> list[int]:
        """Each vertex's distance from the central bag of its tree.

        Peeling a long, thin piece from one end takes quadratic time, so one with more bags than
        `long_piece` is halved at its own centre instead. That squares the number of states.
        """
        self.reset()
        waiting = cython.declare(vector[cython.int])
        for root in range(self.bags.size()):
            if not self.done[root]:
                self.amounts[root] = 0
                waiting.push_back(root)
            while not waiting.empty():
                entry: cython.int = waiting.back()
                waiting.pop_back()
                depth: cython.int = self.amounts[entry]
                self.walk(entry)
                if depth and self.piece.size() <= long_piece:
                    self.peel(depth)
                    continue
                centre: cython.int = self.centre()
                self.done[centre] = True
                self.claim(centre, depth)
                for bag in self.neighbours[centre]:
                    if not self.done[bag]:
                        self.amounts[bag] = depth + 1
                        waiting.push_back(bag)
        return self.depths

    @cython.cfunc
    def reset(self) -> cython.int:
        self.done.assign(self.bags.size(), False)
        self.depths.assign(self.vertices, -1)
        return 0

    @cython.cfunc
    def walk(self, entry: cython.int) -> cython.int:
        self.piece.assign(1, entry)
        self.parents[entry] = -1
        head: cython.size_t = 0
        while head < self.piece.size():
            bag: cython.int = self.piece[head]
            head += 1
            for neighbour in self.neighbours[bag]:
                if not self.done[neighbour] and neighbour != self.parents[bag]:
                    self.parents[neighbour] = bag
                    self.piece.push_back(neighbour)
        return spend(self.meter, 10 * self.piece.size())

    @cython.cfunc
    def centre(self) -> cython.int:
        """The lowest bag with at least half of the piece's unclaimed vertices below it."""
        self.stamp += 1
        total: cython.int = 0
        for bag in self.piece:
            self.amounts[bag] = 0
            for vertex in self.bags[bag]:
                if self.depths[vertex] < 0 and self.stamps[vertex] != self.stamp:
                    self.stamps[vertex] = self.stamp
                    self.amounts[bag] += 1
            total += self.amounts[bag]
        position: cython.size_t = self.piece.size() - 1
        while 2 * self.amounts[self.piece[position]] < total:
            self.amounts[self.parents[self.piece[position]]] += self.amounts[self.piece[position]]
            position -= 1
        return self.piece[position]

    @cython.cfunc
    def peel(self, depth: cython.int) -> cython.int:
        for bag in self.piece:
            own: cython.int = depth if self.parents[bag] < 0 else self.amounts[self.parents[bag]]
            self.done[bag] = True
            self.amounts[bag] = own + self.claim(bag, own)
        return 0

    @cython.cfunc
    def claim(self, bag: cython.int, depth: cython.int) -> cython.int:
        """Give the depth to the bag's vertices that have none. 1 if there were any."""
        claimed: cython.int = 0
        for vertex in self.bags[bag]:
            if self.depths[vertex] < 0:
                self.depths[vertex] = depth
                claimed = 1
        return claimed
