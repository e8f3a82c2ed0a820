"""What a worker does with a task. It keeps each job's searcher, and so its cache, between tasks."""

from __future__ import annotations

import os
import threading
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from dualcount._budget import Pace, unlimited_meter
from dualcount._engines.component_job import ComponentJob
from dualcount._engines.jobs import Cube, Frontier, Job, Lane, Stored
from dualcount._engines.pair_job import PairJob
from dualcount._engines.result import WORK_PER_BOUND, Bounds
from dualcount._parallel.workers import Allowance

_JOBS_KEPT = 4


class Setting(NamedTuple):
    """The large part of a task, sent only to a worker that lacks it."""

    job: Stored
    switches: Mapping[str, bool]
    allowance: Allowance
    priorities: Sequence[float]


class Task(NamedTuple):
    job: str
    steering: str
    setting: Setting | None
    cubes: list[Cube]
    token: str | None  # of the report that these very cubes come from
    ticks: int


class Report(NamedTuple):
    frontier: Frontier  # of the task's cubes
    bounds: Bounds | None  # on the frontier's cubes
    token: str
    ticks: int
    statistics: dict[str, int]  # of this task


class _Post:
    """One job at one worker."""

    def __init__(self, setting: Setting) -> None:
        kind = ComponentJob if setting.job["engine"] == "components" else PairJob
        job: Job = kind.restore(setting.job, setting.switches, unlimited_meter())
        self.lane = Lane(job, setting.allowance.here())
        self.steering = ""
        self._token = ""
        self._reported = 0
        self._statistics: dict[str, int] = {}
        self._pace = Pace(WORK_PER_BOUND)

    def perform(self, task: Task) -> Report:
        lane, meter = self.lane, self.lane.job.meter
        if task.token != self._token:
            lane.assign(Frontier(0, False, task.cubes))
            self._reported = 0
        self._token = os.urandom(12).hex()
        before = meter.ticks
        lane.advance(task.ticks)
        frontier = lane.frontier()
        news = frontier._replace(finished=frontier.finished - self._reported)
        self._reported = frontier.finished
        earlier, self._statistics = self._statistics, lane.statistics()
        statistics = {key: n - earlier.get(key, 0) for key, n in self._statistics.items()}
        bounds = self._pace.run_if_due(self._bounds)
        return Report(news, bounds, self._token, meter.ticks - before, statistics)

    def _bounds(self) -> Bounds:
        lower, upper = self.lane.bounds()
        return lower - self._reported, upper - self._reported


# A searcher serves one thread, and an executor may have several.
_posts: dict[tuple[int, str], _Post] = {}
_lock = threading.Lock()


def perform(task: Task) -> Report | None:
    """None if the task has to come again with its setting."""
    key = threading.get_ident(), task.job
    with _lock:
        post = _posts.get(key)
        if task.setting is None and (post is None or post.steering != task.steering):
            return None
        # It comes back only if the task succeeds: an error leaves a searcher in disorder.
        _posts.pop(key, None)
        for stale in [other for other in _posts if other[0] == key[0]][: 1 - _JOBS_KEPT]:
            del _posts[stale]
    if task.setting is not None:
        post = post or _Post(task.setting)
        post.steering = task.steering
        if task.setting.priorities:
            post.lane.steer(task.setting.priorities)
    assert post is not None
    report = post.perform(task)
    with _lock:
        _posts[key] = post
    return report


def forget(job: str) -> None:
    with _lock:
        for key in [key for key in _posts if key[1] == job]:
            del _posts[key]
