"""Where jobs run: on this machine, or on a Dask cluster. Both use supervisors."""

from __future__ import annotations

import functools
import queue
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Protocol, TypeVar

from strsolve.evaluation.records import BenchError
from strsolve.evaluation.supervisor import Supervisors

A = TypeVar("A")
T = TypeVar("T")


class Executor(Protocol):
    def map(self, function: Callable[[A], T], arguments: Iterable[A]) -> Iterator[T]:
        """Call `function` in supervisors, yielding each value once, as it is ready."""

    def close(self) -> None: ...


class LocalExecutor:
    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._supervisors = Supervisors()
        self._threads = ThreadPoolExecutor(jobs)

    def map(self, function: Callable[[A], T], arguments: Iterable[A]) -> Iterator[T]:
        submit = functools.partial(self._threads.submit, self._supervisors.call, function)
        return _as_completed(submit, arguments, lambda: self._jobs)

    def close(self) -> None:
        self._supervisors.close()
        self._threads.shutdown(cancel_futures=True)


class ClusterExecutor:
    """Dask runs a lost worker's jobs again elsewhere; each future still yields one value."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise BenchError("--scheduler needs Dask: install strsolve's extra 'cluster'") from None
        try:
            self._client: Any = Client(address, set_as_default=False)  # type: ignore[no-untyped-call]
        except (OSError, ValueError) as error:
            raise BenchError(f"cannot reach the scheduler at {address}: {error}") from None

    def map(self, function: Callable[[A], T], arguments: Iterable[A]) -> Iterator[T]:
        from concurrent.futures import CancelledError

        from distributed import KilledWorker

        def submit(argument: A) -> Any:
            # Wrapped, so that Dask does not search the argument for tasks.
            call = functools.partial(_call_on_worker, function, argument)
            return self._client.submit(call, pure=False)

        try:
            yield from _as_completed(submit, arguments, self._window)
        except (KilledWorker, CancelledError, OSError) as error:
            raise BenchError(f"the cluster lost a job ({error}); run again to resume") from None

    def close(self) -> None:
        self._client.close()

    def _window(self) -> int:
        """Enough jobs to keep every thread busy, without sending all files at once."""
        return max(2, 2 * sum(self._client.nthreads().values()))


def _as_completed(
    submit: Callable[[A], Any], arguments: Iterable[A], window: Callable[[], int]
) -> Iterator[Any]:
    """Keep `window()` futures going. A value is handed over before the next job starts."""
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    running: set[Any] = set()  # Dask cancels a future that nothing refers to.

    def next_value() -> Any:
        future = finished.get()
        running.remove(future)
        return future.result()

    for argument in arguments:
        future = submit(argument)
        running.add(future)
        future.add_done_callback(finished.put)
        while not finished.empty() or len(running) >= window():
            yield next_value()
    while running:
        yield next_value()


@functools.cache
def _worker_supervisors() -> Supervisors:
    """They last as long as the worker, and end by themselves when it does."""
    return Supervisors()


def _call_on_worker(function: Callable[[A], T], argument: A) -> T:
    return _worker_supervisors().call(function, argument)
