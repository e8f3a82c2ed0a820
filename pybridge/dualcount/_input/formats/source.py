"""Gets an input's bytes: from a file or standard input, decompressed, and as UTF-8 text."""

from __future__ import annotations

import codecs
import io
import os
import stat
import sys

from dualcount._base.budget import Budget
from dualcount._base.errors import InputError
from dualcount._base.files import is_readable
from dualcount._input.formats.compression import refuse_binary, refuse_size, unpacked

_CHUNK = 2**20
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def source_name(path: str) -> str:
    return "<stdin>" if path == "-" else path


def read_bytes(path: str, budget: Budget) -> bytes:
    """The decompressed content of a file; `-` is standard input."""
    name = source_name(path)
    try:
        if path == "-":
            data = _read_all(sys.stdin.fileno(), name, budget)
        else:
            with open(path, "rb", buffering=0) as file:
                data = _read_all(file.fileno(), name, budget)
    except (OSError, ValueError, AttributeError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}", name) from None
    return unpacked(data, name, budget)


def _read_all(descriptor: int, name: str, budget: Budget) -> bytes:
    status = os.fstat(descriptor)
    regular = stat.S_ISREG(status.st_mode)
    if regular:
        refuse_size(status.st_size, name)
    content = io.BytesIO()
    while True:
        budget.poll()
        # A silent pipe must not hold up the time limit.
        if not regular and not is_readable(descriptor, 0.1):
            continue
        chunk = os.read(descriptor, _CHUNK)
        if not chunk:
            return content.getvalue()
        if not content.tell():
            refuse_binary(chunk, name)
        content.write(chunk)
        refuse_size(content.tell(), name)


def as_text(data: bytes, name: str) -> bytes:
    """UTF-8, or whatever single bytes comments hold, with LF line ends and no marks around it."""
    encoding = next((code for mark, code in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if encoding is None and len(data) >= 2 and (data[0] == 0) != (data[1] == 0):
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    if encoding is not None:
        try:
            data = data.decode(encoding).encode()
        except UnicodeError:
            raise InputError(f"starts as {encoding.upper()} text but is not", name) from None
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not data.isascii():
        # Marks also turn up in the middle of files that were joined.
        data = data.replace(codecs.BOM_UTF8, b"").replace("\xa0".encode(), b" ")
    if b"\x1a" in data[-4:]:
        data = data.rstrip(b"\x1a\n")
    return data


def decode_name(word: bytes) -> str:
    try:
        return word.decode()
    except UnicodeDecodeError:
        return word.decode("latin-1")
