"""Counts gates with few inputs by trying every assignment, many at a time."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import product

from dualcount_core import bitsets

from dualcount._base.budget import Budget
from dualcount._engines.search import Search
from dualcount._formula.formula import Formula, Gates
from dualcount._formula.result import Result
from dualcount._long_counts.cube_count import SLICE, Steps
from dualcount._preparation.scaling import Scaling, cube_weight

_MOST_INPUTS = 42
_MOST_OPERANDS = 500_000
_MOST_TICKS = 100_000_000_000  # some five minutes
_TICKS_PER_CALL = 2000
_BLOCK_INPUTS = 10
_TICKS_IN_SIGHT = 5_000_000_000
_NEAR_SHARE, _FAR_SHARE = 4, 1 / 2


def simulation_searches(
    formula: Formula, scaling: Scaling, switches: Mapping[str, bool], budget: Budget
) -> list[Search]:
    gates = formula.body
    if not isinstance(gates, Gates) or formula.variables > _MOST_INPUTS:
        return []
    if len(gates.operands) > _MOST_OPERANDS:
        return []
    hidden = sorted(set(range(1, formula.variables + 1)).difference(formula.shown))
    plain = [variable for variable in formula.shown if variable not in scaling.weights]
    # One call takes all hidden inputs, and as many unweighted ones as fit into a slice.
    block_ticks = 300 + 2 * len(gates.operands)
    fitting = (SLICE // block_ticks).bit_length() + _BLOCK_INPUTS - 1
    inner = plain[: max(fitting - len(hidden), 0)]
    outer = [variable for variable in formula.shown if variable not in inner]
    call_ticks = _TICKS_PER_CALL + (block_ticks << max(len(hidden) + len(inner) - _BLOCK_INPUTS, 0))
    if call_ticks > 8 * max(SLICE, block_ticks + _TICKS_PER_CALL):
        return []
    ticks = call_ticks << len(outer)
    if ticks > _MOST_TICKS:
        return []
    meter = budget.meter()

    def steps() -> Steps:
        simulation = bitsets.load("simulation", switches["vectors"])
        simulator = simulation.Simulator(gates, formula.variables, meter)
        count = models = 0
        for cube in product(*[(variable, -variable) for variable in outer]):
            budget.begin("simulating")
            found = simulator.count(cube, hidden, inner)
            models += found
            count += found * cube_weight(cube, len(outer), scaling.weights)
            meter.add(_TICKS_PER_CALL)
            yield None
        return Result(count, models > 0, "simulation", {"assignments": 2**formula.variables})

    share = _NEAR_SHARE if ticks < _TICKS_IN_SIGHT else _FAR_SHARE
    return [Search(steps(), meter, share=lambda: share)]
