"""The component search and its rivals on one problem, and how the work is shared among them.

Components and their cache pay where they save decisions. Where they save none, a plain tree of
decisions does the same work for less: the enumerator with learning, DPLL without, or forward
checking where the clauses encode finite domains.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

from dualcount_core.problem import SHOWN, Problem

from dualcount._engines.problem_counters import (
    ComponentCounter,
    DomainCounter,
    DpllCounter,
    EnumeratingCounter,
    ProblemCounter,
    grouping,
)
from dualcount._engines.search import Settings
from dualcount._long_counts.cube_count import CubeCount, Steps
from dualcount._long_counts.state import SavedSearch

if TYPE_CHECKING:
    from dualcount_core.meter import Meter

    from dualcount._workers.workers import Workers

MAIN = "components"
RIVALS: dict[str, type[ProblemCounter]] = {
    "enumeration": EnumeratingCounter,
    "dpll": DpllCounter,
    "domains": DomainCounter,
}
_MOST_SHOWN = 1000  # for the enumerator
_MOST_VARIABLES, _MOST_LITERALS = 1200, 200_000  # for DPLL
# In ticks.
HEAD_START = 40_000_000
TURN = 8_000_000
_IN_SIGHT = 15_000_000_000
# Shares of the work, where the leader has 1.
_BEHIND, _FAR_BEHIND = 1 / 12, 1 / 60
_MAIN_BEHIND, _MAIN_FAR_BEHIND, _PERHAPS_BEHIND = 1 / 8, 1 / 24, 1 / 3
_SAVINGS_PER_DECISION = 4  # above this no rival has a chance
_FAR = 12  # times slower
_TELLING = 1000  # models; fewer may be luck, and do not displace forward checking
_MARGIN = 2  # by which the leader has to be outrun


class _Mark(NamedTuple):
    ticks: int
    models: float  # without their weights, which would favour whoever met heavy ones first
    explored: float  # the share of its tree that is done, if both branches of a decision were alike

    def has_end_in_sight(self) -> bool:
        return self.ticks < _IN_SIGHT * self.explored


@dataclass
class _Runner:
    counter: ProblemCounter
    count: CubeCount
    effort: float  # its ticks, each divided by its share at the time
    ticks: int = 1
    share: float = 1
    marks: list[_Mark] = field(default_factory=lambda: [_Mark(0, 0, 0)])

    def mark(self) -> None:
        """On the workers it keeps the pace that it had here."""
        if self.count.is_local():
            pending = sum(0.5 ** len(cube) for cube in self.count.frontier().cubes)
            self.marks.append(_Mark(self.ticks, self.counter.models(), 1 - pending))

    def pace(self) -> float:
        """In models for each tick."""
        return self.marks[-1].models / max(self.marks[-1].ticks, 1)

    def recent(self) -> _Mark:
        """What the second half of its work has added. A lucky start soon drops out of that."""
        now = self.marks[-1]
        then = next(mark for mark in reversed(self.marks) if 2 * mark.ticks <= now.ticks)
        return _Mark(
            now.ticks - then.ticks or 1, now.models - then.models, now.explored - then.explored
        )


class Rivals:
    def __init__(
        self,
        problem: Problem,
        switches: Mapping[str, bool],
        settings: Settings,
        meter: Meter,
        memory: int,
    ) -> None:
        self._problem = problem
        self._switches = switches
        self._settings = settings
        self._meter = meter
        self.leader = MAIN
        self._spent = 0
        self._runners: dict[str, _Runner] = {}
        self.main = self._enter(MAIN, ComponentCounter(problem, switches, meter), memory)
        self._next_review = HEAD_START

    def resume(self, saved: SavedSearch) -> None:
        self.main.resume(saved.frontier, saved.priorities)
        self._runners[MAIN].counter.learn(saved.lemmas)
        for name, frontier in saved.rivals.items():
            if RIVALS[name].accepts(self._problem):
                self._enter_rival(name).resume(frontier, ())

    def saved(self) -> SavedSearch:
        rivals = {name: one.count.latest for name, one in self._runners.items() if name != MAIN}
        lemmas = self._runners[self.leader].counter.lemmas() or self._runners[MAIN].counter.lemmas()
        return self.main.saved()._replace(rivals=rivals, lemmas=lemmas)

    def close(self) -> None:
        for runner in self._runners.values():
            runner.count.leave_workers()
            runner.counter.share_model()
            runner.counter.close()

    def search(self, ticks: int | None) -> Steps:
        """For about this much work in all, or to the end."""
        end = None if ticks is None else self._spent + ticks
        while end is None or self._spent < end:
            if self._spent >= self._next_review:
                self._review()
            name, runner = min(self._runners.items(), key=lambda entry: entry[1].effort)
            turn = TURN * (4 if name == self.leader and runner.ticks > 1 else 1)
            turn = turn if end is None else min(turn, end - self._spent)
            before = self._meter.ticks
            if result := (yield from runner.count.search(turn)):
                return result if name == MAIN else replace(result, stats=result.stats | {name: 1})
            self._spent += self._meter.ticks - before
            runner.ticks += self._meter.ticks - before
            runner.effort += (self._meter.ticks - before) / runner.share
        return None

    def _enter_rival(self, name: str) -> CubeCount:
        main = self._runners[MAIN].counter
        main.share_model()
        counter = RIVALS[name](self._problem, self._switches, self._meter)
        count = self._enter(name, counter, 0)
        counter.learn(main.lemmas())
        if name == "domains":
            self._lead(name)
        return count

    def _enter(self, name: str, counter: ProblemCounter, memory: int) -> CubeCount:
        settings = self._settings
        workers = partial(self._workers_for, name) if settings.workers else None
        count = CubeCount(counter, settings.budget, memory, workers, bool(settings.checkpoint))
        effort = min((runner.effort for runner in self._runners.values()), default=0)
        self._runners[name] = _Runner(counter, count, effort=effort - 1)
        return count

    def _workers_for(self, name: str) -> Workers | None:
        workers = self._settings.workers
        return workers() if workers and name == self.leader else None

    def counts_on_domains(self) -> bool:
        """Whether forward checking leads, or will when it joins."""
        return self.leader == "domains" if "domains" in self._runners else self._suits("domains")

    @cached_property
    def _has_domains(self) -> bool:
        return bool(grouping(self._problem).pays)

    def _review(self) -> None:
        """Let rivals in, and share the work out anew. The pauses between reviews grow."""
        spent = self._spent
        for name in filter(self._suits, RIVALS):
            if name not in self._runners:
                self._enter_rival(name)
                self._next_review = spent + 1
        if self._next_review > spent:
            return
        self._next_review = spent + max(spent // 8, 1)
        for runner in self._runners.values():
            runner.mark()
        # The component search gathers pace as its cache fills, and a plain tree does not.
        recent = {name: runner.recent() for name, runner in self._runners.items()}
        paces = {name: mark.models / mark.ticks for name, mark in recent.items()}
        paces[MAIN] = max(paces[MAIN], self._runners[MAIN].pace())
        leader = max(paces, key=paces.__getitem__)
        if paces[leader] <= _MARGIN * paces[self.leader]:
            leader = self.leader
        # Until the component search has a model, there is nothing to compare.
        is_open = paces[MAIN] == 0
        if "domains" in paces:
            if leader != self.leader and recent[leader].models < _TELLING:
                leader = "domains"
            is_open = paces[leader] == 0
            if leader != "domains" and recent["domains"].has_end_in_sight():
                leader, is_open = "domains", True
        elif is_open or self._are_models_rare():
            if "dpll" in recent and recent["dpll"].has_end_in_sight():
                leader, is_open = "dpll", True
            elif is_open:
                leader = MAIN
        self._lead(leader)
        for name, runner in self._runners.items():
            is_far = _FAR * paces[name] < paces[leader]
            if name == leader:
                runner.share = 1
            elif is_open and (name == MAIN or paces[name]):
                runner.share = _PERHAPS_BEHIND
            elif name == MAIN:
                runner.share = _MAIN_FAR_BEHIND if is_far else _MAIN_BEHIND
            else:
                runner.share = _FAR_BEHIND if is_far else _BEHIND

    def _lead(self, leader: str) -> None:
        if leader != self.leader:
            self._runners[self.leader].count.recall()
            self.leader = leader

    def _are_models_rare(self) -> bool:
        """Then only the shape of a tree shows progress."""
        stats = self.main.statistics()
        return 10 * stats.get("decisions", 0) < stats.get("conflicts", 0)

    def _suits(self, name: str) -> bool:
        problem = self._problem
        stats = self.main.statistics()
        saves_much = stats.get("savings", 0) > _SAVINGS_PER_DECISION * stats.get("decisions", 0)
        if saves_much or not self._switches[name]:
            return False
        if name == "domains":
            return self._has_domains
        if name == "dpll":
            is_small = problem.variables <= _MOST_VARIABLES and problem.size() <= _MOST_LITERALS
            return is_small and not self._suits("domains")
        # Up to the first model it would only repeat the component search's SAT call.
        return problem.role_table().count(SHOWN) <= _MOST_SHOWN and self.main.has_seen_model()
