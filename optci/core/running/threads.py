"""A pool of threads that works for as long as Python does.

The standard library's pool refuses all work once the main thread has ended, although other threads
may run on for hours.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import partial
from queue import SimpleQueue
from typing import Any, TypeVar

Result = TypeVar("Result")


class ThreadPool(Executor):
    """Up to `size` threads, which start as work arrives and each call `prepare` first.

    One caller owns a pool, and must shut it down.
    """

    def __init__(self, size: int, prepare: Callable[[], None] | None = None) -> None:
        self._size, self._prepare = size, prepare
        self._threads: list[threading.Thread] = []
        self._waiting: SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = SimpleQueue()
        self._cancelled = False

    def submit(
        self, function: Callable[..., Result], /, *arguments: Any, **keywords: Any
    ) -> Future[Result]:
        """Queue a call."""
        if len(self._threads) < self._size:
            # As a daemon, an idle thread cannot keep the process alive.
            thread = threading.Thread(target=self._serve, name="optci", daemon=True)
            thread.start()
            self._threads.append(thread)
        future: Future[Result] = Future()
        self._waiting.put((future, partial(function, *arguments, **keywords)))
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """End the threads, after the waiting calls unless those are cancelled."""
        self._cancelled = cancel_futures
        for _ in self._threads:
            self._waiting.put(None)
        if wait:
            for thread in self._threads:
                thread.join()

    def __exit__(self, *error: object) -> None:
        """Whoever leaves the block, by an error or by Ctrl-C, has no use for the waiting calls."""
        self.shutdown(cancel_futures=True)

    def _serve(self) -> None:
        if self._prepare is not None:
            self._prepare()
        for future, call in iter(self._waiting.get, None):
            if self._cancelled:
                future.cancel()
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(call())
                except BaseException as error:
                    future.set_exception(error)
