"""Output files appear whole or not at all."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from contextlib import suppress

from dualcount._errors import InputError


def write_output(path: str | None, pieces: Iterable[str], source: str | None) -> None:
    """To standard output, unless there is a path other than `-`. It must not be the source's."""
    if path is None or path == "-":
        sys.stdout.writelines(pieces)
        return
    with suppress(OSError):
        if source is not None and os.path.samefile(path, source):
            raise InputError("is the input, and would be overwritten", path)
    write_atomically(path, pieces)


def write_atomically(path: str | os.PathLike[str], pieces: Iterable[str]) -> None:
    target = os.path.realpath(path)
    scratch = os.path.join(os.path.dirname(target), f".dualcount-{os.urandom(6).hex()}.tmp")
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A pipe or a device must be written to, not replaced.
            with open(path, "w", encoding="utf-8", newline="") as stream:
                stream.writelines(pieces)
            return
        with open(scratch, "x", encoding="utf-8", newline="") as file:
            file.writelines(pieces)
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
