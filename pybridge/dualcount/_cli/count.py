"""dualcount count"""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import Any

import click

from dualcount._api.dispatch import CHECKPOINT_INTERVAL, ENGINE_NAMES, count_formula, open_settings
from dualcount._base.errors import LimitReached
from dualcount._base.numbers import DIGIT_LIMIT, decimal_text, exact_text, log10
from dualcount._base.switches import SWITCHES
from dualcount._cli.ddnnf import count_ddnnf, source_of, variables_option
from dualcount._cli.options import (
    Given,
    budget_of,
    calculus_options,
    input_options,
    json_option,
    limit_options,
    print_json,
    seed_option,
    worker_options,
)
from dualcount._formula.formula import Formula
from dualcount._formula.result import Answer

_REFERENCE = ("calculus", "framework", "rules", "encoding", "bridge")
_SWITCHES = "\b\nSwitches of the core, for --set:\n" + "\n".join(
    f"  {f'{switch.name}={switch.default:d}':17} {switch.help}" for switch in SWITCHES
)


@click.command(epilog=_SWITCHES)
@input_options
@variables_option
@click.option("--exact", is_flag=True, help="Print a weighted count as a fraction.")
@click.option("--competition", is_flag=True, help="Print the Model Counting Competition's lines.")
@json_option
@click.option(
    "--engine",
    type=click.Choice(ENGINE_NAMES),
    default="auto",
    show_default=True,
    help="How to search.",
)
@limit_options
@worker_options
@click.option("--checkpoint", metavar="FILE", help="Save the work here, and resume from here.")
@click.option(
    "--checkpoint-interval",
    type=float,
    default=CHECKPOINT_INTERVAL,
    show_default=True,
    metavar="SECONDS",
    help="Between two saves.",
)
@seed_option
@calculus_options
def count(**given: Any) -> None:
    """Print the exact number of models, or their total weight.

    FILE is DIMACS, AIGER, a formula or a saved circuit, plain or compressed; - is standard input.

    \b
    Examples:
      dualcount count model.cnf.xz --timeout 60
      dualcount count -e 'a | b & c' --project a,b
      dualcount count hard.cnf --jobs 8 --checkpoint hard.ckpt
    """
    if given["as_json"] and given["competition"]:
        raise click.UsageError("--json and --competition exclude each other")
    task = None
    try:
        with budget_of(given) as budget:
            source = source_of(given, budget)
            task = source.task
            reference = {key: given[key] for key in _REFERENCE}
            workers = given["jobs"], given["scheduler"], None
            saving = given["checkpoint"], given["checkpoint_interval"]
            if isinstance(source, Formula):
                with open_settings(
                    budget, given["settings"], given["seed"], *workers, *saving
                ) as settings:
                    result = count_formula(source, settings, given["engine"], **reference)
            else:
                result = count_ddnnf(source, given, budget)
            answer = _answer(result, task, given)
    except (LimitReached, KeyboardInterrupt) as stop:
        with suppress(OSError):  # the terminal may have hung up
            _report_stop(stop, task, given)
        raise
    if given["as_json"]:
        print_json(answer)
    else:
        click.echo(answer)


def _answer(result: Answer, task: str, given: Given) -> object:
    count = result.count
    weighted = isinstance(count, Fraction)
    if given["as_json"]:
        return {
            "count": exact_text(count),
            "task": task,
            "satisfiable": result.satisfiable,
            "log10": log10(count) if count > 0 else None,
            "engine": result.engine,
            "stats": result.stats,
        } | ({} if result.right_count is None else {"right_count": exact_text(result.right_count)})
    if not given["competition"]:
        return decimal_text(count) if weighted and not given["exact"] else exact_text(count)
    if result.right_count is not None:
        return "s UNKNOWN"
    whole = "/1" * (weighted and count.denominator == 1)
    return (
        f"s {'SATISFIABLE' if result.satisfiable else 'UNSATISFIABLE'}\n"
        f"c s type {task}\n"
        f"c s {'neg' * (count < 0)}log10-estimate {log10(count):.16g}\n"
        f"c s exact arb {'frac' if weighted else 'int'} {exact_text(count)}{whole}"
    )


def _report_stop(stop: BaseException, task: str | None, given: Given) -> None:
    if given["competition"]:
        click.echo("s UNKNOWN")
    elif given["as_json"]:
        report: dict[str, object] = dict.fromkeys(["count", "task", "satisfiable", "log10"])
        report |= {"task": task, "engine": given["engine"], "stats": getattr(stop, "stats", {})}
        report["reason"] = getattr(stop, "reason", "interrupted")
        if getattr(stop, "lower", None):
            report["satisfiable"] = True
        for name in ("lower", "upper"):
            bound = getattr(stop, name, None)
            report[name] = None if bound is None else exact_text(bound)
        print_json(report)
    if not given["as_json"]:
        click.echo(f"dualcount: {_bounds_text(stop, task, given['exact'])}", err=True)


def _bounds_text(stop: BaseException, task: str | None, exact: bool) -> str:
    lower, upper = getattr(stop, "lower", None), getattr(stop, "upper", None)
    if lower is None or upper is None:
        return "no count, and no bounds" + " (negative weights have none)" * ("w" in (task or ""))
    ends = _bound_text(lower, math.floor, exact), _bound_text(upper, math.ceil, exact)
    return "no count; it is proven to be at least {} and at most {}".format(*ends)


def _bound_text(bound: int | Fraction, outwards: Callable[[Any], int], exact: bool) -> str:
    if exact:
        return exact_text(bound)
    if bound and abs(log10(bound)) > DIGIT_LIMIT:
        # The margin covers the logarithm's own rounding.
        return f"1e{outwards(log10(bound) + (outwards(0.5) - 0.5) / 100):+d}"
    return decimal_text(bound, outwards)
