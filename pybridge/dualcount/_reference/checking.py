"""Asks the Prolog checker about one set of rules, and explains its answer."""

from __future__ import annotations

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from dualcount._base.budget import Budget
from dualcount._base.errors import InputError, require_natural
from dualcount._base.numbers import exact_text
from dualcount._bridge import ask
from dualcount._formula.formula import Formula
from dualcount._input.arguments import prepare
from dualcount._reference.calculus import Calculus, request_data
from dualcount._reference.traces import Trace, trace_of

FAULTS = {
    "twice": "counts twice",
    "non_model": "counts a non-model",
    "lost": "loses models",
    "miscount": "miscounts its cubes",
    "invariant": "breaks an invariant",
    "stuck": "gets stuck",
    "cycle": "cycles",
    "endless": "does not end",
}


class Effort(NamedTuple):
    bound: int = 2  # all derivations of all formulas with up to this many variables
    walks: int = 1500  # random derivations of larger formulas
    states: int = 200_000  # for any one formula
    seed: int = 0


@dataclass(frozen=True)
class Verdict:
    """The fields of `dualcount check --json`. `str` gives the report; only sound is true."""

    verdict: str
    bound: dict[str, Any] | None  # None if a limit stopped the check
    counterexample: dict[str, Any] | None

    def __bool__(self) -> bool:
        return self.verdict == "sound"

    def to_dict(self) -> dict[str, Any]:
        return {"verdict": self.verdict, "bound": self.bound, "counterexample": self.counterexample}

    def __str__(self) -> str:
        example = self.counterexample
        if example is None:
            lines = [f"{self.verdict}: {_searched(self.bound, self.verdict)}"]
            for rule in (self.bound or {}).get("idle_rules", ()):
                lines.append(f"The rule {rule} never applied, so this says nothing about it.")
            return "\n".join(lines)
        table = str(Trace.from_dict(example["trace"])).splitlines()
        table[example["step"] + 1] += "  <-- here"
        lines = [f"{self.verdict}: {example['summary']}", f"Formula: {example['formula']}", ""]
        return "\n".join([*lines, *table, "", f"Replay: {example['replay']}"])


UNFINISHED = Verdict("unknown", None, None)
Checked = tuple[Verdict, list[int | None]]  # and the steps that each costed formula takes


def _searched(bound: dict[str, Any] | None, verdict: str) -> str:
    if bound is None:
        return "the check was stopped"
    if verdict == "unknown":
        return "no fault was found, but the budget of states ran out; --states raises it"
    if "formula" in bound:
        return "no fault in any derivation of this formula"
    return (
        f"no fault in any derivation of any formula with up to {bound['variables']} variables and"
        f" {bound['clauses']} clauses, nor in {bound['walks']} random derivations with up to"
        f" {bound['walk_variables']} variables (seed {bound['seed']})"
    )


def run_check(
    formula: Formula | None,
    calculus: Calculus,
    effort: Effort,
    budget: Budget,
    source: Sequence[str] = ("FILE",),
    costed: Sequence[Formula] = (),
) -> Checked:
    """`source` names the formula in a replay command. `costed` are to be measured in steps."""
    for name, value in effort._asdict().items():
        require_natural(name, value)
    if formula is not None and effort.bound != Effort().bound:
        raise InputError("a bound limits the formulas to try, so it does not go with a given one")
    options = calculus.prolog_options()
    if formula is None:
        data: dict[str, Any] = {"formula": None, "options": options | effort._asdict()}
    else:
        data = request_data(formula, options | effort._asdict(), budget)
    data["costs"] = [request_data(other, options, budget) for other in costed]
    reply = ask(calculus.bridge, "check", data, budget)
    found = reply["counterexample"]
    example = found and _counterexample(found, formula, calculus, source, budget)
    return Verdict(reply["verdict"], reply["bound"], example), reply["steps"]


def _counterexample(
    found: dict[str, Any],
    formula: Formula | None,
    calculus: Calculus,
    source: Sequence[str],
    budget: Budget,
) -> dict[str, Any]:
    case = None
    feed, text = "", shlex.join(source)
    if formula is None:
        case = found["case"]
        formula = prepare(case["clauses"], budget, case["variables"], case["project"])
        calculus = replace(calculus, encoding=case["encoding"])
        lines = [f"p cnf {case['variables']} {len(case['clauses'])}"]
        lines += [" ".join(map(str, [*clause, 0])) for clause in case["clauses"]]
        feed = "printf '" + "".join(f"{line}\\n" for line in lines) + "' | "
        source = ["-", "--project", ",".join(map(str, case["project"]))]
        source += ["--negation"] * case["negation"]
        text = _case_text(case)
    trace = trace_of(found["trace"], formula, bool(case and case["negation"]), budget)
    steps = ",".join(rule if nth == 1 else f"{rule}:{nth}" for rule, nth in found["choices"])
    command = ["dualcount", "trace", *source, *calculus.arguments(), "--steps", steps]
    return {
        "fault": found["fault"],
        "summary": _summary(found, trace),
        "formula": text,
        "case": case,
        "step": found["step"],
        "trace": trace.to_dict(),
        "replay": feed + shlex.join(command),
    }


def _case_text(case: dict[str, Any]) -> str:
    clauses = "".join(f"({' '.join(map(str, clause))})" for clause in case["clauses"])
    cnf = clauses.replace("-", "!") or "1"
    text = f"{f'not [{cnf}]' if case['negation'] else cnf} over {case['variables']} variables"
    if len(case["project"]) < case["variables"]:
        text += f", projected onto {{{', '.join(map(str, case['project']))}}}"
    return f"{text}; {case['encoding']} encoding"


def _summary(found: dict[str, Any], trace: Trace) -> str:
    detail = found["detail"]
    if isinstance(detail, list):
        literals = ("!" * (literal < 0) + trace.names[abs(literal) - 1] for literal in detail)
        detail = " ".join(literals) or "the empty assignment"
    text = FAULTS[found["fault"]] + (f" ({detail})" if detail else "")
    text += f" at step {found['step']}, {trace.steps[found['step']]['rule']}"
    if trace.count is not None:
        text += f"; it counts {exact_text(trace.count)} of {exact_text(trace.right_count)}"
    return text
