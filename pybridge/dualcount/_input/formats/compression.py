"""Unpacks gzip, xz, lzma and bzip2 to the last byte, and names the containers that it does not."""

from __future__ import annotations

import io
from collections.abc import Iterator
from itertools import accumulate
from typing import IO, Any

from dualcount._base.budget import Budget
from dualcount._base.errors import InputError

SIZE_LIMIT = 4 * 2**30
_INPUT_CHUNK = 2**16
_OUTPUT_CHUNK = 2**20
# Past this size, and this ratio to the compressed size, output is measured before more is kept.
_SUSPECT_SIZE = 2**25
_SUSPECT_RATIO = 16
# No formula is both this large and this repetitive, and measuring on would take many seconds.
_BOMB_SIZE = 2**28
_BOMB_RATIO = 500
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "xz", b"\x5d\0\0": "lzma", b"BZh": "bzip2"}
# By the first bytes: what it is, and the command that unpacks it to a pipe.
_CONTAINERS = {
    b"PK\x03\x04": ("a zip archive", "unzip -p"),
    b"7z\xbc\xaf\x27\x1c": ("a 7z archive", "7z e -so"),
    b"Rar!\x1a\x07": ("a RAR archive", "unrar p -inul"),
    b"\x28\xb5\x2f\xfd": ("compressed with zstd", "zstd -dc"),
    b"\x50\x2a\x4d\x18": ("compressed with zstd", "zstd -dc"),
    b"\x04\x22\x4d\x18": ("compressed with lz4", "lz4 -dc"),
    b"LZIP\x01": ("compressed with lzip", "lzip -dc"),
    b"\x1f\x9d": ("compressed with compress", "gzip -dc"),
}


def unpacked(data: bytes, name: str, budget: Budget) -> bytes:
    compression = _compression_of(data)
    if compression is not None:
        data = _decompress(data, compression, name, budget)
        if _compression_of(data) is not None:
            raise InputError("is compressed twice; unpack it once", name)
    container = next((kind for start, kind in _CONTAINERS.items() if data.startswith(start)), None)
    if data[257:263] == b"ustar\0" or data[257:265] == b"ustar  \0":
        container = "a tar archive", "tar -xOf"
    if container is not None:
        advice = f"unpack it, as in `{container[1]} FILE | dualcount count -`"
        raise InputError(f"is {container[0]}; {advice}", name)
    return data


def streamed(file: IO[bytes], name: str, budget: Budget) -> Iterator[bytes]:
    """The content of a file that can seek, in chunks. It may be larger than the memory."""
    data = _FileBytes(file)
    if compression := _compression_of(data[:512]):
        return _chunks(data, compression, name, budget)
    unpacked(data[:512], name, budget)
    return (data[start : start + _OUTPUT_CHUNK] for start in range(0, len(data), _OUTPUT_CHUNK))


class _FileBytes:
    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._size = file.seek(0, io.SEEK_END)

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, span: slice) -> bytes:
        self._file.seek(span.start or 0)
        return self._file.read(span.stop - (span.start or 0))


def refuse_size(size: int, name: str) -> None:
    if size > SIZE_LIMIT:
        raise InputError(f"holds more than the limit of {SIZE_LIMIT / 2**30:g} GiB", name)


def refuse_binary(head: bytes, name: str) -> None:
    if head.startswith((bytes(8), b"%PDF-", b"\x89PNG", b"\x7fELF")):
        raise InputError("is binary data, in no format that dualcount reads", name, 1)


def _compression_of(data: bytes) -> str | None:
    found = next((kind for start, kind in _COMPRESSIONS.items() if data.startswith(start)), None)
    if data[5:14] == b"\xff" * 8 + b"\0":  # lzma with any settings, and of a size not stated
        return "lzma"
    is_formula = found == "bzip2" and data[4:6] not in (b"1A", b"\x17r")  # a name such as BZh
    return None if is_formula else found


def _decompress(data: bytes, compression: str, name: str, budget: Budget) -> bytes:
    content = io.BytesIO()
    measured = False
    for chunk in _chunks(data, compression, name, budget):
        if not content.tell():
            refuse_binary(chunk, name)
        content.write(chunk)
        refuse_size(content.tell(), name)
        if not measured and content.tell() > max(_SUSPECT_SIZE, _SUSPECT_RATIO * len(data)):
            measured = True
            for size in accumulate(map(len, _chunks(data, compression, name, budget))):
                refuse_size(size, name)
    return content.getvalue()


def _chunks(
    data: bytes | _FileBytes, compression: str, name: str, budget: Budget
) -> Iterator[bytes]:
    """Of every stream. Python's own files stop in silence at padding, or at a damaged later one."""
    position = size = 0
    while position < len(data):
        stream, damage = _new_stream(compression)
        chunk = b""
        while not stream.eof:
            budget.poll()
            pending = getattr(stream, "unconsumed_tail", b"")
            if not pending and getattr(stream, "needs_input", len(chunk) < _OUTPUT_CHUNK):
                if position >= len(data):
                    cause = "the compressed data ends early: the file looks truncated"
                    raise InputError(cause, name)
                pending = data[position : position + _INPUT_CHUNK]
                position += len(pending)
            try:
                chunk = stream.decompress(pending, _OUTPUT_CHUNK)
            except damage as error:
                raise InputError(f"the compressed data is damaged: {error}", name) from None
            size += len(chunk)
            if size > max(_BOMB_SIZE, _BOMB_RATIO * position):
                cause = f"expands by more than the limit of {_BOMB_RATIO} to 1; unpack it first"
                raise InputError(cause, name)
            yield chunk
        position = _after_padding(data, position - len(stream.unused_data))


def _after_padding(data: bytes | _FileBytes, position: int) -> int:
    while data[position : position + 1] == b"\0":
        piece = data[position : position + _INPUT_CHUNK]
        position += len(piece) - len(piece.lstrip(b"\0"))
    return position


def _new_stream(compression: str) -> tuple[Any, type[Exception]]:
    """A decompressor, and what it raises for damaged data."""
    if compression == "gzip":
        import zlib

        return zlib.decompressobj(16 + zlib.MAX_WBITS), zlib.error
    if compression == "bzip2":
        import bz2

        return bz2.BZ2Decompressor(), OSError
    import lzma

    format = lzma.FORMAT_XZ if compression == "xz" else lzma.FORMAT_ALONE
    return lzma.LZMADecompressor(format), lzma.LZMAError
