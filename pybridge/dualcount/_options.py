"""The one table of the compiled engines' switches, read by the API, the help and the tests."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from dualcount._errors import InputError


class Switch(NamedTuple):
    name: str
    help: str
    default: bool = True


SWITCHES = (
    Switch("cache", "remember the counts of components"),
    Switch("components", "split the residual formula into components"),
    Switch("decomposition", "branch by depth in a tree decomposition"),
    Switch("deletion", "delete learned clauses that stopped helping"),
    Switch("handover", "give components with no shown variable to plain SAT search"),
    Switch("learning", "learn a clause from each conflict"),
    Switch("minimisation", "shorten learned clauses"),
    Switch("polarity", "encode circuits by Plaisted-Greenbaum instead of Tseitin", default=False),
)


def resolve_switches(given: Mapping[str, object] | None = None) -> dict[str, bool]:
    """Every switch with its value: the default, unless `given` sets it to 0 or 1."""
    values = {switch.name: switch.default for switch in SWITCHES}
    for name, value in (given or {}).items():
        if name not in values:
            raise InputError(f"unknown option {name!r}; the options are {', '.join(values)}")
        if value not in (0, 1, "0", "1"):
            raise InputError(f"option {name} is 0 or 1, not {value!r}")
        values[name] = value in (1, "1")
    return values
