"""The exact unconditional test of one study, at one null value or over a range of them.

Barnard's test takes the worst case over the whole line of a null value. Berger & Boos, P values
maximized over a confidence set for the nuisance parameter, take it over a confidence set alone,
and add that set's error rate, gamma.
"""

import math
from fractions import Fraction

import numpy as np

from optci.classical.formulas.plain import clopper_pearson
from optci.classical.unconditional.tails import Tails
from optci.core.arrays import Floats, Ints
from optci.core.parts.measure import Measure
from optci.core.parts.parameter import Cells


class ExactTest:
    """Two-sided, or against larger values. With `gamma` it is Berger and Boos's test.

    Attributes
    ----------
    span
        The least and the greatest value among the points that the test considers.
    """

    def __init__(
        self, measure: Measure, x: int, y: int, *, two_sided: bool, gamma: float = 0.0
    ) -> None:
        self.measure, self.x, self.y, self.two_sided, self.gamma = measure, x, y, two_sided, gamma
        self.span, least = (measure.scale.lowest, measure.scale.highest), (0.0, 0.0, 0.0, 0.0)
        if gamma:
            ((p1, q1, p2, q2),) = rectangles(measure, np.array([x]), np.array([y]), gamma).tolist()
            least = p1, q1, p2, q2
            self.span = _span(measure, least)
        # The likelihood root orders one tail better than the score does.
        by_likelihood = bool(gamma) and not two_sided
        self._tails = Tails(measure, two_sided=two_sided, by_likelihood=by_likelihood, least=least)

    def p_value(self, null: float) -> float:
        """A proven upper bound."""
        if self._holds_rectangle(null):
            return 1.0
        if not self.span[0] <= null <= self.span[1]:
            return self.gamma
        largest = self._tails.largest(null, self._observed(null, null), beside=self.gamma)
        return min(largest + self.gamma, 1.0)

    def rejects(
        self, left: float, right: float, alpha: float, *, ties: float = 0.0, finest: bool = False
    ) -> bool:
        """Whether the p-value is proven to be at most alpha for every null from left to right.

        With `ties`, statistics within that fraction of the observed one count as extreme too.
        """
        if self._holds_rectangle(right):
            return False
        left, right = max(left, self.span[0]), min(right, self.span[1])
        if left > right:
            return True
        observed = self._observed(left, right)
        observed -= ties * (1 + abs(observed))
        return self._tails.at_most(alpha - self.gamma, left, right, observed, finest=finest)

    def _holds_rectangle(self, null: float) -> bool:
        """A one-sided null is all values up to its own, so it may hold every point considered."""
        return not self.two_sided and null >= self.span[1]

    def _observed(self, left: float, right: float) -> float:
        """The least extreme that the study is, for any null in the range."""
        above = self._tails.statistic(self.x, self.y, right)
        if above > 0 or not self.two_sided:
            return above
        return max(-self._tails.statistic(self.x, self.y, left), 0.0)


def rectangles(measure: Measure, x: Ints, y: Ints, gamma: float) -> Floats:
    """For each outcome, Clopper and Pearson's lower limits for p1, 1 - p1, p2 and 1 - p2."""
    n, m = measure.space.sizes[0], measure.space.sizes[-1]
    columns = []
    for count, size in ((x, n), (n - x, n), (y, m), (m - y, m)):
        first = count.min(initial=size)
        every = np.arange(first, count.max(initial=0) + 1)
        columns.append(clopper_pearson(every, np.full_like(every, size), gamma / 4)[count - first])
    return np.stack(columns, axis=1)


def _span(measure: Measure, least: Cells) -> tuple[float, float]:
    """The values at two corners of the rectangle, each rounded outward."""
    p1, q1, p2, q2 = map(Fraction, least)
    lowest = float(measure.parameter.value_at(p1, 1 - q2))
    try:
        highest = float(measure.parameter.value_at(1 - q1, p2))
    except ZeroDivisionError:
        highest = math.inf
    return (
        max(math.nextafter(lowest, -math.inf), measure.scale.lowest),
        min(math.nextafter(highest, math.inf), measure.scale.highest),
    )
