"""A finite family of distributions, and the coverage and length of a table for it.

A table is `covers`, indexed [value, outcome], with one unbroken run of values for each outcome.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from optci.core.arrays import Bools, Floats, Ints

TIE = 1e-11
"""A miss that passes alpha by this share of it is alpha itself, but for rounding."""
SMALLEST_SHARE = 1e-8
"""Every model and bound leaves out a smaller share, so that all relax the problem alike."""
SAME_VALUE = 1e-14
"""Values are one if they differ by this share of the largest, as 0.3 - 0.1 and 0.2 do."""
WHOLE_STEP = 1e-9
"""A step within this share of a whole number of units is whole, but for rounding."""
MOST_UNITS = 1000
"""No step has more units than this, so that the solver's costs stay moderate."""


@dataclass(frozen=True)
class Family:
    """Points in the order of their values, and outcomes that are possible at some point.

    The points of value k are the rows from `edges[k]` to `edges[k + 1]`.
    """

    probabilities: Floats
    values: Floats
    edges: Ints
    alpha: float

    @classmethod
    def of(cls, probabilities: Floats, values: Floats, alpha: float) -> "Family":
        """From points in any order. That order has no effect on the result."""
        order = np.lexsort((*probabilities.T, values))
        values = values[order]
        rises = np.flatnonzero(np.diff(values) > SAME_VALUE * np.abs(values).max()) + 1
        return cls(probabilities[order], values, np.r_[0, rises, len(values)], alpha)

    @cached_property
    def value_of_point(self) -> Ints:
        """The index of each point's value."""
        return np.repeat(np.arange(len(self.edges) - 1), np.diff(self.edges))

    @cached_property
    def unlisted(self) -> Floats:
        """What each row lacks of 1, beyond rounding. No interval covers it, so it is a miss."""
        lacking = 1 - self.probabilities.sum(axis=1)
        return np.where(lacking > TIE * self.alpha, lacking, 0.0)

    @cached_property
    def shares(self) -> Floats:
        """Each probability as a share of what its point may miss."""
        return self.probabilities / (self.alpha * (1 + TIE) - self.unlisted)[:, None]

    @cached_property
    def peaks(self) -> Floats:
        """The largest share of each outcome at each value."""
        return np.maximum.reduceat(self.shares, self.edges[:-1])

    @cached_property
    def likeliest(self) -> Ints:
        """For each outcome, the index of the value at which it is most likely."""
        return np.asarray(self.value_of_point[self.probabilities.argmax(axis=0)])

    @cached_property
    def needed(self) -> Bools:
        """What every exact table covers, because the outcome alone is too likely to miss."""
        return filled(self.peaks > 1)

    @cached_property
    def unit(self) -> float:
        """The length in which `steps` are counted."""
        gaps = np.diff(self.values[self.edges[:-1]])
        return float(max(gaps.min(), gaps.max() / MOST_UNITS)) if len(gaps) else 1.0

    @cached_property
    def steps(self) -> Floats:
        """The distance from each value to the next, in units."""
        steps = np.diff(self.values[self.edges[:-1]]) / self.unit
        whole = np.rint(steps)
        return whole if (np.abs(steps - whole) <= WHOLE_STEP * whole).all() else steps

    def shares_at(self, value: int) -> Floats:
        """The rows of one value."""
        return self.shares[self.edges[value] : self.edges[value + 1]]

    def length(self, covers: Bools) -> float:
        """The sum of upper - lower over the outcomes, in units."""
        return float((self.steps * (covers[:-1] & covers[1:]).sum(axis=1)).sum())

    def is_exact(self, covers: Bools) -> bool:
        """Whether each outcome has an interval, and the level holds at every point."""
        missed = self.shares.sum(axis=1, where=~covers[self.value_of_point])
        unbroken = covers.any(axis=0).all() and (filled(covers) == covers).all()
        return bool(unbroken and (missed <= 1).all())

    def limits(self, covers: Bools) -> tuple[Floats, Floats]:
        """The lower and upper limits. Of values that are one, each takes the outermost."""
        first, beyond = covers.argmax(axis=0), len(covers) - covers[::-1].argmax(axis=0)
        return self.values[self.edges[first]], self.values[self.edges[beyond] - 1]

    def largest_miss(self, lower: Floats, upper: Floats) -> float:
        """Over all points, from the very numbers that the user gave and gets. A tie is alpha."""
        inside = (lower <= self.values[:, None]) & (self.values[:, None] <= upper)
        miss = float((self.probabilities.sum(axis=1, where=~inside) + self.unlisted).max())
        # Twice the tie allows for the rounding in `shares`.
        return self.alpha if abs(miss - self.alpha) <= 2 * TIE * self.alpha else miss


def without_specks(shares: Floats) -> Floats:
    """With zero for each share below the smallest that counts."""
    return np.where(shares < SMALLEST_SHARE, 0.0, shares)


def filled(covers: Bools) -> Bools:
    """For each outcome, every value from the first that it covers to the last."""
    begun = np.logical_or.accumulate(covers)
    return np.asarray(begun & np.logical_or.accumulate(covers[::-1])[::-1])
