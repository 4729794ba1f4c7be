"""Exact limits for p1 - p2 from an order of the outcomes that does not depend on the difference."""

from collections.abc import Callable

import numpy as np

from optci.classical.unconditional.tolerances import PRECISION
from optci.core.arrays import Bools
from optci.core.parts.measure import measure_for
from optci.measures.difference import Difference


def santner_snell(x: int, n: int, y: int, m: int, tail: float) -> float:
    """Santner & Snell's tail method, which orders outcomes by their estimate."""
    region = np.arange(n + 1)[:, None] * m - np.arange(m + 1) * n >= x * m - y * n
    return monotone_limit(region, tail)


def monotone_limit(region: Bools, tail: float, low: float = -1.0, high: float = 1.0) -> float:
    """The largest delta at which an upper set of outcomes has probability at most `tail`."""
    holds_at = _verdicts(region, tail)
    while high - low > PRECISION:
        middle = (low + high) / 2
        low, high = (middle, high) if holds_at(middle) else (low, middle)
    return low


def at_most(region: Bools, delta: float, alpha: float) -> bool:
    """Whether P(region) <= alpha is proven for p1 - p2 = delta; `region` is indexed [x, y]."""
    return _verdicts(region, alpha)(delta)


def _verdicts(region: Bools, alpha: float) -> Callable[[float], bool]:
    from optci.classical.unconditional.tails import Tails

    measure = measure_for(Difference.name, len(region) - 1, region.shape[1] - 1)
    x, y = np.nonzero(region)
    # An upper set holds the last outcomes of each diagonal.
    border = measure.two_counts.diagonals()[1] + 1
    border -= np.bincount(x + y, minlength=len(border))
    tails = Tails(measure, two_sided=False)
    return lambda delta: tails.at_most_beyond(alpha, delta, border)
