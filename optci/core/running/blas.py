"""Keep BLAS to one thread while optci computes: its small products are slower on several."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from optci.core.running.threads import ThreadPool


class _SharedLimit:
    """The limit of the whole process, set and lifted on one thread of its own.

    Since version 3.8, threadpoolctl obeys only the thread that set a limit, for as long as that
    thread lives, and silently ignores the others. Callers come and go in any order, so none of
    them can be that thread.
    """

    def __init__(self) -> None:
        from threadpoolctl import ThreadpoolController

        self.libraries = ThreadpoolController().select(user_api="blas")
        self.users = 0
        self._keeper = ThreadPool(1)
        self._limit = self._keeper.submit(self.libraries.limit, limits=1).result()

    def lift(self) -> None:
        with self._keeper:
            self._keeper.submit(self._limit.restore_original_limits).result()


_LOCK = threading.Lock()
_shared: _SharedLimit | None = None


@contextmanager
def single_threaded_blas() -> Iterator[None]:
    """The last caller to leave restores the host's setting."""
    global _shared
    with _LOCK:
        shared = _shared = _shared or _SharedLimit()
        shared.users += 1
    try:
        # A BLAS built on OpenMP has a limit for each thread.
        with shared.libraries.limit(limits=1):
            yield
    finally:
        with _LOCK:
            shared.users -= 1
            if shared.users == 0:
                _shared = None
                shared.lift()
