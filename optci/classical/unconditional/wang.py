"""Wang (2010), On construction of the smallest one-sided confidence interval for the difference
of two proportions.

Outcomes are ranked one at a time from (n, 0). Of those whose better neighbours are all ranked, the
next is the one that gives the ranked set the highest exact lower limit; tied ones enter together.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from optci.classical.unconditional.santner_snell import at_most, monotone_limit
from optci.classical.unconditional.tolerances import PRECISION
from optci.core.arrays import Bools, Floats, Ints
from optci.core.grids import nuisance_grid
from optci.core.parts.measure import measure_for
from optci.core.running.blas import single_threaded_blas
from optci.measures.difference import Difference

TIED = 1e-9


def wang(x: int, n: int, y: int, m: int, tail: float) -> float:
    """The lower limit of one outcome."""
    rank, limits = _ranks(n, m, tail)
    return _proven(rank <= rank[x, y], limits[rank[x, y]], tail)


@lru_cache(maxsize=8)
def _ranks(n: int, m: int, tail: float) -> tuple[Ints, list[float]]:
    """The step at which each outcome is ranked, and the limit after each step."""
    rank, limits = np.zeros((n + 1, m + 1), dtype=np.int64), []
    with single_threaded_blas():  # On a busy machine, threads slow these small products ninefold.
        for ranked, limit in _ranking(n, m, tail):
            rank += ~ranked
            limits.append(limit)
    return rank, limits


def _proven(ranked: Bools, limit: float, tail: float) -> float:
    """Replace the numerical limit by one that is proven, whatever the ranking."""
    below = max(limit - PRECISION / 4, -1.0)
    if below == -1 or at_most(ranked, below, tail):
        return below
    return monotone_limit(ranked, tail, high=below)


def _ranking(n: int, m: int, tail: float) -> Iterator[tuple[Bools, float]]:
    """Yield the ranked set and its limit after each step.

    Adding outcomes only lowers a candidate's limit. So the candidates are screened at once on a
    grid, which overstates their limits, and only those that could still lead are solved precisely.
    """
    ranked = np.zeros((n + 1, m + 1), dtype=bool)
    positions = nuisance_grid(21 + 12 * int((n + m) ** 0.5))
    limit = 1.0
    while ranked.sum() < ranked.size - 1:
        ready = ~ranked
        ready[:-1] &= ranked[1:]
        ready[:, 1:] &= ranked[:, :-1]
        candidates = np.argwhere(ready)
        best = -2.0
        winners: list[Ints] = []
        while len(candidates):
            if winners:
                excess = _with_each(ranked, candidates, max(best - TIED, -1), positions).max(axis=1)
                candidates, excess = candidates[excess <= tail], excess[excess <= tail]
                if not len(candidates):
                    break
            else:
                excess = _with_each(ranked, candidates, min(limit, 1 - 1e-9), positions).max(axis=1)
            at = int(excess.argmin())
            value = _limit_with(ranked, candidates[at], tail, limit, positions)
            if value > best + TIED:
                best, winners = value, []
            if value >= best - TIED:
                winners.append(candidates[at])
            candidates = np.delete(candidates, at, axis=0)
        for x, y in winners:
            ranked[x, y] = True
            if n == m:
                ranked[n - y, n - x] = True
        limit = best
        yield ranked, limit
    yield np.ones_like(ranked), -1.0


def _with_each(ranked: Bools, candidates: Ints, delta: float, positions: Floats) -> Floats:
    """P(ranked set and one candidate), indexed [candidate, position]."""
    measure = measure_for(Difference.name, ranked.shape[0] - 1, ranked.shape[1] - 1)
    first, second = measure.two_counts.factors(*measure.parameter.point(delta, positions))
    base = np.einsum("iy,iy->i", first @ ranked, second)
    total: Floats = base + (first[:, candidates[:, 0]] * second[:, candidates[:, 1]]).T
    return total


def _limit_with(
    ranked: Bools, outcome: Ints, tail: float, above: float, positions: Floats
) -> float:
    """The delta at which the largest probability of the enlarged set equals the tail."""
    from scipy.optimize import brentq

    def excess(delta: float) -> float:
        values = _with_each(ranked, outcome[None], delta, positions)[0]
        padded = np.r_[-1, values, -1]
        tops = np.flatnonzero((values >= padded[:-2]) & (values >= padded[2:]))
        tops = tops[values[tops] >= 0.98 * values.max()]
        low, high = (
            positions[np.maximum(tops - 1, 0)],
            positions[np.minimum(tops + 1, len(values) - 1)],
        )
        close = low[:, None] + (high - low)[:, None] * np.linspace(0, 1, 33)
        zoomed = _with_each(ranked, outcome[None], delta, close.ravel()).reshape(close.shape)
        return _summit(zoomed) - tail

    if excess(above) <= 0:
        return above
    width = 4 / ranked.size
    while above - width > -1 and excess(above - width) > 0:
        above, width = above - width, 4 * width
    return float(brentq(excess, max(above - width, -1.0), above, xtol=TIED / 10))


def _summit(rows: Floats) -> float:
    """The highest point of any row, with a parabola through an inner maximum."""
    best = float(rows.max())
    for row in rows:
        if 0 < (at := int(row.argmax())) < len(row) - 1:
            before, top, after = row[at - 1 : at + 2]
            best = max(
                best, top + (after - before) ** 2 / (8 * (2 * top - before - after) + 1e-300)
            )
    return best
