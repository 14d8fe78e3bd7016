"""Runs numbered draws on local threads or on the user's executor."""

import math
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, suppress
from itertools import pairwise
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from agony_rs import _core
from agony_rs._contests.call_options import whole_number
from agony_rs._progress import Report, progress_bar

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Outcome = TypeVar("Outcome")
Job = Callable[[range, Report | None], Iterator[Outcome]]
"""Yields the outcome of each draw in the range, passing the second argument to every solve.

It must pickle, and it holds the edges: an executor gets one copy for each batch of draws.
"""

_BATCHES_A_WORKER = 2
"""With two each, a worker that ends early can take another's."""
_FEWEST_DRAWS_A_BATCH = 4
"""Each batch carries the edges, and to send those may take as long as a solve."""
_WORKERS_IF_UNKNOWN = 4
_POLL = 0.1
"""Seconds between two looks at the progress, and for Ctrl-C."""


def randomness(seed: int, draw: int) -> "np.random.Generator":
    """A stream for one draw, apart from that of any other, and from `default_rng(seed)`."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(draw,)))


class Draws:
    """The seed of a call's draws and where they run, checked before any work is done."""

    def __init__(self, seed: Any, executor: "Executor | None", progress: bool | None) -> None:
        if executor is not None:
            _check_executor(executor)
        self.seed = whole_number("seed", seed, 0)
        self._executor, self._progress = executor, progress

    def progress_bar(self, title: str) -> AbstractContextManager[Report | None]:
        """The bar for a solve of the same call that is no draw."""
        return progress_bar(self._progress, title)

    def run(
        self, job: Job[Outcome], count: int, title: str, *, series: int | None = None
    ) -> list[Outcome]:
        """The outcomes of the draws from 0 up to `count`, in that order.

        `series` is the number of equally long runs that they form, in which each draw goes on from
        the one before. Threads then cut those runs as seldom as they can.
        """
        if count == 1 and self._executor is None:  # The solver then has all threads for itself.
            with self.progress_bar(title) as report:
                return list(job(range(1), report))
        with progress_bar(self._progress, title, "solves") as report:
            if self._executor is None:
                return _on_threads(job, count, series, report)
            return _on_executor(job, count, report, self._executor)


def _check_executor(executor: Any) -> None:
    from concurrent.futures import Executor

    if not isinstance(executor, Executor):
        hint = " Pass client.get_executor()." if hasattr(executor, "get_executor") else ""
        kind = type(executor).__name__
        raise TypeError(f"executor must be a concurrent.futures.Executor, not a {kind}.{hint}")


def _on_threads(
    job: Job[Outcome], count: int, series: int | None, report: Report | None
) -> list[Outcome]:
    from concurrent.futures import CancelledError, ThreadPoolExecutor

    outcomes: dict[int, Outcome] = {}
    stopped = threading.Event()

    def check(*_progress: int) -> None:
        # Only the main thread sees Ctrl-C; a solve on any other stops when this raises.
        if stopped.is_set():
            raise CancelledError

    def work(draws: range) -> None:
        for draw, outcome in zip(draws, job(draws, check), strict=True):
            outcomes[draw] = outcome
            check()

    threads = _threads()
    most = 8 * threads
    if series is not None:
        most = series * min(threads, 1 + math.ceil(threads / series))
    with ThreadPoolExecutor(threads, initializer=_core.set_cores_busy, initargs=(True,)) as pool:
        try:
            # Threads share the edges, so batches can be small enough to end together.
            futures = [pool.submit(work, draws) for draws in _batches(count, most)]
            _wait(futures, lambda: report and report(len(outcomes), count))
        finally:
            stopped.set()
            pool.shutdown(cancel_futures=True)
    return [outcomes[draw] for draw in range(count)]


def _on_executor(
    job: Job[Outcome], count: int, report: Report | None, executor: "Executor"
) -> list[Outcome]:
    most = min(_BATCHES_A_WORKER * _workers(executor), max(count // _FEWEST_DRAWS_A_BATCH, 1))
    sizes: dict[Future[list[Outcome]], int] = {}
    try:
        for draws in _batches(count, most):
            sizes[executor.submit(_run_batch, job, draws)] = len(draws)
        _wait(
            list(sizes),
            lambda: report and report(sum(sizes[f] for f in sizes if f.done()), count),
        )
        return [outcome for future in sizes for outcome in future.result()]
    finally:
        for future in sizes:
            future.cancel()


def _run_batch(job: Job[Outcome], draws: range) -> list[Outcome]:
    _core.set_cores_busy(True)
    try:
        return list(job(draws, None))
    finally:
        _core.set_cores_busy(False)


def _batches(count: int, most: int) -> list[range]:
    batches = min(count, most)
    return [range(*ends) for ends in pairwise(count * i // batches for i in range(batches + 1))]


def _wait(futures: "list[Future[Any]]", poll: Callable[[], object]) -> None:
    """Returns when all are done, or raises the first failure."""
    from concurrent.futures import FIRST_EXCEPTION, wait

    pending = set(futures)
    while pending:
        poll()
        wait(pending, _POLL, FIRST_EXCEPTION)
        # `wait` overlooks a future that a closing executor has cancelled.
        for future in [future for future in pending if future.done()]:
            future.result()
            pending.remove(future)


def _threads() -> int:
    """As many as the solver's own pool would have."""
    with suppress(ValueError):
        if (asked := int(os.environ.get("RAYON_NUM_THREADS", ""))) > 0:
            return asked
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _workers(executor: Any) -> int:
    """How many tasks it runs at once. `Executor` has no way to ask, so this is a best effort."""
    if isinstance(workers := getattr(executor, "_max_workers", None), int):
        return workers
    with suppress(AttributeError):  # Dask's executor.
        return sum(executor._client.nthreads().values()) or _WORKERS_IF_UNKNOWN
    return _WORKERS_IF_UNKNOWN
