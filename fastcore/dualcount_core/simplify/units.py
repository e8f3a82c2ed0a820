# distutils: extra_compile_args = -O1
# cython: infer_types=True
"""Takes the literals that hold in every model out of a problem."""

import cython
from cython.cimports.dualcount_core.kernel.propagation import Kernel
from cython.cimports.dualcount_core.meter import spend
from cython.cimports.dualcount_core.problem import Problem


def propagate_units(problem: Problem) -> None:
    kernel: Kernel = Kernel(problem.variables, problem.meter)
    for index in range(problem.clauses.size()):
        if not problem.clauses[index].empty():
            kernel.add_clause(problem.clauses[index].data(), problem.clauses[index].size())
    apply_units(problem, kernel)
    problem.compact()


def apply_units(problem: Problem, kernel: Kernel) -> cython.int:
    """Condition the problem on level 0 of a kernel whose clauses follow from it."""
    kernel.backtrack(0)
    if kernel.inconsistent or not kernel.propagate():
        problem.unsatisfiable = True
        return 0
    for position in range(kernel.assigned):
        problem.fix(kernel.trail[position])
    for index in range(problem.clauses.size()):
        literals = problem.clauses[index].data()
        size: cython.int = problem.clauses[index].size()
        spend(problem.meter, 4 + size)
        kept: cython.int = 0
        satisfied: cython.bint = False
        for position in range(size):
            literals[kept] = literals[position]
            satisfied |= kernel.values[literals[kept]] > 0
            kept += kernel.values[literals[kept]] == 0
        if size and not kept and not satisfied:
            problem.unsatisfiable = True
        problem.clauses[index].resize(0 if satisfied else kept)
    return 0
