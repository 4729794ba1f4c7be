"""Fisher's test, diagonal by diagonal: given x + y, x is noncentral hypergeometric."""

import math
from collections.abc import Iterator

import numpy as np

from optci.classical.conditional.odds_ratio import TIED
from optci.core.arrays import Floats, Ints
from optci.core.running.compiled import compiled
from optci.planning.regions.side import CLOSE, Bracket, Side

SMALLEST_SHARE = 1e-26
"""Weights below this share of the largest cannot move a p-value that is near a level."""


def brackets(side: Side) -> Iterator[Bracket]:
    """The outcomes whose p-value is clearly below the level, and those where it may be."""
    sizes, regions = side.measure.space.sizes, []
    odds = 1.0 if side.null == side.measure.scale.null else side.null
    for level, tied in (
        (side.level * (1 - CLOSE), TIED * 1.1),
        (side.level * (1 + CLOSE), TIED * 0.9),
    ):
        if side.two_sided:
            (n, m), (upper, lower) = sizes, np.empty((2, len(side.total)), dtype=np.int64)
            tie = math.exp(tied)
            _fill_both_borders(n, m, odds, level, tie, side.total, np.empty(n + 1), upper, lower)
            regions.append(side.tails(upper, lower))
        else:
            regions.append(side.tails(upper_border(sizes, odds, level, side.totals)))
    yield Bracket(*regions)


def upper_border(sizes: tuple[int, ...], odds: float, level: float, totals: range) -> Ints:
    """On each diagonal, the least x whose one-sided p-value is at most `level`."""
    (n, m), total = sizes, np.arange(totals.start, totals.stop)
    if level >= 1:
        return np.maximum(total - m, 0)
    border = np.empty_like(total)
    _fill_upper_border(n, m, odds, level, total, np.empty(n + 1), border)
    return border


def upper_tails(sizes: tuple[int, ...], total: Ints, x: Ints) -> Floats:
    """The one-sided p-values of some outcomes, for no effect."""
    (n, m), found = sizes, np.empty(len(x))
    _fill_upper_tails(n, m, total, x, np.empty(n + 1), found)
    return np.minimum(found, 1.0)


@compiled
def _next_ratio(n: int, m: int, odds: float, total: int, x: int) -> float:
    """P(x + 1) / P(x)."""
    return odds * (n - x) * (total - x) / ((x + 1.0) * (m - total + x + 1.0))


@compiled
def _fill_weights(
    n: int, m: int, odds: float, total: int, weights: Floats
) -> tuple[int, int, float]:
    """Write the weights that matter. Return their least x, their greatest, and their sum."""
    least, greatest = max(total - m, 0), min(total, n)
    low, high = least, greatest
    while low < high:  # Both close in on the mode.
        middle = (low + high) // 2
        if _next_ratio(n, m, odds, total, middle) > 1:
            low = middle + 1
        else:
            high = middle
    weights[low] = whole = up = down = 1.0
    while high < greatest and up > SMALLEST_SHARE:
        up *= _next_ratio(n, m, odds, total, high)
        high += 1
        weights[high], whole = up, whole + up
    while low > least and down > SMALLEST_SHARE:
        low -= 1
        down /= _next_ratio(n, m, odds, total, low)
        weights[low], whole = down, whole + down
    return low, high, whole


@compiled
def _fill_upper_border(
    n: int, m: int, odds: float, level: float, total: Ints, weights: Floats, border: Ints
) -> None:
    for at in range(len(total)):
        low, x, whole = _fill_weights(n, m, odds, total[at], weights)
        tail = weights[x]
        while x > low and tail <= level * whole:
            x -= 1
            tail += weights[x]
        border[at] = x + 1


@compiled
def _fill_both_borders(
    n: int,
    m: int,
    odds: float,
    level: float,
    tie: float,
    total: Ints,
    weights: Floats,
    upper: Ints,
    lower: Ints,
) -> None:
    """Take the least likely x from either end, until its p-value passes the level."""
    for at in range(len(total)):
        low, high, whole = _fill_weights(n, m, odds, total[at], weights)
        # The p-value has every x outside the range from `first` to `last`.
        first, last, p_value = low, high, 0.0
        while low < high:
            most = min(weights[low], weights[high]) * tie
            while first <= last and weights[first] <= most:
                p_value, first = p_value + weights[first], first + 1
            while first <= last and weights[last] <= most:
                p_value, last = p_value + weights[last], last - 1
            if p_value > level * whole:
                break
            if weights[low] < weights[high]:
                low += 1
            else:
                high -= 1
        upper[at], lower[at] = high + 1, low


@compiled
def _fill_upper_tails(n: int, m: int, total: Ints, x: Ints, weights: Floats, found: Floats) -> None:
    for at in range(len(total)):
        low, high, whole = _fill_weights(n, m, 1.0, total[at], weights)
        tail = 0.0
        for count in range(high, max(x[at], low) - 1, -1):
            tail += weights[count]
        found[at] = tail / whole
