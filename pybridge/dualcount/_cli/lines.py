"""Prints models, one a line, for `enumerate` and `sample`."""

from __future__ import annotations

import json
import sys
import warnings
from array import array
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import click
from dualcount_core.calculi.writing import LineWriter

from dualcount._base.errors import InputWarning
from dualcount._cli.options import Given, together
from dualcount._formula.formula import Formula
from dualcount._formula.names import literal_name

line_options = together(
    click.option("--numbers", is_flag=True, help="Print DIMACS literals even if there are names."),
    click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line."),
)


def print_lines(
    batches: Iterable[array[int]],
    formula: Formula,
    given: Given,
    quotes: bool = False,
    **fields: object,
) -> None:
    """Each model in a batch ends in 0. With --json, every object also has the fields."""
    names = {} if given["numbers"] else formula.names
    if given["as_json"]:
        write = _json_writer(partial(literal_name, names) if names else None, fields)
    elif words := _as_words(names, quotes):
        write = LineWriter(lambda x: literal_name(words, x).encode(), b"", b" ", b"\n").write
    else:
        if names:
            cause = "some names have spaces or repeat, so these are numbers; --json has the names"
            warnings.warn(cause, InputWarning, stacklevel=1)
        write = LineWriter(b"%d ".__mod__, b"", b"", b"0\n").write
    for models in batches:
        sys.stdout.buffer.write(write(models))
        sys.stdout.buffer.flush()


def _as_words(names: Mapping[int, str], quotes: bool) -> dict[int, str] | None:
    """Each as one item of a line, unless that line could not be read back."""
    words = {}
    for variable, name in names.items():
        if name.split() == [name] and name[0] != "!":
            words[variable] = name
        elif quotes and name and name.isprintable() and '"' not in name:
            words[variable] = f'"{name}"'
        else:
            return None
    return words if len(set(words.values())) == len(words) else None


def _json_writer(name: Callable[[int], str] | None, fields: dict[str, object]) -> Any:
    rest = "".join(f", {json.dumps(key)}: {json.dumps(value)}" for key, value in fields.items())
    closing = f"]{rest}}}\n".encode()
    opening = b'{"literals": ['
    if name is None:
        return LineWriter(b"%d".__mod__, opening, b", ", closing).write
    halves = (
        LineWriter(b"%d".__mod__, opening, b", ", b"], \n"),
        LineWriter(
            lambda literal: json.dumps(name(literal)).encode(), b'"names": [', b", ", closing
        ),
    )

    def write(models: array[int]) -> bytes:
        lines = zip(*(half.write(models).splitlines() for half in halves), strict=True)
        return b"".join([first + second + b"\n" for first, second in lines])

    return write
