"""Find many roots at once."""

from collections.abc import Callable

import numpy as np

from optci.core.arrays import Floats

HALVINGS = 62
LOG_RANGE = 80.0
"""A ratio is sought between exp(-80) and exp(80), far beyond any finite limit of 1e9 trials."""


def last_above(falling: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """Where functions that fall between `low` and `high` stop being positive; `low` if none is."""
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        above = falling(middle) > 0
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    return low


def ratio_at(log: Floats | float) -> Floats:
    """The ratio that a search has found: 0 or infinity if it ran to an end of `LOG_RANGE`."""
    return np.where(log <= -LOG_RANGE, 0.0, np.where(log > LOG_RANGE - 1, np.inf, np.exp(log)))
