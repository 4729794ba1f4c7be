"""The order of the outcomes under a null value, and the borders that it draws.

Both statistics rise with x along each diagonal x + y = s, so a tail cuts each diagonal in one
place. The cuts are its border. docs/certificate.md has the reasons.
"""

import math
from typing import NamedTuple

import numpy as np

from optci.core.running.compiled import call_at, compiled

BLOCK = 16
"""Diagonals whose borders are found together, when a sum first needs one of them."""
NO_BANDS = np.empty((0, 2, 0), dtype=np.int32)


class Ordering(NamedTuple):
    """A sample space and its statistic. For pairs, n and m are both the number of pairs.

    Attributes
    ----------
    fit_at
        The address of the measure's compiled `NullLine.fit`.
    by_likelihood
        Whether the statistic is the signed likelihood root, and not the score.
    """

    n: int
    m: int
    is_split: bool
    fit_at: int
    by_likelihood: bool
    two_sided: bool


class Region(NamedTuple):
    """The outcomes that are as extreme as `level` for some null value from `left` to `right`.

    A statistic falls as the null value rises, so the two ends decide.

    Attributes
    ----------
    borders
        For each diagonal: the least x of the upper tail, and the least y of the lower tail.
    known, serial
        A block of the borders belongs to this region once its entry in `known` is `serial`.
    bands
        A rejection region can hold more than two tails. Each band is given as two more borders,
        whose tails cover every outcome once and those of the band twice.
    """

    left: float
    right: float
    level: float
    borders: np.ndarray
    known: np.ndarray
    serial: int
    bands: np.ndarray = NO_BANDS


@compiled
def _cell_term(observed: float, expected: float, by_likelihood: bool) -> float:
    """One cell's part of the deviance, or of Pearson's statistic."""
    excess, expected = observed - expected, max(expected, 1e-200)
    if not by_likelihood:
        return excess * excess / expected
    if observed == 0:
        return -2 * excess
    return 2 * (observed * math.log1p(excess / expected) - excess)


@compiled
def statistic(ordering: Ordering, x: int, y: int, null: float) -> float:
    """The signed root of the distance between an outcome and its fit under the null."""
    n, m = float(ordering.n), float(ordering.m)
    p1, q1, p2, q2 = call_at(ordering.fit_at, (float(x), float(y), n, m, null))
    x_rest, y_rest = (n - x - y, 0.0) if ordering.is_split else (n - x, m - y)
    square = _cell_term(x, n * p1, ordering.by_likelihood)
    square += _cell_term(x_rest, n * q1, ordering.by_likelihood)
    square += _cell_term(y, m * p2, ordering.by_likelihood)
    square += _cell_term(y_rest, m * q2, ordering.by_likelihood)
    # A cell with nearly all the observations has lost the digits of its excess. The rest have not.
    x_excess, y_excess = x - n * p1, y - m * p2
    if p1 > 0.5:
        x_excess = n * q1 - x_rest - (y_excess if ordering.is_split else 0.0)
    if p2 > 0.5:
        y_excess = n * q1 - x_rest - x_excess if ordering.is_split else m * q2 - y_rest
    return math.copysign(math.sqrt(max(square, 0.0)), x_excess - y_excess)


@compiled
def _cut(ordering: Ordering, region: Region, lower: bool, total: int, guess: int) -> int:
    """The least x of the upper tail on a diagonal, or the least y of the lower tail.

    It is one past the end if there is none. This is `core.search.first_true` with its test written
    in, as compiled code that is handed a function cannot be cached.
    """
    own, other = (ordering.m, ordering.n) if lower else (ordering.n, ordering.m)
    outside, inside = max(total - other, 0) - 1, min(total, own) + 1
    trial, stride = min(max(guess, outside + 1), inside - 1), 1
    while inside - outside > 1:
        if lower:
            extremity = -statistic(ordering, total - trial, trial, region.right)
        else:
            extremity = statistic(ordering, trial, total - trial, region.left)
        if extremity >= region.level:
            inside, trial = trial, trial - stride
        else:
            outside, trial = trial, trial + stride
        stride *= 2
        if not outside < trial < inside:
            trial = (outside + inside) // 2
    return inside


@compiled
def find_borders(ordering: Ordering, region: Region, first: int, last: int) -> None:
    """Make the borders known on these diagonals. No outcome is put in both tails."""
    upper, lower = region.borders[0], region.borders[1]
    for block in range(first // BLOCK, last // BLOCK + 1):
        if region.known[block] == region.serial:
            continue
        start = block * BLOCK
        follows = block > 0 and region.known[block - 1] == region.serial
        guess = start - 1 if follows else start  # Otherwise an earlier region is the best guide.
        x, y = int(upper[guess]), int(lower[guess])
        for total in range(start, min(start + BLOCK, len(upper))):
            upper[total] = x = _cut(ordering, region, False, total, x)
            if ordering.two_sided:
                y = _cut(ordering, region, True, total, y)
                lower[total] = max(y, total - x + 1)
        region.known[block] = region.serial
