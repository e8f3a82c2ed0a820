"""Spreads a job's cubes over workers, and splits a worker's share whenever another is idle.

A task holds all that it needs and its report replaces its cubes, so a lost task is simply sent
again: no cube is lost or counted twice.
"""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import Future
from typing import NamedTuple

from dualcount._budget import Budget
from dualcount._engines.jobs import Cube, Frontier, Job, Stored
from dualcount._engines.result import Bounds
from dualcount._engines.tasks import Report, Setting, Task, forget, perform
from dualcount._parallel.workers import Workers

# A share runs in ever longer tasks, so that one which turns out trivial is soon replaced.
_FIRST_TICKS = 4_000_000
_MOST_TICKS = 50_000_000
_SLOTS_PER_DOUBLING = 8  # with more workers tasks get longer, or reports would swamp this process


class Share(NamedTuple):
    cubes: list[Cube]
    bounds: Bounds | None = None  # on their total
    token: str | None = None  # of the task whose search a worker can simply go on with
    slot: int | None = None
    ticks: int = _FIRST_TICKS


class Spread:
    """Has the methods of a Lane."""

    def __init__(
        self, job: Job, stored: Stored, workers: Workers, budget: Budget, memory: int
    ) -> None:
        self._job = job
        self._workers = workers
        self._budget = budget
        self._name = _new_name()
        workers.enrol(self._name, forget)
        self._memory = memory
        self._setting = Setting(stored, dict(job.switches), workers.allowance(memory), ())
        self._steering = _new_name()
        self._running: dict[Future[Report | None], Share] = {}
        self._statistics: Counter[str] = Counter()
        self.assign(Frontier(0, False, []))

    def steer(self, priorities: Sequence[float]) -> None:
        self._setting = self._setting._replace(priorities=priorities)
        self._steering = _new_name()

    def assign(self, work: Frontier) -> None:
        self._finished, self._satisfiable = work.finished, work.satisfiable
        self._idle = [Share(work.cubes)] if work.cubes else []
        self._running.clear()

    def advance(self, ticks: int) -> bool:
        meter = self._job.meter
        end = meter.ticks + ticks
        self._dispatch()
        while self._running and meter.ticks < end:
            for future in self._workers.wait(self._running, self._budget):
                self._receive(future)
            self._dispatch()
        return not self._running

    def leave(self) -> None:
        self._workers.dismiss(self._name)

    def frontier(self) -> Frontier:
        cubes = [cube for share in self._shares() for cube in share.cubes]
        return Frontier(self._finished, self._satisfiable, sorted(cubes, key=len))

    def bounds(self) -> Bounds:
        lower = upper = self._finished
        for share in self._shares():
            least, most = share.bounds or (0, sum(map(self._job.weight, share.cubes)))
            lower, upper = lower + least, upper + most
        return lower, upper

    def statistics(self) -> dict[str, int]:
        return dict(self._statistics)

    def _shares(self) -> list[Share]:
        return [*self._idle, *self._running.values()]

    def _dispatch(self) -> None:
        busy = {share.slot for share in self._running.values()}
        free = [slot for slot in self._workers.slots_of(self._name) if slot not in busy]
        while len(self._idle) < len(free) and self._split():
            pass
        # A share goes back to the worker that has its cache.
        self._idle.sort(key=lambda share: share.slot in free)
        while self._idle and free:
            share = self._idle.pop()
            slot = share.slot if share.slot in free else free[0]
            free.remove(slot)
            self._submit(share._replace(slot=slot), with_setting=False)

    def _split(self) -> bool:
        """Make the largest cube that shares a worker with others a share of its own."""
        divisible = [share for share in self._idle if len(share.cubes) > 1]
        if not divisible:
            return False
        share = min(divisible, key=lambda share: len(share.cubes[0]))
        self._idle.remove(share)
        self._idle += [Share(share.cubes[:1]), Share(share.cubes[1:], slot=share.slot)]
        self._statistics["splits"] += 1
        return True

    def _submit(self, share: Share, with_setting: bool) -> None:
        assert share.slot is not None
        setting = None
        if with_setting:
            # Workers may have joined since the last time.
            setting = self._setting._replace(allowance=self._workers.allowance(self._memory))
        task = Task(self._name, self._steering, setting, share.cubes, share.token, share.ticks)
        self._running[self._workers.submit(share.slot, perform, task)] = share

    def _receive(self, future: Future[Report | None]) -> None:
        report = self._workers.result(future)
        share = self._running.pop(future)
        if report is None:
            self._submit(share, with_setting=True)
            return
        self._finished += report.frontier.finished
        self._satisfiable |= report.frontier.satisfiable
        self._job.meter.add(report.ticks)
        self._statistics.update(report.statistics)
        if report.frontier.cubes:
            most = _MOST_TICKS * (1 + self._workers.slots // _SLOTS_PER_DOUBLING)
            ticks = min(2 * share.ticks, most)
            self._idle.append(
                Share(report.frontier.cubes, report.bounds, report.token, share.slot, ticks)
            )


def _new_name() -> str:
    return os.urandom(12).hex()
