"""The one table of the core's switches, read by the API, the help and the tests."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from dualcount._base.calculus_flags import checked_options, is_flag
from dualcount._base.errors import InputError


class Switch(NamedTuple):
    name: str
    help: str
    default: bool = True


SWITCHES = (
    Switch("backbone", "fix the literals that every model has"),
    Switch("bitsets", "count a small component in machine words"),
    Switch("blocked", "eliminate clauses blocked on hidden variables, during search too"),
    Switch("bounds", "in maximize, leave a branch that cannot beat an earlier one"),
    Switch("buckets", "compile or count a network by eliminating its nodes, if it is narrow"),
    Switch("cache", "remember the counts of components"),
    Switch("clause", "count a lone clause in closed form"),
    Switch("components", "split the residual formula into components"),
    Switch("conjunctions", "under auto, give diagrams less time beside a long conjunction"),
    Switch("dangling", "drop a gate once nothing reads it"),
    Switch("decomposition", "branch by depth in a tree decomposition"),
    Switch("definability", "look for defined variables by SAT calls"),
    Switch("deletion", "delete learned clauses that stopped helping"),
    Switch("diagrams", "under auto, also build a small circuit's decision diagram"),
    Switch("domains", "also count encoded finite-domain constraints by forward checking"),
    Switch("dpll", "also count a small, hard problem by DPLL on sets of bits"),
    Switch("duals", "in tables, count a clause as all assignments less those that falsify it"),
    Switch("elimination", "resolve away defined and hidden variables"),
    Switch("enumeration", "also count few shown variables' models one by one"),
    Switch("equivalences", "merge equivalent literals"),
    Switch("extension", "decide on hidden variables that the shown ones define"),
    Switch("gates", "recover gates from clauses"),
    Switch("goatd", "improve decompositions with goatd, if it is installed"),
    Switch("handover", "answer a component with no support variable by one SAT call"),
    Switch("learning", "keep the clause learned from each conflict"),
    Switch("minimisation", "shorten learned clauses"),
    Switch("negation", "also count a circuit's negation, and take the first answer"),
    Switch("polarity", "encode circuits by Plaisted-Greenbaum instead of Tseitin", default=False),
    Switch("quantification", "replace a few hidden variables by a small decision diagram"),
    Switch("race", "in estimate, also run the exact count"),
    Switch("sharing", "write long XORs that are much alike in terms of one another"),
    Switch("simplification", "simplify the clauses once the search proves hard"),
    Switch("simulation", "under auto, also try every assignment to a circuit's few inputs"),
    Switch("stages", "try a short search before any dear preparation"),
    Switch("subsumption", "delete subsumed clauses and literals"),
    Switch("support", "shrink the shown variables to an independent support"),
    Switch("tables", "fill dense tables along a narrow decomposition"),
    Switch("vectors", "use AVX2 if the processor has it"),
    Switch("vivification", "shorten and delete clauses by propagation"),
)


def resolve_switches(given: Mapping[str, object] | None = None) -> dict[str, bool]:
    """Every switch with its value: the default, unless `given` sets it to 0 or 1."""
    values = {switch.name: switch.default for switch in SWITCHES}
    for name, value in checked_options(given or {}).items():
        if is_flag(name):
            engine = "chrono" if name == "Entail" else "dual"
            cause = f"{name} is a flag of a calculus, not a switch"
            raise InputError(f"{cause}; in count, choose its engine, such as {engine}")
        if name not in values:
            raise InputError(f"unknown option {name!r}; the options are {', '.join(values)}")
        if value not in (0, 1, "0", "1"):
            raise InputError(f"option {name} is 0 or 1, not {value!r}")
        values[name] = value in (1, "1")
    return values
