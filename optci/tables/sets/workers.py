"""Run many independent cases in local processes.

The standard library's pool will not do: it cannot stop a case that has started, one death fails
every case, and it refuses work once the main thread has ended.
"""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from typing import Any, NamedTuple, TypeVar

from optci.core.checks import SolverError
from optci.core.running.progress import Progress

Case = TypeVar("Case")
Result = TypeVar("Result")

SECONDS_BETWEEN_REPORTS = 0.2


def run_locally(
    work: Callable[[Case, Progress], Result],
    cases: Sequence[Case],
    jobs: int,
    report: Callable[[Case, str, float], None],
) -> Iterator[tuple[Case, Result | BaseException]]:
    """Yield each case with its result or its error, as they finish.

    The progress of each case reaches `report`. A worker that dies takes only its own case with it.
    """
    waiting = list(reversed(cases))
    workers: list[_Worker] = []
    running: dict[_Worker, Case] = {}
    try:
        while waiting or running:
            while waiting and len(running) < jobs:
                worker = next((one for one in workers if one.alive and one not in running), None)
                if worker is None:
                    worker = _Worker(work)
                    workers.append(worker)
                running[worker] = waiting.pop()
                worker.send(running[worker])
            ready = wait([worker.pipe for worker in running])
            for worker in [one for one in running if one.pipe in ready]:
                message = worker.receive()
                if isinstance(message, _Report):
                    report(running[worker], *message)
                else:
                    yield running.pop(worker), message
    finally:
        for worker in workers:
            worker.stop()


class _Report(NamedTuple):
    """The progress of a case. Any other message from a worker is the end of its case."""

    stage: str
    fraction: float


class _Reporter:
    """Sends the start of every stage, and after that only a few reports a second."""

    def __init__(self, pipe: Connection) -> None:
        self._pipe, self._stage, self._sent_at = pipe, "", 0.0

    def __call__(self, stage: str, fraction: float) -> None:
        if stage != self._stage or time.monotonic() - self._sent_at > SECONDS_BETWEEN_REPORTS:
            self._stage, self._sent_at = stage, time.monotonic()
            self._pipe.send(_Report(stage, fraction))


class _Worker:
    """A process that works on one case after another."""

    def __init__(self, work: Callable[..., Any]) -> None:
        # A process forked after HiGHS has run can hang in it.
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(work, far_end), daemon=True)
        with far_end, _ctrl_c_held_back():
            self._process.start()

    @property
    def alive(self) -> bool:
        return self._process.is_alive()

    def send(self, case: object) -> None:
        with suppress(OSError):  # If the process has died, `receive` says so.
            self.pipe.send(case)

    def receive(self) -> Any:
        try:
            return self.pipe.recv()
        except (EOFError, OSError):
            self.stop()
            return SolverError(f"a worker process ended with status {self._process.exitcode}")

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """A process that starts in this block cannot be interrupted while it is still importing."""
    if not hasattr(signal, "pthread_sigmask"):  # Windows
        yield
        return
    resource_tracker.ensure_running()  # Its own start would lift the mask.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(work: Callable[..., Any], pipe: Connection) -> None:
    """The life of a worker, which leaves Ctrl-C to its parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if "fork" in multiprocessing.get_all_start_methods():
        # Pyomo and Numba make locks as they load. Under any other start method those are named
        # semaphores, which Python reports as leaked once the worker is killed. Nothing is forked.
        multiprocessing.set_start_method("fork", force=True)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):  # The parent has gone.
        while True:
            case = pipe.recv()
            try:
                result = work(case, _Reporter(pipe))
            except Exception as error:
                result = error
            pipe.send(result)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
