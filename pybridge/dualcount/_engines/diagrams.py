"""Counts a few gates by their decision diagram, in two orders of the inputs."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from dualcount_core.counting.diagrams import INPUT_LIMIT, Diagram
from dualcount_core.gates.builder import AND, ITE
from dualcount_core.meter import Meter

from dualcount._base.budget import Budget
from dualcount._engines.search import Search
from dualcount._formula.formula import Formula, Gates
from dualcount._formula.result import Result
from dualcount._long_counts.cube_count import Steps
from dualcount._preparation.scaling import Scaling

_SLICE = 10_000_000
_MOST_BYTES = 300 << 20
_LONG_CONJUNCTION = 100
_SHARE_BESIDE_CLAUSES = 0.25
_MOST_OPERANDS = 500_000
_TICKS_TO_COPY = 300  # for each operand


def diagram_searches(
    formula: Formula, scaling: Scaling, switches: Mapping[str, bool], budget: Budget
) -> list[Search]:
    gates = formula.body
    if not isinstance(gates, Gates) or formula.variables > INPUT_LIMIT:
        return []

    def search(order_of: Callable[[Gates, int], list[int]], meter: Meter) -> Steps:
        shown = set(formula.shown)
        order = sorted(order_of(gates, formula.variables), key=lambda v: v not in shown)
        memory = min(max(budget.memory_left(), 0) // 8, _MOST_BYTES)
        diagram = Diagram(gates, order, len(shown), meter, memory)
        while not diagram.advance(_SLICE):
            if diagram.is_full():
                budget.begin("counting")
                return None
            budget.begin("building a diagram", diagram.statistics)
            yield None
        return Result(*diagram.count(scaling.weights), "diagram", diagram.statistics())

    # Gates that are mostly choices, as a cardinality constraint's are, may be a diagram already.
    size, is_diagram = len(gates.operands), 2 * gates.kinds.count(ITE) > len(gates.kinds)
    yields = switches["conjunctions"] and _is_long_conjunction(gates) and not is_diagram
    share = _SHARE_BESIDE_CLAUSES if yields else 1
    searches = []
    if size <= _MOST_OPERANDS:
        meter = budget.meter()
        searches.append(Search(search(_deepest_first, meter), meter, share=lambda: share))
    if size <= _MOST_OPERANDS or is_diagram:
        meter = budget.meter()
        head_start = _TICKS_TO_COPY * size * is_diagram
        searches.append(
            Search(search(_as_numbered, meter), meter, share=lambda: share, head_start=head_start)
        )
    return searches


def _is_long_conjunction(gates: Gates) -> bool:
    """Such as a feature model. That is much like clauses, which suit the component search."""
    if gates.output < 0 or not gates.kinds or gates.kinds[-1] != AND:
        return False
    return gates.starts[-1] - gates.starts[-2] >= _LONG_CONJUNCTION


def _as_numbered(_: Gates, inputs: int) -> list[int]:
    return list(range(1, inputs + 1))


def _deepest_first(gates: Gates, inputs: int) -> list[int]:
    """As a walk from the output meets them, which keeps inputs together that work together."""
    operands: list[list[int]] = [[]] * (inputs + 1)
    depths = [0] * (inputs + 1)
    for _, own in gates.gates():
        operands.append(sorted(map(abs, own), key=depths.__getitem__))
        depths.append(1 + max(map(depths.__getitem__, operands[-1]), default=0))
    met: dict[int, None] = {}
    stack = [*range(inputs, 0, -1), abs(gates.output)]
    while stack:
        variable = stack.pop()
        if variable not in met:
            met[variable] = None
            stack += operands[variable]
    return [variable for variable in met if variable <= inputs]
