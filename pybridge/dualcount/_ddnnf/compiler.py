"""The schedule, with a d-DNNF as its goal: the component search records its tree."""

from __future__ import annotations

from array import array
from collections.abc import Mapping, Sequence
from dataclasses import replace

from dualcount_core.counting.counter import Counter
from dualcount_core.ddnnf.graph import Graph
from dualcount_core.ddnnf.recorder import Recorder, pin_shown
from dualcount_core.problem import Problem

from dualcount._base.errors import require_natural
from dualcount._base.switches import resolve_switches
from dualcount._ddnnf.queries import Ddnnf
from dualcount._engines import schedule
from dualcount._engines.search import Settings
from dualcount._formula.formula import Clauses, Formula
from dualcount._formula.result import Result
from dualcount._long_counts.cube_count import Steps
from dualcount._preparation.problems import encoded_problem, has_hidden

_CACHE_SHARE = 0.4  # of the memory that is left; the graph needs the rest


def compile_ddnnf(formula: Formula, settings: Settings) -> Ddnnf:
    """Of the formula's projection. Equal arguments give an equal graph.

    Deciding a variable that the shown ones define can be exponentially faster, but leaves an OR
    that is no decision. Unless the caller sets `extension`, that waits until one round has failed.
    """
    require_natural("the seed", settings.seed)
    switches = resolve_switches(settings.options)
    try:
        graph = None
        if "extension" not in settings.options:
            graph = _Compiling(switches | {"extension": False}, settings, True).run(formula)
        if graph is None:
            graph = _Compiling(switches, settings, False).run(formula)
    finally:
        settings.budget.statistics = dict
    assert graph is not None
    return Ddnnf(graph, replace(formula, body=Clauses(array("i"))))


class _Compiling(schedule.Goal):
    """A trial gives up after one round, if the problem still has hidden variables."""

    def __init__(self, switches: Mapping[str, bool], settings: Settings, is_trial: bool) -> None:
        self.effort = schedule.COMPILING
        self.settings = settings
        self.switches = switches
        self._is_trial = is_trial

    def run(self, formula: Formula) -> Graph | None:
        budget = self.settings.budget
        problem, self._roles = encoded_problem(formula, {}, self.switches, budget, budget.meter())
        for _ in schedule.follow(self, problem):
            pass
        if self._search.value is None:
            return None
        graph: Graph = self._recorder.finish(self._search.value)
        return graph

    def begin(self, problem: Problem) -> None:
        self._problem = problem
        self._recorder = Recorder(problem, self._roles)
        memory = int(max(self.settings.budget.memory_left(), 0) * _CACHE_SHARE)
        self._search = Counter(problem, self._recorder, memory)
        self._search.start()

    def abandon(self) -> None:
        del self._search, self._recorder

    def search(self, ticks: int | None) -> Steps:
        self.settings.budget.begin("compiling", self._search.statistics)
        has_ended = self._search.advance(ticks)
        yield None
        root = self._search.value or 0  # the recorder's values are nodes, and stand in for counts
        return Result(root, self._search.satisfiable, "components", {}) if has_ended else None

    def restart(self, priorities: Sequence[float]) -> None:
        self._search.brancher.steer(priorities)
        self._search.start()

    def protect(self, problem: Problem) -> None:
        pin_shown(problem)

    def gives_up(self) -> bool:
        return self._is_trial and has_hidden(self._problem)
