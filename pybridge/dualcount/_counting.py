"""Hands a formula to the engine that the caller chose."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any

from dualcount._budget import Budget
from dualcount._encoding import share_xors
from dualcount._engines.components import component_entrants
from dualcount._engines.racing import Entrant, Race
from dualcount._engines.result import Result
from dualcount._engines.run import Run
from dualcount._engines.scaling import Scaling
from dualcount._errors import InputError, require_natural
from dualcount._formula import Formula, Gates
from dualcount._options import resolve_switches

if TYPE_CHECKING:
    from dualcount._parallel.workers import Workers

ENGINES = ("auto", "components", "dual", "chrono", "prolog")
CHECKPOINT_INTERVAL = 60.0


@contextmanager
def open_run(
    budget: Budget,
    options: Mapping[str, object],
    seed: int,
    jobs: int | None,
    scheduler: str | None,
    executor: Any,
    checkpoint: str | os.PathLike[str] | None,
    interval: float,
) -> Iterator[Run]:
    """A short count imports nothing for workers, and a plain one nothing for checkpoints."""
    run = Run(budget, options, seed)
    if checkpoint is not None:
        from dualcount._engines.checkpoint import Checkpoint

        run = run._replace(checkpoint=Checkpoint(checkpoint, interval))
    elif interval != CHECKPOINT_INTERVAL:
        raise InputError("a checkpoint interval needs a checkpoint file")
    if jobs in (None, 1) and scheduler is None and executor is None:
        yield run
        return
    with ExitStack() as stack:

        @cache
        def workers() -> Workers | None:
            from dualcount._parallel.pools import open_workers

            return stack.enter_context(open_workers(budget, jobs, scheduler, executor))

        # Local processes can wait until a count proves long. All else is checked at once.
        if (
            scheduler is not None
            or executor is not None
            or not (isinstance(jobs, int) and jobs > 1)
        ):
            workers()
        yield run._replace(workers=workers)


def count_formula(formula: Formula, run: Run, engine: str = "auto", **reference: Any) -> Result:
    """`reference` has the Prolog engine's calculus, framework, rules, encoding and bridge."""
    if engine not in ENGINES:
        raise InputError(f"unknown engine {engine!r}; the engines are {', '.join(ENGINES)}")
    require_natural("the seed", run.seed)
    chosen = {key: value for key, value in reference.items() if value not in (None, "auto")}
    if engine == "prolog":
        from dualcount._reference.calculus import Calculus
        from dualcount._reference.counting import count_by_prolog

        if run.workers or run.checkpoint:
            raise InputError("the engine prolog runs in one piece, with no workers or checkpoint")
        calculus = Calculus(chosen.pop("calculus", None), options=run.options, **chosen)
        return count_by_prolog(formula, calculus, run.seed, run.budget)
    framework = chosen.pop("framework", None) if engine == "dual" else None
    if chosen:
        option = next(iter(chosen))
        engines = "dual or prolog" if option == "framework" else "prolog"
        raise InputError(f"the option {option} needs the engine {engines}")

    scaling = Scaling(formula, run.budget)
    entrants = _entrants(formula, scaling, run, engine, framework)
    if run.checkpoint is None:
        return Race(scaling, run).run(entrants)
    settings = {"engine": engine, "framework": framework, "seed": run.seed, **run.options}
    return run.checkpoint.resume(formula, settings, lambda: Race(scaling, run).run(entrants))


def _entrants(
    formula: Formula, scaling: Scaling, run: Run, engine: str, framework: Any
) -> list[Entrant]:
    if engine in ("auto", "components"):
        switches = resolve_switches(run.options)
    else:
        from dualcount._engines.methods import choose_method

        method, switches = choose_method(engine, run.options, framework)
    formula = share_xors(formula, switches, run.budget)
    if engine == "components" or (engine == "auto" and not isinstance(formula.body, Gates)):
        return component_entrants(formula, scaling, switches, run)

    # Clauses, the usual input, are spared these imports.
    from dualcount._engines.calculi import Contender
    from dualcount._engines.diagrams import diagram_entrants
    from dualcount._engines.methods import choose_method

    if engine != "auto":
        return [Contender(formula, scaling, method, switches, run, has_rivals=False).entrant()]
    method = choose_method("dual", run.options)[0]
    return [
        Contender(formula, scaling, method, switches, run, has_rivals=True).entrant(),
        *component_entrants(formula, scaling, switches, run),
        *(diagram_entrants(formula, scaling, run.budget) if switches["diagrams"] else ()),
    ]
