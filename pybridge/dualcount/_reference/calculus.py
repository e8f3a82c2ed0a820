"""The choice of a calculus and its flags, and a formula, as data for Prolog."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from dualcount._budget import Budget
from dualcount._encoding import Cnf, as_circuit
from dualcount._errors import InputError
from dualcount._formula import Clauses, Formula
from dualcount._numbers import exact_text, parse_integer, ratio

FRAMEWORK_FLAGS = ("D_IP", "D_T", "J_P", "J_N", "L", "F", "Check_M", "Check_R")
_SETTINGS = {
    **dict.fromkeys([*FRAMEWORK_FLAGS, "Dual", "U_N", "Top_rules", "Enumerate", "Count"], (0, 1)),
    "Entail": (1, 2, 3, 4),
}
_GATE_KINDS = ("and", "xor", "ite")
Framework = str | Sequence[int | str]


def framework_values(framework: Framework, wildcards: bool = False) -> list[str]:
    """Eight of "0" and "1", or also "x"."""
    if isinstance(framework, str):
        framework = [sign for sign in framework if sign not in "(), "]
    values = [str(+value if isinstance(value, int) else value).lower() for value in framework]
    if len(values) != 8 or not set(values) <= set("01x" if wildcards else "01"):
        digits = "0, 1 or x" if wildcards else "0 or 1"
        raise InputError(f"a framework is eight of {digits}, for {', '.join(FRAMEWORK_FLAGS)}")
    return values


def settings_of(options: Mapping[str, object]) -> dict[str, int]:
    """Flags and options under their printed names, given in any letter case."""
    printed = {name.lower(): name for name in _SETTINGS}
    settings = {}
    for spelled, value in options.items():
        name = printed.get(str(spelled).lower())
        if name is None:
            raise InputError(f"unknown flag {spelled!r}; the flags are {', '.join(_SETTINGS)}")
        allowed = [choice for choice in _SETTINGS[name] if value in (choice, str(choice))]
        if not allowed:
            raise InputError(f"{name} is one of {_SETTINGS[name]}, not {value!r}")
        settings[name] = allowed[0]
    return settings


@dataclass(frozen=True)
class Calculus:
    """Which rules to run, and through which bridge. None leaves a choice to Prolog's default."""

    name: str | None = None
    framework: Framework | None = None
    options: Mapping[str, object] = field(default_factory=dict)
    rules: str | os.PathLike[str] | None = None
    encoding: str | None = None
    bridge: str = "auto"

    def settings(self) -> dict[str, int]:
        """`options` win over the framework."""
        values = () if self.framework is None else framework_values(self.framework)
        return dict(zip(FRAMEWORK_FLAGS, map(int, values), strict=False)) | settings_of(
            self.options
        )

    def prolog_options(self) -> dict[str, Any]:
        rules = None if self.rules is None else os.path.abspath(self.rules)
        named = {"calculus": self.name, "rules": rules, "encoding": self.encoding}
        flags = {name.lower(): value for name, value in self.settings().items()}
        return {key: value for key, value in named.items() if value is not None} | flags

    def arguments(self) -> list[str]:
        """The same choice on the command line."""
        words = [] if self.name is None else ["--calculus", self.name]
        if self.framework is not None:
            words += ["--framework", ",".join(framework_values(self.framework))]
        for name, value in settings_of(self.options).items():
            words += ["--set", f"{name}={value}"]
        if self.rules is not None:
            words += ["--rules", os.fspath(self.rules)]
        return words if self.encoding is None else [*words, "--encoding", self.encoding]


def request_data(
    formula: Formula, options: Mapping[str, Any], budget: Budget, as_gates: bool = False
) -> dict[str, Any]:
    body = formula.body
    data: dict[str, Any] = {"variables": formula.variables}
    if isinstance(body, Clauses) and not body.xors and not as_gates:
        data["clauses"] = Cnf(formula.variables, body.literals).clauses()
    else:
        circuit = as_circuit(formula, budget)
        spans = zip(circuit.kinds, circuit.starts, circuit.starts[1:], strict=False)
        data["gates"] = [[_GATE_KINDS[kind], *circuit.operands[a:b]] for kind, a, b in spans]
        data["output"] = circuit.output
    own: dict[str, Any] = {}
    if formula.projection is not None:
        own["project"] = list(formula.projection)
    if formula.weights:
        own["weights"] = [
            [variable, number_text(weight), number_text(formula.weights[-variable])]
            for variable, weight in formula.weights.items()
            if variable > 0
        ]
    return {"formula": data, "options": own | dict(options)}


def number_text(number: int | Fraction) -> str:
    """As Prolog writes it: 7r2 for 7/2."""
    return exact_text(number).replace("/", "r")


def text_number(text: str) -> int | Fraction:
    numerator, _, denominator = text.partition("r")
    whole = parse_integer(numerator)
    return ratio(whole, parse_integer(denominator)) if denominator else whole


def variable_names(formula: Formula) -> list[str]:
    return [formula.names.get(number, str(number)) for number in range(1, formula.variables + 1)]
