"""Branching priorities from a tree decomposition. The only module that calls goatd."""

from __future__ import annotations

import math
import threading
from functools import cached_property
from typing import Any

import goatd
from dualcount_core.counting.graph import clause_graph
from dualcount_core.problem import Problem

from dualcount._budget import Budget


class Decomposition:
    """A tree decomposition of `clause_graph(problem, longest_clique)`.

    `method` holds goatd's `order` and effort.
    """

    def __init__(
        self, problem: Problem, budget: Budget, seed: int, longest_clique: int, **method: Any
    ) -> None:
        budget.phase = "decomposing"
        self.longest_clique = longest_clique
        self._budget = budget
        self._variables: int = problem.variables
        self._vertices, edges = clause_graph(problem, longest_clique)
        tree = _in_background(
            lambda: goatd.decompose(goatd.Graph(self._vertices, edges), seed=seed, **method), budget
        )
        self._bags: list[list[int]] = tree.bags
        self._neighbours: list[list[int]] = [[] for _ in self._bags]
        for first, second in tree.edges:
            self._neighbours[first].append(second)
            self._neighbours[second].append(first)
        self.width: int = max(tree.treewidth, 1)
        # The binary logarithm of the number of rows in all bags.
        self.mass = math.log2(sum(1 << len(bag) for bag in self._bags))

    def priorities(self) -> list[float]:
        """By variable: higher towards the centre of the tree."""
        depths = _depths(self._bags, self._neighbours, self._vertices, self.width, self._budget)
        del depths[self._variables :]
        deepest = max(depths) or 1
        # A decomposition that is narrow for its size overrules other scores; a wide one nudges.
        weight = 100 * math.exp(min(len(depths) / self.width, 30)) / len(depths)
        return [0.0, *(weight * (1 - depth / deepest) for depth in depths)]

    @cached_property
    def order(self) -> list[int]:
        """The vertices, from 1, in an order of elimination that stays within the bags."""
        done = [False] * len(self._bags)
        top_down: dict[int, None] = {}
        for root in range(len(self._bags)):
            if not done[root]:
                for bag in _walk(root, self._neighbours, done, self._budget)[0]:
                    done[bag] = True
                    top_down.update(dict.fromkeys(self._bags[bag]))
        return [vertex + 1 for vertex in reversed(top_down)]


def _in_background(work: Any, budget: Budget) -> Any:
    """goatd cannot be interrupted, so it runs in a thread that a limit can leave behind."""
    outcome: list[Any] = []

    def run() -> None:
        try:
            outcome.append(work())
        except BaseException as error:
            outcome.append(error)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    while thread.is_alive():
        budget.poll()
        thread.join(0.05)
    if isinstance(outcome[0], BaseException):
        raise outcome[0]
    return outcome[0]


def _depths(
    bags: list[list[int]], neighbours: list[list[int]], vertices: int, width: int, budget: Budget
) -> list[int]:
    """Each vertex's distance from the central bag of its tree.

    Peeling a long, thin piece from one end takes quadratic time, so such a piece is halved at its
    own centre instead. That squares the number of states, which pays only if the width is small.
    """
    long_piece = 64 << min(width, 30)
    depths = [-1] * vertices
    done = [False] * len(bags)
    for root in range(len(bags)):
        pieces = [] if done[root] else [(root, 0)]
        while pieces:
            entry, depth = pieces.pop()
            order, parents = _walk(entry, neighbours, done, budget)
            if depth == 0 or len(order) > long_piece:
                centre = _centre(order, parents, bags, depths)
                done[centre] = True
                _claim(bags[centre], depths, depth)
                pieces += [(bag, depth + 1) for bag in neighbours[centre] if not done[bag]]
                continue
            below = {-1: depth}
            for bag in order:
                done[bag] = True
                below[bag] = below[parents[bag]] + _claim(bags[bag], depths, below[parents[bag]])
    return depths


def _walk(
    entry: int, neighbours: list[list[int]], done: list[bool], budget: Budget
) -> tuple[list[int], dict[int, int]]:
    """The bags of a piece, parents first, and their parents."""
    order, parents = [entry], {entry: -1}
    for position, bag in enumerate(order):
        if position % 1024 == 0:
            budget.poll()
        for neighbour in neighbours[bag]:
            if not done[neighbour] and neighbour != parents[bag]:
                parents[neighbour] = bag
                order.append(neighbour)
    return order, parents


def _centre(
    order: list[int], parents: dict[int, int], bags: list[list[int]], depths: list[int]
) -> int:
    """The lowest bag with at least half of the piece's unclaimed vertices below it."""
    seen: set[int] = set()
    sizes = {}
    for bag in order:
        fresh = [vertex for vertex in bags[bag] if depths[vertex] < 0 and vertex not in seen]
        seen.update(fresh)
        sizes[bag] = len(fresh)
    for bag in reversed(order):
        if 2 * sizes[bag] >= len(seen):
            break
        sizes[parents[bag]] += sizes[bag]
    return bag


def _claim(bag: list[int], depths: list[int], depth: int) -> bool:
    """Give the depth to the bag's vertices that have none. True if there were any."""
    fresh = [vertex for vertex in bag if depths[vertex] < 0]
    for vertex in fresh:
        depths[vertex] = depth
    return bool(fresh)
