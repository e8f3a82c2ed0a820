# distutils: extra_compile_args = -O1
# cython: infer_types=True
"""Deletes the clauses that are blocked before any decision, so that the decomposition sees less."""

import cython
from cython.cimports.dualcount_core.counting.blocked import Blocker
from cython.cimports.dualcount_core.kernel.propagation import Kernel
from cython.cimports.dualcount_core.problem import Problem

from dualcount_core.simplify.units import propagate_units


def delete_blocked(problem: Problem) -> None:
    """The Blocker overlooks unit clauses, which a search has assigned, so those go first."""
    propagate_units(problem)
    if problem.unsatisfiable:
        return
    blocker: Blocker = Blocker(problem, Kernel(problem.variables, problem.meter))
    blocker.at_root = True
    blocker.eliminate(cython.NULL, 0)
    for clause in blocker.trail:
        problem.clauses[clause].clear()
    problem.compact()
