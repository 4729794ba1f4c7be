"""The intervals for a model of the user's own."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

import numpy as np

from optci.core.arrays import Floats
from optci.core.grids import format_rounded
from optci.core.results.interval import level_text

SHOWN_DIGITS = 6
MOST_ROWS, ROWS_AT_EACH_END = 60, 10


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ModelTable:
    """The result of `optci.solve_model`. Its guarantee is for the given points alone.

    Attributes
    ----------
    lower, upper
        For each outcome, the ends of its interval, which are among the given values and belong to
        it. They print rounded outward. NaN for an outcome that is impossible at every point.
    alpha
        The error rate.
    average_length
        The mean of upper - lower over the possible outcomes. This is what is minimised.
    lower_bound
        No table that is exact at the given points has a smaller average length.
    gap
        1 - lower_bound / average_length: the most that a better table could save.
    min_coverage
        The lowest coverage at any given point. Within 2e-11 alpha of 1 - alpha, it is a tie, and is
        given as 1 - alpha.
    total
        The number of (outcome, value) pairs in which the interval holds the value. If the values
        are evenly spaced, the shortest table has the least total.
    points
        The number of given points.
    """

    lower: Floats
    upper: Floats
    alpha: float
    average_length: float
    lower_bound: float
    gap: float
    min_coverage: float
    total: int
    points: int

    def __repr__(self) -> str:
        gap = format_rounded(100 * self.gap, 2, up=True)
        coverage = format_rounded(self.min_coverage, 8, up=False)
        points = "the given point" if self.points == 1 else f"the {self.points:,} given points"
        lines = [
            f"{level_text(self.alpha)} intervals for a model of your own",
            *self._rows(),
            f"Average length  {self.average_length:.{SHOWN_DIGITS}g}; "
            f"a total of {self.total:,} (outcome, value) pairs",
            f"Lower bound     {_rounded(self.lower_bound, ROUND_FLOOR)} for any exact table; "
            f"gap {gap}%",
            f"Coverage        at least {coverage} at {points}; no other point is checked",
        ]
        return "\n".join(lines)

    def _rows(self) -> list[str]:
        count = len(self.lower)
        if count <= MOST_ROWS:
            return ["outcome  interval", *map(self._row, range(count))]
        first, last = range(ROWS_AT_EACH_END), range(count - ROWS_AT_EACH_END, count)
        return ["outcome  interval", *map(self._row, first), f"{'...':>7}", *map(self._row, last)]

    def _row(self, outcome: int) -> str:
        lower, upper = self.lower[outcome], self.upper[outcome]
        if np.isnan(lower):
            return f"{outcome:7}  impossible at every point"
        return f"{outcome:7}  [{_rounded(lower, ROUND_FLOOR)}, {_rounded(upper, ROUND_CEILING)}]"


def _rounded(value: float, direction: str) -> str:
    """Every whole digit, and decimals up to the digits shown. 0.1 + 0.2 counts as 0.3."""
    number = Decimal(f"{value + 0.0:.14g}")
    digits = Context(prec=max(SHOWN_DIGITS, number.adjusted() + 1), rounding=direction)
    return f"{float(digits.plus(number)):.15g}"
