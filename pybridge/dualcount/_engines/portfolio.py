"""Runs several searches in turns, takes the first answer, and keeps the best bounds meanwhile."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

from dualcount._base.budget import Pace
from dualcount._base.errors import LimitReached
from dualcount._base.numbers import log10
from dualcount._engines.search import Search, Settings
from dualcount._formula.result import Answer, Result
from dualcount._long_counts.cubes import WORK_PER_BOUND, Bounds
from dualcount._preparation.scaling import Scaling

_SECONDS_BEFORE_BOUNDS = 0.2


class Portfolio:
    def __init__(self, searches: list[Search], scaling: Scaling, settings: Settings) -> None:
        self._searches = searches
        # Each one's work, divided by its share.
        self._efforts = [-float(search.head_start) for search in searches]
        self._scaling = scaling
        self._settings = settings
        self._narrowed: Bounds | None = None
        self._pace = Pace(WORK_PER_BOUND, delay=_SECONDS_BEFORE_BOUNDS)

    def run(self) -> Answer:
        """A limit or an interrupt leaves with `lower`, `upper` and `stats` set on it."""
        budget, checkpoint = self._settings.budget, self._settings.checkpoint
        budget.bounds = self.describe
        try:
            while (result := self.take_turn()) is None:
                if checkpoint is not None:
                    checkpoint.save_if_due()
            return result
        except MemoryError:
            limit = LimitReached("the machine ran out of memory")
            self._annotate(limit)
            raise limit from None
        except (LimitReached, KeyboardInterrupt) as stop:
            self._annotate(stop)
            raise
        finally:
            budget.statistics, budget.bounds = dict, str

    def take_turn(self) -> Answer | None:
        if not self._searches:
            raise LimitReached("every search ran out of room")
        turn = self._efforts.index(min(self._efforts))
        search = self._searches[turn]
        before = search.meter.ticks
        try:
            bounds = next(search.steps)
        except StopIteration as end:
            del self._searches[turn], self._efforts[turn]
            return None if end.value is None else self._answer(end.value, search.negated)
        self._efforts[turn] += (search.meter.ticks - before) / search.share()
        if bounds is not None and self._scaling.is_monotone:
            self._pace.run_if_due(lambda: self._narrow(*bounds(), search.negated))
        return None

    def _answer(self, result: Result[int], negated: bool) -> Answer:
        count, satisfiable = result.count, result.satisfiable
        if negated:
            count = self._scaling.total() - count
            satisfiable = count != 0
        stats = result.stats | {"negated": +negated}
        return Result(self._scaling.unscale(count), satisfiable, result.engine, stats)

    def close(self) -> None:
        """Free the searches' memory. The bounds stay."""
        self._searches.clear()

    def bounds(self) -> tuple[int | Fraction, int | Fraction]:
        """They hold if no weight is negative."""
        lower, upper = map(self._scaling.unscale, self._bounds())
        return lower, upper

    def _bounds(self) -> Bounds:
        return self._narrowed or (0, self._scaling.total())

    def _narrow(self, lower: int, upper: int, negated: bool) -> None:
        if negated:
            lower, upper = self._scaling.total() - upper, self._scaling.total() - lower
        best_lower, best_upper = self._bounds()
        self._narrowed = max(lower, best_lower), min(upper, best_upper)

    def _annotate(self, stop: BaseException) -> None:
        with suppress(MemoryError):
            vars(stop)["stats"] = self._settings.budget.statistics()
            if self._scaling.is_monotone:
                lower, upper = self.bounds()
                vars(stop).update(lower=lower, upper=upper)
            else:
                vars(stop)["_is_signed"] = True

    def describe(self) -> str:
        if self._narrowed is None:
            return ""
        shift = self._scaling.log10_unit()
        lower, upper = (f"10^{log10(n) + shift:.3f}" if n else "0" for n in self._narrowed)
        return f"between {lower} and {upper}"
