"""Runs several searches in turns, takes the first answer, and keeps the best bounds meanwhile."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from dualcount_core.meter import Meter

from dualcount._budget import Pace
from dualcount._engines.result import WORK_PER_BOUND, Bounds, Outcome, Result, Search
from dualcount._engines.run import Run
from dualcount._engines.scaling import Scaling
from dualcount._errors import LimitReached
from dualcount._numbers import log10

_SECONDS_BEFORE_BOUNDS = 0.2


@dataclass
class Entrant:
    engine: str
    meter: Meter
    search: Search
    negated: bool = False  # it counts the negation
    share: Callable[[], float] = lambda: 1  # of the work, relative to the others
    effort: float = 0


class Race:
    def __init__(self, scaling: Scaling, run: Run) -> None:
        self._scaling = scaling
        self._run = run
        self._narrowed: Bounds | None = None
        self._pace = Pace(WORK_PER_BOUND, delay=_SECONDS_BEFORE_BOUNDS)

    def run(self, entrants: list[Entrant]) -> Result:
        """A limit or an interrupt leaves with the bounds as its `lower` and `upper`."""
        budget, checkpoint = self._run.budget, self._run.checkpoint
        budget.bounds = self._describe
        try:
            while (result := self._take_turn(entrants)) is None:
                if checkpoint is not None:
                    checkpoint.save_if_due()
            return result
        except MemoryError:
            limit = LimitReached("the machine ran out of memory")
            self._attach_bounds(limit)
            raise limit from None
        except (LimitReached, KeyboardInterrupt) as stop:
            self._attach_bounds(stop)
            raise
        finally:
            budget.statistics, budget.bounds = dict, str

    def _take_turn(self, entrants: list[Entrant]) -> Result | None:
        if not entrants:
            raise LimitReached("every search ran out of room")
        entrant = min(entrants, key=lambda entrant: entrant.effort)
        before = entrant.meter.ticks
        try:
            bounds = next(entrant.search)
        except StopIteration as end:
            entrants.remove(entrant)
            return None if end.value is None else self._result(entrant, end.value)
        entrant.effort += (entrant.meter.ticks - before) / entrant.share()
        if bounds is not None and self._scaling.is_monotone:
            self._pace.run_if_due(lambda: self._narrow(*bounds(), entrant.negated))
        return None

    def _result(self, entrant: Entrant, outcome: Outcome) -> Result:
        value, satisfiable, stats = outcome
        if entrant.negated:
            value = self._scaling.total() - value
            satisfiable = value != 0
        stats = stats | {"negated": +entrant.negated}
        return Result(self._scaling.unscale(value), satisfiable, entrant.engine, stats)

    def _bounds(self) -> Bounds:
        return self._narrowed or (0, self._scaling.total())

    def _narrow(self, lower: int, upper: int, negated: bool) -> None:
        if negated:
            lower, upper = self._scaling.total() - upper, self._scaling.total() - lower
        best_lower, best_upper = self._bounds()
        self._narrowed = max(lower, best_lower), min(upper, best_upper)

    def _attach_bounds(self, stop: BaseException) -> None:
        vars(stop)["stats"] = self._run.budget.statistics()
        if self._scaling.is_monotone:
            with suppress(MemoryError):
                lower, upper = map(self._scaling.unscale, self._bounds())
                vars(stop).update(lower=lower, upper=upper)

    def _describe(self) -> str:
        if self._narrowed is None:
            return ""
        shift = self._scaling.log10_unit()
        lower, upper = (f"10^{log10(n) + shift:.3f}" if n else "0" for n in self._narrowed)
        return f"between {lower} and {upper}"
