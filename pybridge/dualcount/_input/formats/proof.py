"""Reads a certificate in pieces of whole lines, from a file or a pipe, plain or compressed."""

from __future__ import annotations

import os
import sys
from codecs import BOM_UTF8, BOM_UTF16_BE, BOM_UTF16_LE, iterdecode
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from typing import IO

from dualcount._base.budget import Budget
from dualcount._base.errors import InputError
from dualcount._base.files import is_readable
from dualcount._input.formats.compression import streamed

_LONGEST_LINE = 2**27


def proof_name(path: str | os.PathLike[str]) -> str:
    return "<stdin>" if path == "-" else os.fspath(path)


def proof_pieces(path: str | os.PathLike[str], budget: Budget) -> Iterator[bytes]:
    """Each ends in a line feed."""
    name = proof_name(path)
    if path == "-" and sys.stdin is None:
        raise InputError("cannot be read: it is closed", name)
    try:
        with ExitStack() as stack:
            file: IO[bytes] = (
                sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            )
            if not file.seekable():
                from tempfile import TemporaryFile

                file = _copied(file, stack.enter_context(TemporaryFile()), budget)
            yield from _whole_lines(_as_utf8(streamed(file, name, budget)), name, budget)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", name) from None


def _copied(pipe: IO[bytes], file: IO[bytes], budget: Budget) -> IO[bytes]:
    while True:
        budget.poll()
        if is_readable(pipe.fileno(), 0.05):
            if not (chunk := os.read(pipe.fileno(), 2**20)):
                return file
            file.write(chunk)


def _as_utf8(chunks: Iterator[bytes]) -> Iterator[bytes]:
    first = next(filter(None, chunks), b"")
    if first.startswith((BOM_UTF16_LE, BOM_UTF16_BE)):  # as PowerShell redirects
        return map(str.encode, iterdecode(chain([first], chunks), "utf-16", "replace"))
    return chain([first.removeprefix(BOM_UTF8)], chunks)


def _whole_lines(chunks: Iterator[bytes], name: str, budget: Budget) -> Iterator[bytes]:
    rest = bytearray()
    lines = 0
    ending = b""
    for chunk in chunks:
        budget.poll()
        # A file ends its lines in a line feed, unless it has only carriage returns.
        ending = ending or (b"\n" if b"\n" in chunk else b"\r" if b"\r" in chunk[:-1] else b"")
        chunk = chunk.replace(b"\r", b"\n") if ending == b"\r" else chunk
        end = chunk.rfind(b"\n") + 1
        if end:
            yield bytes(rest) + chunk[:end]
            lines += chunk.count(b"\n")
            rest.clear()
        rest += chunk[end:]
        if len(rest) > _LONGEST_LINE:
            raise InputError(f"the line is longer than {_LONGEST_LINE >> 20} MiB", name, lines + 1)
    yield bytes(rest).removesuffix(b"\x1a") + b"\n"
