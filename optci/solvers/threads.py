"""The threads of one solve."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import NamedTuple

from optci.core.running.blas import single_threaded_blas
from optci.core.running.threads import ThreadPool
from optci.solvers.highs.programme import own_threads
from optci.solvers.run import Run


class Threads(NamedTuple):
    """One thread for each job anneals, and one more works out the lower bounds."""

    annealing: Executor
    bounds: Executor


@contextmanager
def threads_for(run: Run) -> Iterator[Threads]:
    """When the block ends, however it does, the work that is still under way is given up."""
    with single_threaded_blas(), own_threads(1) as bounds, ThreadPool(run.jobs) as annealing:
        try:
            yield Threads(annealing, bounds)
        finally:
            run.abandoned.set()
