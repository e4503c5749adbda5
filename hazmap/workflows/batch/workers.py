"""Where the studies of a batch run: in local processes, or on a Dask cluster."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing, contextmanager
from multiprocessing import get_context
from typing import Any

from hazmap.errors import InputError
from hazmap.text import Text


class LocalWorkers:
    """Each process has a pool of its own. So one that dies takes no other work with it, and Windows, which allows 61
    processes a pool, allows any number of these."""

    def __init__(self, count: int) -> None:
        self._threads, self._mine = ThreadPoolExecutor(count), threading.local()
        self._pools: list[ProcessPoolExecutor] = []

    def submit(self, work: Callable[..., Any], *arguments: Any) -> Future[Any]:
        return self._threads.submit(self._run, work, arguments)

    def _run(self, work: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        for _ in range(2):
            if getattr(self._mine, "pool", None) is None:
                self._mine.pool = ProcessPoolExecutor(1, get_context("spawn"))
                self._pools.append(self._mine.pool)
            try:
                return self._mine.pool.submit(work, *arguments).result()
            except BrokenProcessPool:
                self._mine.pool = None
        raise InputError("its process died twice", "It may lack memory: run this study alone, or with fewer --workers.")

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)
        for pool in self._pools:
            pool.shutdown()


@contextmanager
def executor(scheduler: str | None, count: int) -> Iterator[Any]:
    """Something that has `submit`: the cluster of a scheduler, or else so many local processes."""
    if scheduler is None:
        with closing(LocalWorkers(count)) as workers:
            yield workers
        return
    try:
        from distributed import Client

        client = Client(scheduler, timeout=30)
    except ImportError:
        raise InputError("Dask is not installed", 'Install it with: pip install ".[cluster]"') from None
    except (OSError, ValueError) as error:
        raise InputError(
            Text("the scheduler does not answer ({error})", error=error), "Check its address.", place="--scheduler"
        ) from None
    with client:
        yield client.get_executor(pure=False)
