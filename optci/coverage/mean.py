"""Prove the mean coverage of a table, under independent Beta priors.

The mean miss probability is the posterior probability outside each interval, averaged over the
outcomes by their prior probabilities. For one proportion that is a sum of incomplete beta
functions. For a difference, both posteriors are cut into cells of 0.0001. A limit of four decimals
then leaves each pair of cells wholly on one side of it, or cuts the pair along its diagonal.
"""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from optci.core.arrays import Floats
from optci.core.grids import UNITS, round_down
from optci.core.parts.measure import Measure

ALLOWANCE = 1e-9
"""More than the floating-point error of a mean, that of the incomplete beta function included."""


class Posteriors(NamedTuple):
    """One group's posterior for each count, on equal cells.

    Attributes
    ----------
    below
        The distribution function, indexed [count, edge].
    mass
        The probability of each cell, indexed [count, cell].
    doubt
        That, times how far the distribution function within the cell can be from a straight line.
    """

    below: Floats
    mass: Floats
    doubt: Floats


def uniform_prior(measure: Measure) -> tuple[float, ...]:
    """Beta(1, 1) for each group."""
    return (1.0, 1.0) * len(measure.space.sizes)


@lru_cache(maxsize=4)
def posteriors(size: int, a: float, b: float, cells: int) -> Posteriors:
    """A density whose logarithm varies by r in a cell has a doubt of at most r/4 there."""
    from scipy.special import betainc

    x, edges = np.arange(size + 1)[:, None], np.arange(cells + 1) / cells
    below = betainc(a + x, b + (size - x), edges)
    mass = np.maximum(np.diff(below), 0)
    # Each of the two terms of the logarithm's slope is monotone, so its extremes are at the edges.
    rising = (a + x - 1) / np.maximum(edges, 1e-100)
    falling = (b + (size - x) - 1) / np.maximum(1 - edges, 1e-100)
    ends, slope = (slice(None, -1), slice(1, None)), np.zeros_like(mass)
    for one in ends:
        for other in ends:
            np.maximum(slope, abs(rising[:, one] - falling[:, other]), out=slope)
    return Posteriors(below, mass, mass * np.minimum(slope / cells / 4, 0.5))


def mean_miss(
    measure: Measure, lower: Floats, upper: Floats, prior: Sequence[float] | None
) -> tuple[float, float]:
    """The least and the most that the mean miss probability of these limits can be."""
    prior = prior or uniform_prior(measure)
    tails = _proportion_tails if len(measure.space.sizes) == 1 else _difference_tails
    least, most = tails(measure, lower, upper, prior) @ measure.space.prior_probabilities(prior)
    return max(float(least) - ALLOWANCE, 0), min(float(most) + ALLOWANCE, 1)


def _proportion_tails(
    measure: Measure, lower: Floats, upper: Floats, prior: Sequence[float]
) -> Floats:
    from scipy.special import betainc

    (x, n), (a, b) = measure.space.counts, prior
    start, stop = betainc(a + x, b + (n - x), np.clip([lower, upper], 0, 1))
    return np.stack([start + 1 - stop] * 2)


def _difference_tails(
    measure: Measure, lower: Floats, upper: Floats, prior: Sequence[float]
) -> Floats:
    """Bounds on the posterior probability outside each interval, as [least or most, outcome]."""
    (n, m), (a1, b1, a2, b2) = measure.space.sizes, prior
    first, second = posteriors(n, a1, b1, UNITS), posteriors(m, a2, b2, UNITS)
    middle = first.below[:, :-1] + first.mass / 2

    @cache
    def chance_below(x: int, y: int, units: int) -> tuple[float, float]:
        """Half of a pair of cells that is cut lies below, give or take both their doubts."""
        start, stop = max(-units, 0), min(UNITS - units, UNITS)
        ones, twos = (x, slice(start + units, stop + units)), (y, slice(start, stop))
        chance = middle[ones] @ second.mass[twos] + 1 - second.below[y, stop]
        doubt = first.doubt[ones] @ second.mass[twos] + first.mass[ones] @ second.doubt[twos]
        return chance - doubt, chance + doubt

    def between(units: np.ndarray) -> Floats:
        outcomes = (counts.tolist() for counts in measure.space.outcomes)
        return np.array(list(map(chance_below, *outcomes, units.tolist()))).T

    def chances_below(limits: Floats) -> Floats:
        """A limit with more decimals lies between two that have four."""
        limits = np.clip(limits, -1, 1)
        down, up = np.rint([round_down(limits) * UNITS, -round_down(-limits) * UNITS]).astype(int)
        return np.stack([between(down)[0], between(up)[1]])

    return chances_below(lower) + 1 - chances_below(upper)[::-1]
