"""Dual and chronological search as entrants of a race."""

from __future__ import annotations

from collections.abc import Mapping

from dualcount._engines.cube_count import CubeCount
from dualcount._engines.methods import Method
from dualcount._engines.pair_job import PairJob
from dualcount._engines.pairs import make_pair
from dualcount._engines.racing import Entrant
from dualcount._engines.result import Search
from dualcount._engines.run import Run
from dualcount._engines.scaling import Scaling
from dualcount._formula import Formula

_FIRST_TRIAL = 2_000_000
_SUITED_SHARE = 6
_UNSUITED_SHARE = 1 / 8
_TICKS_IN_SIGHT = 30_000_000_000


class Contender:
    """Its share of a race is large while the search, at its present pace, has its end in sight."""

    def __init__(
        self,
        formula: Formula,
        scaling: Scaling,
        method: Method,
        switches: Mapping[str, bool],
        run: Run,
        has_rivals: bool,
    ) -> None:
        self._formula = formula
        self._scaling = scaling
        self._method = method
        self._switches = switches
        self._run = run
        self._meter = run.budget.meter()
        self._has_rivals = has_rivals
        self._is_suited = not has_rivals

    def entrant(self) -> Entrant:
        return Entrant(self._method.name, self._meter, self._search(), share=self._share)

    def _share(self) -> float:
        return _SUITED_SHARE if self._is_suited else _UNSUITED_SHARE

    def _search(self) -> Search:
        run, name = self._run, self._method.name
        saved = run.checkpoint.saved(name) if run.checkpoint else None
        job = PairJob.restore(saved["job"], self._switches, self._meter) if saved else self._job()
        count = CubeCount(job, run, 0, saved, lambda: self._is_suited)
        if run.checkpoint:
            run.checkpoint.keep(name, count.stored)
        if not self._has_rivals:
            return (yield from count.search())
        ticks, pending = _FIRST_TRIAL, None
        while (outcome := (yield from count.search(ticks))) is None:
            lower, upper = count.bounds()
            before, pending = pending, abs(upper - lower)
            done = 0 if before is None else before - pending
            self._is_suited = pending * ticks < done * _TICKS_IN_SIGHT
            ticks += ticks // 2
        return outcome

    def _job(self) -> PairJob:
        pair = make_pair(
            self._formula,
            self._scaling.weights,
            self._switches,
            self._run.budget,
            self._meter,
            with_negation=self._method.needs_negation,
        )
        return PairJob(pair, self._method, self._switches, self._meter)
