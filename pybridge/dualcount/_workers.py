"""Where tasks run: processes on this machine, a Dask cluster, or the caller's executor."""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent import futures
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from dualcount._bridge import kill_child
from dualcount._budget import Budget, resident_bytes
from dualcount._errors import Error, InputError

Item = TypeVar("Item")
Answer = TypeVar("Answer")
_SECONDS_BETWEEN_POLLS = 0.05
_DEATHS_IN_A_ROW = 5


class Workers:
    """Tasks go to numbered slots. With the caller's executor a slot only limits their number."""

    def __init__(self, executor: Executor | None, slots: int) -> None:
        self.slots = slots
        self.sharing_memory = slots  # this many divide the memory limit between them
        self._executor = executor
        self._jobs: dict[str, Callable[[str], None]] = {}
        self._submitted: set[Future[Any]] = set()

    def enrol(self, job: str, forget: Callable[[str], None]) -> None:
        """`forget` frees what a worker keeps for the job."""
        self._jobs[job] = forget

    def slots_of(self, job: str) -> Sequence[int]:
        """Rival jobs race on slots of their own, as far as those go."""
        index = list(self._jobs).index(job)
        return range(index, self.slots, len(self._jobs)) or [index % self.slots]

    def submit(self, slot: int, function: Callable[[Item], Answer], item: Item) -> Future[Answer]:
        assert self._executor is not None
        try:
            future = self._executor.submit(function, item)
        except Exception as error:
            raise _failure(error) from error
        self._submitted.add(future)
        return future

    def wait(self, running: Collection[Future[Answer]], budget: Budget) -> set[Future[Answer]]:
        """Some that are done."""
        while True:
            budget.poll()
            self._look(budget)
            futures.wait(running, _SECONDS_BETWEEN_POLLS, futures.FIRST_COMPLETED)
            if done := {future for future in running if future.done()}:
                return done

    def result(self, future: Future[Answer]) -> Answer | None:
        """None if the task was lost, and has to be submitted again."""
        self._submitted.discard(future)
        try:
            return future.result()
        except (Error, MemoryError):
            raise
        except (Exception, futures.CancelledError) as error:
            raise _failure(error) from error

    def each(
        self, function: Callable[[Item], Answer], items: Sequence[Item], budget: Budget
    ) -> Iterator[Answer]:
        """The function's answers, which are not None, as they come."""
        waiting = list(reversed(items))
        free = list(range(self.slots))
        running: dict[Future[Answer], tuple[int, Item]] = {}
        while waiting or running:
            while waiting and free:
                slot, item = free.pop(), waiting.pop()
                running[self.submit(slot, function, item)] = slot, item
            for future in self.wait(running, budget):
                slot, item = running.pop(future)
                free.append(slot)
                answer = self.result(future)
                if answer is None:
                    waiting.append(item)
                else:
                    yield answer

    def close(self) -> None:
        for future in self._submitted:
            future.cancel()
        for job, forget in self._jobs.items():
            with suppress(Error):
                for slot in range(self.slots):
                    self.submit(slot, forget, job)

    def _look(self, budget: Budget) -> None:
        """Called while waiting, to notice what no future tells."""


class _Processes(Workers):
    """A process for each slot, started on first use, and again if it dies."""

    def __init__(self, slots: int) -> None:
        super().__init__(None, slots)
        self._pools: dict[int, Any] = {}
        self._deaths = 0

    def submit(self, slot: int, function: Callable[[Item], Answer], item: Item) -> Future[Answer]:
        import multiprocessing

        if slot in self._pools:
            with suppress(futures.BrokenExecutor):
                future: Future[Answer] = self._pools[slot].submit(function, item)
                return future
            self._pools[slot].shutdown()
        context = multiprocessing.get_context("spawn")
        self._pools[slot] = futures.ProcessPoolExecutor(1, context, _prepare_process)
        # The worker inherits the mask, so Ctrl-C cannot hit it while it is starting.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            future = self._pools[slot].submit(function, item)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        return future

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


def _prepare_process() -> None:
    import multiprocessing

    def leave(*_: object) -> None:
        kill_child()
        os._exit(0)

    def follow_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        leave()

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, leave)
    threading.Thread(target=follow_parent, daemon=True).start()


def _failure(error: BaseException) -> Error:
    return Error(f"a worker failed: {type(error).__name__}: {error}")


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
        from dualcount._cluster import Cluster

        workers = Cluster(scheduler, executor, jobs, budget)
    elif isinstance(executor, Executor):
        workers = Workers(executor, jobs or getattr(executor, "_max_workers", os.cpu_count() or 1))
    elif executor is not None:
        raise InputError(f"expected an Executor or a Dask client, not {type(executor).__name__}")
    elif jobs is not None and jobs > 1:
        workers = _Processes(jobs)
    else:
        yield None
        return
    try:
        yield workers
    finally:
        workers.close()
