"""Gets an input's bytes: from a file or standard input, decompressed, and as UTF-8 text."""

from __future__ import annotations

import codecs
import io
import os
import select
import stat
import sys
from collections.abc import Iterator
from itertools import accumulate
from typing import IO

from dualcount._budget import Budget
from dualcount._errors import InputError

SIZE_LIMIT = 4 * 2**30
_CHUNK = 2**20
# Past this size, and this ratio to the compressed size, output is measured before more is kept.
_SUSPECT_SIZE = 2**25
_SUSPECT_RATIO = 16
# No formula is both this large and this repetitive, and measuring on would take many seconds.
_BOMB_SIZE = 2**28
_BOMB_RATIO = 500
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\x00": "lzma", b"BZh": "bz2"}
_FOREIGN = {b"PK\x03\x04": "a zip archive", b"\x28\xb5\x2f\xfd": "compressed with zstd"}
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
    for magic, description in _FOREIGN.items():
        if data.startswith(magic):
            raise InputError(f"is {description}; unpack it, or use gzip, xz or bzip2", name)
    for magic, module in _COMPRESSIONS.items():
        if data.startswith(magic) and (module != "bz2" or data[4:6] in (b"1A", b"\x17r")):
            return _decompress(data, module, name, budget)
    return data


def _refuse_size(size: int, name: str) -> None:
    if size > SIZE_LIMIT:
        raise InputError(f"holds more than the limit of {SIZE_LIMIT / 2**30:g} GiB", name)


def _refuse_binary(head: bytes, name: str) -> None:
    if head.startswith(bytes(8)):
        raise InputError("is binary data, in no format that dualcount reads", name, 1)


def _read_all(descriptor: int, name: str, budget: Budget) -> bytes:
    status = os.fstat(descriptor)
    regular = stat.S_ISREG(status.st_mode)
    if regular:
        _refuse_size(status.st_size, name)
    content = io.BytesIO()
    while True:
        budget.poll()
        # A silent pipe must not hold up the time limit.
        if not regular and not select.select([descriptor], [], [], 0.1)[0]:
            continue
        chunk = os.read(descriptor, _CHUNK)
        if not chunk:
            return content.getvalue()
        if not content.tell():
            _refuse_binary(chunk, name)
        content.write(chunk)
        _refuse_size(content.tell(), name)


def _decompress(data: bytes, module: str, name: str, budget: Budget) -> bytes:
    content = io.BytesIO()
    measured = False
    for chunk in _chunks(data, module, name, budget):
        if not content.tell():
            _refuse_binary(chunk, name)
        content.write(chunk)
        _refuse_size(content.tell(), name)
        if not measured and content.tell() > max(_SUSPECT_SIZE, _SUSPECT_RATIO * len(data)):
            measured = True
            for size in accumulate(map(len, _chunks(data, module, name, budget))):
                _refuse_size(size, name)
    return content.getvalue()


def _chunks(data: bytes, module: str, name: str, budget: Budget) -> Iterator[bytes]:
    import zlib

    library = __import__(module)
    compressed = io.BytesIO(data)
    stream: IO[bytes] = library.open(compressed)
    size = 0
    try:
        while chunk := stream.read(_CHUNK):
            budget.poll()
            size += len(chunk)
            if size > max(_BOMB_SIZE, _BOMB_RATIO * compressed.tell()):
                cause = f"expands by more than the limit of {_BOMB_RATIO} to 1; unpack it first"
                raise InputError(cause, name)
            yield chunk
    except EOFError:
        raise InputError("the compressed data ends early: the file looks truncated", name) from None
    except (OSError, zlib.error, getattr(library, "LZMAError", OSError)) as error:
        raise InputError(f"the compressed data is damaged: {error}", name) from None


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
