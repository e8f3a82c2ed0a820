"""The engines by name, and the searches that each puts into the portfolio.

A new engine is a function from a formula to its searches, and a line in `ENGINES`.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from dualcount._base.switches import resolve_switches
from dualcount._engines.components import component_searches
from dualcount._engines.portfolio import Portfolio
from dualcount._engines.search import Search, Settings
from dualcount._formula.encoding import share_xors
from dualcount._formula.formula import Formula, Gates
from dualcount._formula.result import Answer
from dualcount._preparation.scaling import Scaling


def count_by_engine(formula: Formula, settings: Settings, engine: str = "auto") -> Answer:
    scaling = Scaling(formula, settings.budget)
    portfolio = Portfolio(ENGINES[engine](formula, scaling, settings), scaling, settings)
    if settings.checkpoint is None:
        return portfolio.run()
    choices = {"engine": engine, "framework": settings.framework, "seed": settings.seed}
    return settings.checkpoint.resume(formula, {**choices, **settings.options}, portfolio.run)


def _auto(formula: Formula, scaling: Scaling, settings: Settings) -> list[Search]:
    if not isinstance(formula.body, Gates):
        return _components(formula, scaling, settings)
    # Clauses, the usual input, are spared these imports.
    from dualcount._engines.calculi import calculus_search
    from dualcount._engines.diagrams import diagram_searches
    from dualcount._engines.methods import choose_method
    from dualcount._engines.simulation import simulation_searches

    budget, switches = settings.budget, resolve_switches(settings.options)
    formula = share_xors(formula, switches, budget)
    dual = choose_method("dual", settings.options)[0]
    return [
        calculus_search(formula, scaling, dual, switches, settings, has_rivals=True),
        *component_searches(formula, scaling, switches, settings),
        *(diagram_searches(formula, scaling, switches, budget) if switches["diagrams"] else ()),
        *(
            simulation_searches(formula, scaling, switches, budget)
            if switches["simulation"]
            else ()
        ),
    ]


def _components(formula: Formula, scaling: Scaling, settings: Settings) -> list[Search]:
    switches = resolve_switches(settings.options)
    formula = share_xors(formula, switches, settings.budget)
    return component_searches(formula, scaling, switches, settings)


def _calculus(name: str, formula: Formula, scaling: Scaling, settings: Settings) -> list[Search]:
    from dualcount._engines.calculi import calculus_search
    from dualcount._engines.methods import choose_method

    method, switches = choose_method(name, settings.options, settings.framework)
    formula = share_xors(formula, switches, settings.budget)
    return [calculus_search(formula, scaling, method, switches, settings, has_rivals=False)]


ENGINES: dict[str, Callable[[Formula, Scaling, Settings], list[Search]]] = {
    "auto": _auto,
    "components": _components,
    "dual": partial(_calculus, "dual"),
    "chrono": partial(_calculus, "chrono"),
}
