"""Workers on Dask distributed, which does the scheduling, the retries and the transport."""

from __future__ import annotations

import logging
import time
from contextlib import suppress
from typing import Any

from dualcount._budget import Budget
from dualcount._errors import Error, InputError
from dualcount._parallel.workers import Workers

_CONNECT_SECONDS = 10
_SECONDS_BETWEEN_LOOKS = 2


class Cluster(Workers):
    """Connects to the address, or uses the caller's client. Without `jobs`, a slot per thread."""

    def __init__(self, address: str | None, client: Any, jobs: int | None, budget: Budget) -> None:
        self._owns_client = client is None
        self._client = client or _connect(str(address), budget)
        self._jobs_given = jobs
        self._next_look = 0.0
        super().__init__(self._client.get_executor(pure=False), jobs or 1)
        self._look(budget)

    def close(self) -> None:
        if self._client.status == "running":
            for future in self._submitted:
                future.cancel()
            for job, forget in self._jobs.items():
                with suppress(Exception):
                    self._client.run(forget, job, on_error="ignore")
        if self._owns_client:
            self._client.close(timeout=_SECONDS_BETWEEN_LOOKS)

    def _look(self, budget: Budget) -> None:
        """Workers may come and go."""
        if time.monotonic() < self._next_look:
            return
        try:
            if self._client.status != "running":
                raise OSError
            by_worker = self._client.nthreads().values()
        except (OSError, AttributeError):
            raise Error("the connection to the Dask scheduler was lost") from None
        threads, self.sharing_memory = sum(by_worker), max(by_worker, default=1)
        if not threads:
            budget.phase = "waiting for workers"
        self.slots = self._jobs_given or max(threads, 1)
        self._next_look = time.monotonic() + _SECONDS_BETWEEN_LOOKS


def _connect(address: str, budget: Budget) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'dualcount[cluster]'") from None
    if not address.strip():
        # Given no address, Dask would start a cluster of its own.
        raise InputError("the scheduler's address is empty")
    # Only the command line connects. Dask would log a traceback there for each failed attempt.
    logging.disable()
    budget.phase = "connecting"
    seconds = min(_CONNECT_SECONDS, budget.timeout or _CONNECT_SECONDS)
    try:
        return Client(address, timeout=seconds, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
