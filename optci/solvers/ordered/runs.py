"""A monotone table, seen as the run of outcomes that each value accepts."""

from typing import NamedTuple

import numpy as np

from optci.core.arrays import Floats, Ints


class Candidate(NamedTuple):
    """Limits by outcome, and the length that no table under the same constraints is below."""

    lower: Floats
    upper: Floats
    least_length: float


def accepting_range(first: Ints, last: Ints, outcomes: int) -> tuple[Ints, Ints]:
    """For each outcome, the first run that holds it, and one past the last. No end may fall."""
    every = np.arange(outcomes)
    return np.searchsorted(last, every), np.searchsorted(first, every, side="right")
