"""Branching priorities from a tree decomposition."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

from dualcount_core.counting.graph import clause_graph
from dualcount_core.counting.ordering import Tree
from dualcount_core.problem import Problem

from dualcount._budget import Budget
from dualcount._engines.goatd_call import decompose

_LONGEST_CLIQUE = 40


class Decomposition:
    """A tree decomposition of `clause_graph(problem, longest_clique)`.

    `method` holds goatd's `order` and effort. While goatd runs, `meanwhile` is called again and
    again; it says whether it took any time.
    """

    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        seed: int,
        method: Mapping[str, Any],
        longest_clique: int = _LONGEST_CLIQUE,
        meanwhile: Callable[[], bool] = bool,
    ) -> None:
        budget.phase = "decomposing"
        self.longest_clique = longest_clique
        self._variables: int = problem.variables
        vertices, edges = clause_graph(problem, longest_clique)
        if method.get("order") != "flowcutter":  # which refuses a seed
            method = {**method, "seed": seed}
        bags, links = decompose(vertices, edges, method, budget, meanwhile)
        self._tree = Tree(vertices, bags, links, budget.meter())
        self.width = max(max(map(len, bags), default=0) - 1, 1)
        # The binary logarithm of the number of rows in all bags.
        self.mass = math.log2(sum(1 << len(bag) for bag in bags))

    def priorities(self) -> list[float]:
        """By variable: higher towards the centre of the tree."""
        depths = self._tree.central_depths(16 << min(self.width, 30))[: self._variables]
        deepest = max(depths) or 1
        # A decomposition that is narrow for its size overrules other scores; a wide one nudges.
        weight = 100 * math.exp(min(len(depths) / self.width, 30)) / len(depths)
        return [0.0, *(weight * (1 - depth / deepest) for depth in depths)]

    @cached_property
    def order(self) -> list[int]:
        """The vertices, from 1, in an order of elimination that stays within the bags."""
        return [vertex + 1 for vertex in reversed(self._tree.top_down())]
