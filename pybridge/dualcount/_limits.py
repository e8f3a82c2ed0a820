"""Reads the limits that callers give."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from dualcount._budget import Budget
from dualcount._errors import InputError, LimitReached

_SIZE = re.compile(r"([0-9]{1,15}(?:\.[0-9]+)?)\s*(?:([KMGT])I?)?B?", re.I)


@contextmanager
def limited(
    timeout: float | None = None,
    memory: int | str | None = None,
    observer: Callable[[Budget], None] | None = None,
    whole_process: bool = False,
) -> Iterator[Budget]:
    """A budget for the block, in which a failed allocation is a limit like any other."""
    if timeout is not None and not (isinstance(timeout, int | float) and timeout > 0):
        raise InputError(f"the timeout must be a positive number of seconds, not {timeout!r}")
    try:
        size = None if memory is None else _parse_size(memory)
        yield Budget(timeout, size, observer, whole_process)
    except MemoryError:
        raise LimitReached("the machine ran out of memory") from None


def _parse_size(memory: int | str) -> int:
    match = _SIZE.fullmatch(str(memory).strip())
    size = int(float(match[1]) * 1024 ** " KMGT".index((match[2] or " ").upper())) if match else 0
    if size < 2**20:
        raise InputError(f"the memory limit must be a size such as 500M or 4G, not {memory!r}")
    return size
