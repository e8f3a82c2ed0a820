"""Opens the workers that a caller asks for."""

from __future__ import annotations

import multiprocessing
import os
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from dualcount._base.budget import Budget
from dualcount._base.errors import InputError
from dualcount._workers.cluster import Cluster
from dualcount._workers.workers import Workers


@contextmanager
def open_workers(
    budget: Budget, jobs: int | None, scheduler: str | None = None, executor: Any = None
) -> Iterator[Workers | None]:
    """None if all work stays in this process. `executor` may also be a Dask client."""
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise InputError(f"jobs must be a positive number, not {jobs!r}")
    if scheduler is not None and executor is not None:
        raise InputError("give either a scheduler or an executor")
    workers: Workers
    if scheduler is not None or hasattr(executor, "get_executor"):
        workers = Cluster(scheduler, executor, jobs, budget)
    elif isinstance(executor, Executor):
        size: int = getattr(executor, "_max_workers", 0) or os.cpu_count() or 1
        workers = Workers(executor, jobs or size)
    elif executor is not None:
        raise InputError(f"expected an Executor or a Dask client, not {type(executor).__name__}")
    elif jobs is not None and jobs > 1 and _may_have_children():
        from dualcount._workers.processes import Processes

        workers = Processes(jobs)
    else:
        yield None
        return
    try:
        yield workers
    finally:
        workers.close()


def _may_have_children() -> bool:
    if not multiprocessing.current_process().daemon:
        return True
    cause = "a daemonic process, such as a worker of multiprocessing.Pool, cannot start workers"
    warnings.warn(f"{cause}; this call uses one core", RuntimeWarning, stacklevel=2)
    return False
