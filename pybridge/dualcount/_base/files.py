"""Output files appear whole or not at all, and a silent pipe holds up no limit."""

from __future__ import annotations

import os
import select
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import IO

from dualcount._base.errors import InputError

_COMPRESSIONS = {".gz": "gzip", ".xz": "lzma", ".bz2": "bz2"}
_STREAMS = {"/dev/stdout": 1, "/dev/fd/1": 1, "/dev/stderr": 2, "/dev/fd/2": 2}


def is_readable(descriptor: int, seconds: float) -> bool:
    """Waits at most that long. Unlike `select.select`, it takes descriptors above 1023."""
    poller = select.poll()
    poller.register(descriptor, select.POLLIN)
    return bool(poller.poll(1000 * seconds))


def write_output(path: str | None, pieces: Iterable[str], source: str | None) -> None:
    """To standard output, unless there is a path other than `-`. It must not be the source's."""
    if path is None or path == "-":
        sys.stdout.writelines(pieces)
        return
    refuse_overwriting(path, source)
    write_atomically(path, pieces, may_compress=True)


def refuse_overwriting(path: str, source: str | None) -> None:
    if source is None:
        return
    with suppress(OSError):
        read = os.stat(0 if source == "-" else source)
        if stat.S_ISREG(read.st_mode) and os.path.samestat(os.stat(os.path.realpath(path)), read):
            raise InputError("is the input, and would be overwritten", path)


@contextmanager
def scratch_beside(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """A nameless file on the disk that has to hold the output, since /tmp may be memory."""
    from tempfile import TemporaryFile

    is_device = os.path.exists(path) and not os.path.isfile(path)
    try:
        if os.path.isdir(path) or os.fspath(path).endswith(os.sep):
            raise InputError("cannot be written: it is a folder", os.fspath(path))
        with TemporaryFile(
            dir=None if is_device else os.path.dirname(os.path.realpath(path))
        ) as file:
            yield file
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", os.fspath(path)) from None


def write_atomically(
    path: str | os.PathLike[str], pieces: Iterable[str | bytes], may_compress: bool = False
) -> None:
    """`may_compress` lets the name's ending choose a compression."""
    module = _COMPRESSIONS.get(os.path.splitext(path)[1]) if may_compress else None
    target = os.path.realpath(path)
    scratch = os.path.join(os.path.dirname(target), f".dualcount-{os.urandom(6).hex()}.tmp")
    try:
        if os.fspath(path).endswith(os.sep):
            raise InputError("cannot be written: it names a folder", os.fspath(path))
        descriptor = _STREAMS.get(os.fspath(path))
        if descriptor or (os.path.exists(path) and not os.path.isfile(path)):
            # A pipe, a device or a redirection must be written to, not replaced.
            with open(os.dup(descriptor) if descriptor else path, "wb") as stream:
                _write(stream, pieces, module)
            return
        with open(scratch, "xb") as file:
            _write(file, pieces, module)
            file.flush()
            os.fsync(file.fileno())
        if os.path.exists(target):
            os.chmod(scratch, os.stat(target).st_mode)
        os.replace(scratch, target)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", os.fspath(path)) from None
    finally:
        with suppress(OSError):
            os.unlink(scratch)


def _write(file: IO[bytes], pieces: Iterable[str | bytes], module: str | None) -> None:
    with __import__(module).open(file, "wb") if module else nullcontext(file) as target:
        for piece in pieces:
            target.write(piece.encode() if isinstance(piece, str) else piece)
