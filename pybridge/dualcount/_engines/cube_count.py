"""One job's count in progress: in this process, and on the workers once it proves long."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from dualcount._engines.jobs import Frontier, Job, Lane, Stored
from dualcount._engines.result import Bounds, Outcome, Pause
from dualcount._engines.run import Run

if TYPE_CHECKING:
    from dualcount._engines.spreading import Spread

# In the meter's ticks, of which a core does some 300 million a second.
SLICE = 30_000_000
_BEFORE_WAKING = 25_000_000
_BEFORE_SPREADING = 70_000_000


class CubeCount:
    """`memory` is for all caches together. `saved` is what `stored` once gave."""

    def __init__(
        self,
        job: Job,
        run: Run,
        memory: int,
        saved: Stored | None = None,
        may_spread: Callable[[], bool] = lambda: True,
    ) -> None:
        self.job = job
        self._run = run
        self._memory = memory
        self._may_spread = may_spread
        self._spent = 0
        self._has_ended = False
        self._work: Lane | Spread = Lane(job, memory)
        self._priorities: Sequence[float] = ()
        self._latest = Frontier(0, False, [[]])
        if saved is not None:
            self.restart(saved["priorities"])
            self._latest = Frontier(saved["finished"], saved["satisfiable"], saved["cubes"])
        self._work.assign(self._latest)

    def restart(self, priorities: Sequence[float]) -> None:
        """Begin again with other branching priorities. The caches stay."""
        if self._has_ended:
            return
        self._priorities = priorities
        if priorities:
            self._work.steer(priorities)
        self._latest = Frontier(0, self._latest.satisfiable, [[]])
        self._work.assign(self._latest)

    def search(self, ticks: int | None = None) -> Generator[Pause, None, Outcome | None]:
        """For about this much work, or to the end."""
        meter, budget = self.job.meter, self._run.budget
        end = None if ticks is None else meter.ticks + ticks
        while end is None or meter.ticks < end:
            budget.begin("counting", self.statistics)
            self._spread_if_long()
            before = meter.ticks
            ended = self._work.advance(SLICE if end is None else min(SLICE, end - before))
            self._spent += meter.ticks - before
            if ended:
                value, satisfiable, _ = self._work.frontier()
                return Outcome(self.job.lift(value), satisfiable, self.statistics())
            # A limit strikes in mid-search, where the stack cannot be read.
            if self._run.checkpoint is not None:
                self._latest = self._work.frontier()
            yield self.bounds
        return None

    def keep_workers_busy(self) -> bool:
        """Wait for one report and send the next task. False if there is nothing to wait for."""
        if isinstance(self._work, Lane):
            return False
        self._has_ended = self._work.advance(1)
        return not self._has_ended

    def leave_workers(self) -> None:
        """Once it is finished, so that the next job gets their slots and memory."""
        if not isinstance(self._work, Lane):
            self._work.leave()

    def has_seen_model(self) -> bool:
        return self._work.frontier().satisfiable

    def statistics(self) -> dict[str, int]:
        return self._work.statistics()

    def stored(self) -> Stored:
        work = self._latest._asdict()
        return {"job": self._stored_job, "priorities": list(self._priorities), **work}

    @cached_property
    def _stored_job(self) -> Stored:
        return self.job.stored()

    def bounds(self) -> Bounds:
        lower, upper = self._work.bounds()
        return self.job.lift(lower), self.job.lift(upper)

    def _spread_if_long(self) -> None:
        if self._spent < _BEFORE_WAKING or not isinstance(self._work, Lane):
            return
        workers = self._run.workers() if self._run.workers and self._may_spread() else None
        if workers is None:
            return
        workers.wake()
        if self._spent >= _BEFORE_SPREADING:
            from dualcount._engines.spreading import Spread

            spread = Spread(self.job, self._stored_job, workers, self._run.budget, self._memory)
            spread.steer(self._priorities)
            spread.assign(self._work.frontier())
            self._work = spread
