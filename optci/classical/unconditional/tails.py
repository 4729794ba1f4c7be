"""The tails of a statistic, and their largest probability under a range of null values."""

import math

import numpy as np

from optci.classical.unconditional import ordering, worst_case
from optci.classical.unconditional.border_sums import new_scratch
from optci.classical.unconditional.tolerances import tie_floor
from optci.core.arrays import Floats, Ints
from optci.core.checks import SolverError
from optci.core.parts.measure import Measure
from optci.core.parts.parameter import Cells
from optci.core.running.compiled import address_of, compiled

EXTREME_RATIO = 1e60
"""Beyond this ratio, or its inverse, no probability differs from its limit by 1e-23."""
TOLERANCE, SLACK = 1e-7, 1e-21
"""A p-value is at most that fraction above the true one, plus the slack."""
SMALLEST_TERM = 1e-23
NEGLIGIBLE_SHARE = 1e-10
"""To compare a probability with a level, terms below this share of the level are left out."""


class Tails:
    """The outcomes at least as extreme as some value of the score, or of the likelihood root.

    A one-sided tail is the upper. The nuisance parameter ranges over the points whose p1, 1 - p1,
    p2 and 1 - p2 are no less than `least`. An object serves one thread at a time. A search
    first tries `worst_position`, which is where the last one ended.
    """

    def __init__(
        self,
        measure: Measure,
        *,
        two_sided: bool,
        by_likelihood: bool = False,
        least: Cells = (0.0, 0.0, 0.0, 0.0),
    ) -> None:
        space, line = measure.two_counts, measure.parameter.null_line
        assert line is not None
        n, m = space.sizes[0], space.sizes[-1]
        self.scale = measure.scale
        self._ordering = ordering.Ordering(
            n, m, space.is_split, address_of(line.fit), by_likelihood, two_sided
        )
        # Twin outcomes are equally extreme, so half the positions show every probability.
        halved = measure.parameter.has_twins and not any(least)
        self._domain = worst_case.Domain(
            address_of(line.cells),
            line.straight_in_logits,
            self.scale.is_ratio,
            0.0 if halved else worst_case.FURTHEST,
            least,
            _shear(n, m, least) if line.straight_in_logits else 0.0,
        )
        # Only the pages that a sum reaches are ever written, so large groups cost little memory.
        self._borders = np.zeros((2, space.trials + 1), dtype=np.int32)
        self._known = np.zeros(space.trials // ordering.BLOCK + 1, dtype=np.int64)
        self._serial, self.worst_position = 0, 0.0
        self._work = new_scratch(max(n, m)), worst_case.new_stack()

    def statistic(self, x: int, y: int, null: float) -> float:
        """Signed: it is positive if the outcome lies above the null."""
        return ordering.statistic(self._ordering, x, y, self._finite(null))

    def statistics(self, x: Ints, y: Ints, null: float) -> Floats:
        """`statistic` for many outcomes."""
        found = np.empty(len(x))
        _fill_statistics(self._ordering, x, y, self._finite(null), found)
        return found

    def borders(self, null: float, level: float, totals: range) -> Ints:
        """Where the statistic reaches `level` on these diagonals, with no allowance for ties.

        The rows are the least x of the upper tail and, if two-sided, the least y of the lower.
        """
        region = self._region(null, null, level)._replace(level=float(level))
        ordering.find_borders(self._ordering, region, totals[0], totals[-1])
        return self._borders[:, totals.start : totals.stop].astype(np.int64)

    def at_most(
        self, level: float, left: float, right: float, observed: float, *, finest: bool = False
    ) -> bool:
        """Whether the tail beyond `observed` is proven no likelier than `level`, at every null.

        With `finest`, the bound has the least slack that it can have.
        """
        stopping, null = _decision(level), self.scale.null
        if finest:
            stopping = stopping._replace(negligible=SMALLEST_TERM)
        # The line of a null value has a corner at no effect, which no box may span.
        parts = [(left, null), (null, right)] if left < null < right else [(left, right)]
        return all(self._bound(self._region(*part, observed), stopping) <= level for part in parts)

    def largest(self, null: float, observed: float, beside: float = 0.0) -> float:
        """A tight upper bound on the probability of the tail beyond `observed`.

        If it is to be added to the number `beside`, it is only as tight as their sum needs.
        """
        return self._largest(self._region(null, null, observed), beside)

    def largest_beyond(self, null: float, border: Ints) -> float:
        """`largest` for the region x >= border[x + y], which must treat twin outcomes alike."""
        return self._largest(self._given_region(null, border), 0.0)

    def at_most_beyond(self, level: float, null: float, border: Ints) -> bool:
        """`at_most` for such a region, or for two tails whose borders are as in `borders`."""
        return self._bound(self._given_region(null, border), _decision(level)) <= level

    def _given_region(self, null: float, border: Ints) -> ordering.Region:
        region = self._region(null, null, 0.0)
        rows = np.atleast_2d(border)
        self._borders[: len(rows)], self._known[:] = rows, region.serial
        return region

    def _largest(self, region: ordering.Region, beside: float) -> float:
        negligible, slack = _decision(beside).negligible, SLACK + beside * TOLERANCE
        bound = self._bound(region, worst_case.Stopping(0.0, TOLERANCE, negligible, slack))
        if math.isinf(bound):
            raise SolverError("the search for the worst case of the exact test did not converge")
        return bound

    def _region(self, left: float, right: float, observed: float) -> ordering.Region:
        self._serial += 1
        ends = self._finite(left), self._finite(right)
        level = float(tie_floor(observed))
        return ordering.Region(*ends, level, self._borders, self._known, self._serial)

    def _bound(self, region: ordering.Region, stopping: worst_case.Stopping) -> float:
        found = worst_case.largest_probability(
            self._ordering, region, self._domain, stopping, self.worst_position, *self._work
        )
        self.worst_position = found.position
        return found.bound

    def _finite(self, null: float) -> float:
        if self.scale.is_ratio:
            return min(max(float(null), 1 / EXTREME_RATIO), EXTREME_RATIO)
        return float(null)


def _shear(n: int, m: int, least: Cells) -> float:
    """From about how much each group says of its logit. Equal groups get none."""
    first, second = float(n), float(m)
    if any(least):
        first, second = 1 + n * min(least[:2]), 1 + m * min(least[2:])
    return (second - first) / (first + second) / 2


def _decision(level: float) -> worst_case.Stopping:
    return worst_case.Stopping(level, 0.0, max(level * NEGLIGIBLE_SHARE, SMALLEST_TERM))


@compiled
def _fill_statistics(
    order: ordering.Ordering, x: Ints, y: Ints, null: float, found: Floats
) -> None:
    for at in range(len(found)):
        found[at] = ordering.statistic(order, x[at], y[at], null)
