"""Runs many small jobs on any executor, and survives the loss of a worker."""

import contextlib
import queue
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ThreadPoolExecutor
from typing import Any, Generic, TypeVar

from .._arguments.checks import must_be
from .progress import Progress
from .settings import with_settings

_Job = TypeVar("_Job")
_Result = TypeVar("_Result")

_SECONDS_BETWEEN_LOOKS = 0.5


@contextlib.contextmanager
def running(executor: Any, default_threads: int) -> Iterator[Executor]:
    if executor is None:
        with ThreadPoolExecutor(default_threads) as threads:
            yield threads
    elif hasattr(executor, "get_executor"):
        yield executor.get_executor()
    elif hasattr(executor, "submit") and not isinstance(executor, type):
        yield executor
    else:
        raise TypeError(must_be("executor", "a concurrent.futures.Executor", executor))


class Batches(Generic[_Job, _Result]):
    """After `run`, each job's index is in `results` or in `lost`.

    `breakdown` is what stopped the executor, if it can do no more.
    """

    def __init__(
        self,
        solve: Callable[[list[_Job]], list[_Result]],
        jobs: list[_Job],
        executor: Executor,
        bar: Progress,
    ) -> None:
        self._solve = with_settings(solve)
        self._jobs, self._executor, self._bar = jobs, executor, bar
        self.results: dict[int, _Result] = {}
        self.lost: dict[int, BaseException] = {}
        self.breakdown: BaseException | None = None

    def run(self) -> None:
        """A lost job is retried alone, so that it cannot take other jobs down with it."""
        indices, size = range(len(self._jobs)), min(len(self._jobs) // 256 + 1, 64)
        refusal = self._attempt([indices[start : start + size] for start in indices[::size]])
        if self.lost and self.results:
            refusal = self._attempt([[index] for index in sorted(self.lost)])
        fatal = (
            error
            for error in self.lost.values()
            if not self.results or isinstance(error, BrokenExecutor | CancelledError)
        )
        self.breakdown = next(fatal, refusal)

    def _attempt(self, batches: Sequence[Sequence[int]]) -> BaseException | None:
        """Returns the error with which the executor refused more jobs, if it did."""
        pending: dict[Future[list[_Result]], Sequence[int]] = {}
        # `as_completed` never hears of a future that a closing executor cancels. A callback does.
        finished: queue.SimpleQueue[Future[list[_Result]]] = queue.SimpleQueue()
        refusal: BaseException | None = None
        try:
            for batch in batches:
                if not refusal:
                    try:
                        future = self._executor.submit(self._solve, [self._jobs[i] for i in batch])
                    except Exception as error:
                        refusal = error
                if refusal:
                    self._lose(batch, refusal)
                else:
                    pending[future] = batch
                    future.add_done_callback(finished.put)
            while pending and (done := self._next_of(finished)):
                self._collect(done, pending.pop(done))
        finally:
            for future, batch in pending.items():
                future.cancel()
                self._lose(batch, BrokenExecutor("the executor was closed"))
        return refusal

    def _next_of(self, finished: "queue.SimpleQueue[Future[Any]]") -> "Future[Any] | None":
        """None once a Dask client has closed, which leaves its futures open for ever."""
        while True:
            with contextlib.suppress(queue.Empty):
                return finished.get(timeout=_SECONDS_BETWEEN_LOOKS)
            if getattr(getattr(self._executor, "_client", None), "status", "") == "closed":
                return None

    def _collect(self, future: "Future[list[_Result]]", batch: Sequence[int]) -> None:
        if future.cancelled():
            return self._lose(batch, CancelledError("the executor was closed"))
        if error := future.exception():
            return self._lose(batch, error)
        self.results.update(zip(batch, future.result(), strict=True))
        for index in batch:
            self.lost.pop(index, None)
        self._bar.advance(len(batch))

    def _lose(self, batch: Sequence[int], error: BaseException) -> None:
        for index in batch:
            self.lost.setdefault(index, error)
