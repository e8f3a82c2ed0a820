"""Workers as processes on this machine."""

from __future__ import annotations

import importlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent import futures
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from dualcount._base.budget import Budget
from dualcount._base.errors import Error
from dualcount._base.memory import resident_bytes
from dualcount._bridge import kill_child
from dualcount._workers.workers import Answer, Item, Workers

_DEATHS_IN_A_ROW = 5


class Processes(Workers):
    """A process for each slot, started on first use, and again if it dies."""

    def __init__(self, slots: int) -> None:
        super().__init__(None, slots)
        self._pools: dict[int, futures.ProcessPoolExecutor] = {}
        self._deaths = 0

    def wake(self, module: str) -> None:
        for slot in set(range(self.slots)).difference(self._pools):
            self.submit(slot, _load, module)

    def submit(self, slot: int, function: Callable[[Item], Answer], item: Item) -> Future[Answer]:
        if slot in self._pools:
            with suppress(futures.BrokenExecutor):
                return self._pools[slot].submit(function, item)
            self._pools[slot].shutdown()
        self._pools[slot] = futures.ProcessPoolExecutor(
            1, mp_context=multiprocessing.get_context("spawn"), initializer=_prepare_process
        )
        # The worker inherits the mask, so Ctrl-C cannot hit it while it is starting.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            return self._pools[slot].submit(function, item)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def result(self, future: Future[Answer]) -> Answer | None:
        if not isinstance(future.exception(), futures.BrokenExecutor):
            self._deaths = 0
            return super().result(future)
        self._deaths += 1
        if self._deaths > _DEATHS_IN_A_ROW * self.slots:
            raise Error(
                "the worker processes keep dying; a script that uses jobs must guard its call"
                ' by `if __name__ == "__main__"`'
            )
        return None

    def close(self) -> None:
        for process in self._processes():
            process.terminate()
        for pool in self._pools.values():
            pool.shutdown(cancel_futures=True)

    def _processes(self) -> list[Any]:
        # An executor has no public way to its processes before Python 3.14.
        return [one for pool in self._pools.values() for one in (pool._processes or {}).values()]

    def _look(self, budget: Budget) -> None:
        budget.reserve(sum(resident_bytes(process.pid) for process in self._processes()))


def _load(module: str) -> None:
    importlib.import_module(module)


def _prepare_process() -> None:
    def leave(*_: object) -> None:
        kill_child()  # a check of the matrix has a Prolog running
        os._exit(0)

    def follow_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        leave()

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, leave)
    threading.Thread(target=follow_parent, daemon=True).start()
