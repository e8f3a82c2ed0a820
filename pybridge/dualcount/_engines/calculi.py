"""The engines dual and chrono, which follow a calculus of the thesis."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from dualcount._engines.calculus_counter import CalculusCounter
from dualcount._engines.methods import Method
from dualcount._engines.search import Search, Settings
from dualcount._formula.formula import Formula
from dualcount._long_counts.cube_count import CubeCount, Steps
from dualcount._preparation.pairs import make_pair
from dualcount._preparation.scaling import Scaling

if TYPE_CHECKING:
    from dualcount._workers.workers import Workers

_FIRST_TRIAL = 2_000_000
_SUITED_SHARE = 6
_UNSUITED_SHARE = 1 / 8
_TICKS_IN_SIGHT = 30_000_000_000


def calculus_search(
    formula: Formula,
    scaling: Scaling,
    method: Method,
    switches: Mapping[str, bool],
    settings: Settings,
    has_rivals: bool,
) -> Search:
    """Among rivals its share is large while, at its present pace, it has its end in sight."""
    budget, checkpoint = settings.budget, settings.checkpoint
    meter = budget.meter()
    is_suited = not has_rivals

    def workers() -> Workers | None:
        return settings.workers() if settings.workers and is_suited else None

    def open_count() -> CubeCount:
        saved = checkpoint.saved(method.name) if checkpoint else None
        if saved:
            counter = CalculusCounter.restore(saved.problem, switches, meter)
        else:
            given = formula, scaling.weights, switches, budget, meter
            pair = make_pair(*given, with_negation=method.needs_negation)
            counter = CalculusCounter(pair, method, switches, meter)
        count = CubeCount(
            counter,
            budget,
            0,
            workers,
            bool(checkpoint),
        )
        if saved:
            count.resume(saved.frontier, ())
        if checkpoint:
            checkpoint.keep(method.name, count.saved)
        return count

    def steps() -> Steps:
        nonlocal is_suited
        count = open_count()
        if not has_rivals:
            return (yield from count.search())
        ticks, pending = _FIRST_TRIAL, None
        while (result := (yield from count.search(ticks))) is None:
            lower, upper = count.bounds()
            before, pending = pending, abs(upper - lower)
            done = 0 if before is None else before - pending
            is_suited = pending * ticks < done * _TICKS_IN_SIGHT
            ticks += ticks // 2
        return result

    return Search(steps(), meter, share=lambda: _SUITED_SHARE if is_suited else _UNSUITED_SHARE)
