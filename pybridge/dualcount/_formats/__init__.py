"""Readers: from bytes to a Formula. They know no engine."""

from __future__ import annotations

import re
from typing import NamedTuple

from dualcount_core.parsing.faults import Fault

from dualcount._budget import Budget
from dualcount._errors import InputError
from dualcount._formats.source import as_text, read_bytes, source_name
from dualcount._formula import Formula

DIALECTS = ("dualiza",)
_AIGER = re.compile(rb"\s*a[ai]g[ \t]+[0-9]")
_DIMACS_HEADER = re.compile(rb"^[ \t]*p[ \t]+(?:[pw]*cnf|dnf|sat|edge)[ \t]+[-0-9]", re.M | re.I)
# Read as a formula, a DIMACS file that lost its header could pass for a conjunction.
_DIMACS_START = re.compile(
    rb"\s*(?:c(?:[ \t]+(?!(?:and|or|xor)\b)\w|[ \t]*\n\s*c\b)|-?[0-9]+\s+-?[0-9]|p[ \t]+cnf\b)",
    re.I,
)
_FIRST_STATEMENT = re.compile(rb"^[ \t]*[^c\s]", re.M)
_CIRCUIT_START = re.compile(rb"nnf[ \t]+-?[0-9]|[oatf][ \t]+[0-9]+[ \t]+0(?!\S)")


class CircuitFound(InputError):
    """The input is no formula. A caller that takes circuits too goes on with `text`."""

    text: bytes


class Reading(NamedTuple):
    """The choices that a file's content does not settle."""

    lenient: bool = False
    dialect: str | None = None
    output: str | int | None = None


def read_file(path: str, reading: Reading, budget: Budget) -> Formula:
    data = read_bytes(path, budget)
    may_be_headless = ".form" not in path.rpartition("/")[2]
    return read_data(data, source_name(path), reading, budget, may_be_headless)


def read_data(
    data: bytes, name: str, reading: Reading, budget: Budget, may_be_headless: bool = False
) -> Formula:
    """Recognise the format by content, and read it."""
    if reading.dialect not in (None, *DIALECTS):
        raise InputError(f"unknown dialect {reading.dialect!r}; there is {', '.join(DIALECTS)}")
    if not data.startswith(b"aig "):
        data = as_text(data, name)
    if circuit_start(data) is not None:
        cause = "is a compiled circuit, not a formula; count and Circuit.load read it"
        found = CircuitFound(cause, name)
        found.text = data
        raise found
    try:
        if _AIGER.match(data):
            from dualcount._formats.aiger import read_aiger

            return read_aiger(data, reading.output, budget)
        if reading.output is not None:
            cause = "--output chooses among an AIGER file's outputs; -o names a file to write"
            raise InputError(cause, name)
        if (may_be_headless and _DIMACS_START.match(data)) or _has_header(data):
            from dualcount._formats.dimacs import read_dimacs

            return read_dimacs(data, name, reading.lenient, reading.dialect, budget)
        from dualcount._formats.expression import read_expression

        return read_expression(data, name, budget)
    except Fault as fault:
        raise InputError(fault.cause, name, fault.line or None) from None


def circuit_start(text: bytes) -> int | None:
    """Where a circuit in d4's or c2d's form begins, after any comments."""
    first = _FIRST_STATEMENT.search(text)
    return first.end() - 1 if first and _CIRCUIT_START.match(text, first.end() - 1) else None


def _has_header(data: bytes) -> bool:
    # The pattern is slow on a large formula, so the rest gets a plain search.
    return _DIMACS_HEADER.search(data, 0, 2**20) is not None or (
        len(data) > 2**20 and data.startswith(b"c ") and b"\np cnf " in data
    )
