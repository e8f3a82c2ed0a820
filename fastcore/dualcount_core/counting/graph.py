# cython: infer_types=True
"""The graph whose tree decomposition guides the search."""

from typing import Any

import cython
from cython.cimports.dualcount_core.meter import spend
from cython.cimports.dualcount_core.problem import Problem
from cython.cimports.libcpp.vector import vector


def clause_graph(problem: Problem, longest_clique: cython.size_t) -> Any:
    """The number of vertices, and the edges. Vertex v - 1 is variable v.

    Variables that share a clause are adjacent. A longer clause gets a vertex of its own instead:
    the search only has to remember whether it is satisfied.
    """
    clauses_of = cython.declare(vector[vector[cython.int]])
    clauses_of.resize(problem.variables + 1)
    edges = []
    vertices: cython.int = problem.variables
    for index in range(problem.clauses.size()):
        if problem.clauses[index].size() > longest_clique:
            for literal in problem.clauses[index]:
                edges.append(((literal >> 1) - 1, vertices))
            vertices += 1
        else:
            for literal in problem.clauses[index]:
                clauses_of[literal >> 1].push_back(index)
        spend(problem.meter, 10 * problem.clauses[index].size())
    seen_by = cython.declare(vector[cython.int])
    seen_by.resize(problem.variables + 1)
    for variable in range(1, problem.variables + 1):
        for clause in clauses_of[variable]:
            for literal in problem.clauses[clause]:
                neighbour: cython.int = literal >> 1
                if neighbour > variable and seen_by[neighbour] != variable:
                    seen_by[neighbour] = variable
                    edges.append((variable - 1, neighbour - 1))
            spend(problem.meter, 20 * problem.clauses[clause].size())
    return vertices, edges
