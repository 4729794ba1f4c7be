"""What one solve may spend, and how it reports."""

import math
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from optci.core.running.progress import Progress, silent

STOPPED_EARLY = "The time limit stopped the search early."
ANNEALING, WINDOWS = "annealing", "MILP windows"
"""The two long stages of a search, as its progress names them."""

HighsOptions: TypeAlias = Mapping[str, bool | int | float | str]


@dataclass(frozen=True)
class Effort:
    """Amounts of work, in counts and never in seconds, so that a result repeats.

    Attributes
    ----------
    sweeps
        Annealing sweeps at the first cell width.
    window
        Limits that one MILP window frees.
    lines
        Differences at which the bound solves a linear programme.
    regions
        Integer programmes that the bound solves, for each outcome of a small table.
    also_tried
        A cheaper effort that is searched too. Annealing is chancy, so its table can be shorter.
    joint_bounds
        Whether to bound smaller classes of tables too, by programmes that tie outcomes together.
    """

    sweeps: int
    window: int
    lines: int
    regions: int
    also_tried: str | None = None
    joint_bounds: bool = False


EFFORTS = {
    "quick": Effort(sweeps=800, window=4, lines=50, regions=0),
    "normal": Effort(sweeps=10_000, window=6, lines=200, regions=3),
    "thorough": Effort(
        sweeps=100_000, window=10, lines=500, regions=100, also_tried="normal", joint_bounds=True
    ),
}


@dataclass(frozen=True)
class Run:
    """The settings and signals that every stage of one solve shares."""

    effort: Effort = EFFORTS["normal"]
    jobs: int = 1
    deadline: float = math.inf
    highs_options: HighsOptions = field(default_factory=dict)
    progress: Progress = silent
    abandoned: threading.Event = field(default_factory=threading.Event)

    @property
    def seconds_left(self) -> float:
        """The time until the deadline, which is infinite unless the user set one."""
        return max(0.0, self.deadline - time.monotonic())

    @property
    def out_of_time(self) -> bool:
        """Whether optional work should stop."""
        return self.seconds_left == 0 or self.abandoned.is_set()
