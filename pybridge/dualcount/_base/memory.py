"""What the system says about memory: how much a process holds, and how much more it may take."""

from __future__ import annotations

import os
import resource
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any

_PAGE = os.sysconf("SC_PAGE_SIZE")
_PROC = "/proc"
_CGROUP_LIMITS = {"cgroup2": ("memory.max", "memory.high"), "cgroup": ("memory.limit_in_bytes",)}
# macOS's PROC_PIDTASKINFO fills twelve words: the virtual size, the resident size, and others.
_TASK_INFO, _TASK_INFO_WORDS = 4, 12


def resident_bytes(process: int | None = None) -> int:
    """The memory a process holds now. Where the system tells no more: this one's peak, or 0."""
    return _sizes(process)[1]


def available_bytes() -> int:
    """What this process can still take, by the machine, its container or batch job, and ulimit."""
    virtual, resident, data = _sizes(None)
    rooms = [os.sysconf("SC_PHYS_PAGES") * _PAGE]
    rooms += [limit - resident for limit in _cgroup_limits()]
    kinds = {resource.RLIMIT_RSS: resident, resource.RLIMIT_DATA: data, resource.RLIMIT_AS: virtual}
    for kind, used in kinds.items():
        limit = resource.getrlimit(kind)[0]
        if limit != resource.RLIM_INFINITY:
            rooms.append(limit - used)
    return max(min(rooms), 0)


def _sizes(process: int | None) -> tuple[int, int, int]:
    """Virtual, resident and data."""
    with suppress(OSError), open(f"{_PROC}/{process or 'self'}/statm", "rb") as statm:
        pages = statm.read().split()
        return int(pages[0]) * _PAGE, int(pages[1]) * _PAGE, int(pages[5]) * _PAGE
    if sys.platform == "darwin":
        import ctypes

        info = (ctypes.c_uint64 * _TASK_INFO_WORDS)()
        arguments = process or os.getpid(), _TASK_INFO, ctypes.c_uint64(0)
        if _libproc().proc_pidinfo(*arguments, info, ctypes.sizeof(info)) > 0:
            # Its virtual size counts hundreds of gigabytes that every process shares.
            return info[1], info[1], info[1]
    peak = 0 if process else resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak *= 1 if sys.platform == "darwin" else 1024
    return peak, peak, peak


@cache
def _libproc() -> Any:
    import ctypes

    return ctypes.CDLL("/usr/lib/libproc.dylib")


@cache
def _cgroup_limits() -> list[int]:
    limits = []
    with suppress(OSError, ValueError):
        for folder, kind in _cgroup_folders():
            for name in _CGROUP_LIMITS[kind]:
                # A missing file, or the word max, is no limit.
                with suppress(OSError, ValueError), open(os.path.join(folder, name)) as file:
                    limits.append(int(file.read()))
    return limits


def _cgroup_folders() -> Iterator[tuple[str, str]]:
    """This process's group and all above it: SLURM limits the job, and runs a step below that."""
    groups = {}
    with open(f"{_PROC}/self/cgroup") as file:
        for line in file:
            _, controllers, group = line.rstrip("\n").split(":", 2)
            if not controllers or "memory" in controllers.split(","):
                groups["cgroup" if controllers else "cgroup2"] = group
    with open(f"{_PROC}/self/mountinfo") as file:
        mounts = [line.split() for line in file if " - cgroup" in line]
    for mount in mounts:
        root, top, kind = mount[3], mount[4], mount[mount.index("-") + 1]
        if kind in groups and (kind == "cgroup2" or "memory" in mount[-1].split(",")):
            steps = os.path.relpath(groups[kind], root).split("/")
            steps = [] if steps[0] in (".", "..") else steps
            for depth in range(len(steps) + 1):
                yield os.path.join(top, *steps[:depth]), kind
