"""How long computations report progress without printing anything themselves."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

Progress: TypeAlias = Callable[[str, float], None]
"""Called with the name of the current stage and the fraction of that stage that is done."""

QUIET_SECONDS, REDRAW_SECONDS = 0.5, 0.15

being_compiled: set[object] = set()
"""The loops that are being compiled. The first run after an install waits for them."""


def silent(stage: str, fraction: float) -> None:
    """Report nothing."""


@contextmanager
def progress_bar(shown: bool) -> Iterator[Progress]:
    """A bar on standard error that appears once the work has taken half a second."""
    if not shown:
        yield silent
        return
    latest, ended, stream = ("working", 0.0), threading.Event(), sys.stderr

    def report(stage: str, fraction: float) -> None:
        nonlocal latest
        latest = stage, min(fraction, 1.0)

    def draw() -> None:
        """Runs beside the work, so that the clock moves during a long step too."""
        if ended.wait(QUIET_SECONDS):
            return
        from tqdm import tqdm

        # A tenth of a percent shows within seconds, even in work that takes half an hour.
        layout = "{desc:<20} {percentage:5.1f}% |{bar}| {elapsed}"
        with tqdm(total=1.0, bar_format=layout, leave=False, file=stream) as bar:
            while not ended.wait(REDRAW_SECONDS):
                stage, bar.n = latest
                bar.desc = "compiling, once only" if being_compiled else stage
                bar.refresh()

    drawer = threading.Thread(target=draw, daemon=True)
    drawer.start()
    try:
        yield report
    finally:
        ended.set()
        drawer.join()
