"""The Blyth-Still-Casella table for one proportion (Peer & Azriel, section 3.1).

As p rises the acceptance region is a run of outcomes that moves up. For each size, the values of p
at which a run keeps the level form an interval. Taking the smallest size at every p gives the least
total length. Where two runs of that size overlap, one outcome can replace another anywhere in the
overlap at no cost. Casella's refinement shrinks the Clopper-Pearson table from the top, which puts
such a pair of limits as far from 1/2 as it can go without leaving that table.
"""

from functools import lru_cache

import numpy as np

from optci.classical.conditional.one_proportion import crossing
from optci.classical.formulas.plain import OUTWARD, clopper_pearson
from optci.core.arrays import Floats
from optci.core.binomial import lower_tail, upper_tail


@lru_cache(maxsize=256)
def blyth_still_table(n: int, alpha: float) -> Floats:
    """The lower limits for x = 0..n. The upper limits are 1 minus these, reversed."""
    lower, upper = np.full(n + 1, np.nan), np.full(n + 1, np.nan)
    lower[0] = 0.0
    first = last = 0
    p = 0.0
    while True:
        ends = _span(n, alpha, first, last)[1]
        shrinks, next_ends = _span(n, alpha, first + 1, last)
        shifts = _span(n, alpha, first + 1, last + 1)[0]
        if max(shrinks, p) <= min(ends, next_ends):
            p, grow, drop = max(shrinks, p), False, True
        elif shifts <= ends:
            inside = clopper_pearson(np.array([last + 1]), np.array([n]), alpha / 2)[0]
            earliest = min(max(shifts, p, inside), ends)
            p, grow, drop = 0.5 if first + last + 1 >= n else earliest, True, True
        else:
            p, grow, drop = ends, True, False
        if p >= 0.5:
            break
        if drop:
            upper[first], first = p, first + 1
        if grow:
            last += 1
            lower[last] = p
    limits = np.where(np.isnan(lower), 1 - upper[::-1], lower)
    limits = np.where(np.isnan(limits), 0.5, limits) * (1 - OUTWARD)
    limits.flags.writeable = False
    return limits


@lru_cache(maxsize=16)
def _span(n: int, alpha: float, first: int, last: int) -> tuple[float, float]:
    """The p from which and to which the run first..last keeps the level; (2, -1) if never."""
    from scipy.special import betaln, expit

    if first > last or last > n:
        return 2.0, -1.0

    def excess(p: float) -> float:
        return lower_tail(first - 1, n, p) + upper_tail(last + 1, n, p) - alpha

    if first == 0 or last == n:
        peak = float(first > 0)
    else:
        log_odds = betaln(last + 1, n - last) - betaln(first, n - first + 1)
        peak = float(expit(log_odds / (last - first + 1)))
    if excess(peak) > 0:
        return 2.0, -1.0
    return (
        crossing(excess, 0.0, peak) if first > 0 else 0.0,
        crossing(excess, peak, 1.0) if last < n else 1.0,
    )
