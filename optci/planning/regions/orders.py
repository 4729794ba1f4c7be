"""The statistics by which the unconditional tests order outcomes, on the scale of a normal z."""

from typing import Protocol

import numpy as np

from optci.classical.unconditional.tails import Tails
from optci.classical.unconditional.tolerances import TIE
from optci.core.arrays import Floats, Ints
from optci.core.parts.parameter import Cells
from optci.planning.outcomes import OutcomeSet, all_totals
from optci.planning.regions import fisher
from optci.planning.regions.side import Side


class Order(Protocol):
    """A statistic that is larger for a more extreme outcome."""

    def statistics(self, total: Ints, x: Ints) -> Floats:
        """Its value at some outcomes."""

    def beyond(self, value: float) -> OutcomeSet:
        """The outcomes of the side's diagonals at which it is at least this."""

    def at_most(self, level: float, value: float) -> bool:
        """Whether an outcome with this value has a p-value that is proven at most `level`."""


class ScoreOrder:
    """The score, or the likelihood root. `least` limits the nuisance parameter, as in `Tails`."""

    def __init__(
        self, side: Side, *, by_likelihood: bool = False, least: Cells = (0.0, 0.0, 0.0, 0.0)
    ) -> None:
        self._side = side
        self._tails = Tails(
            side.measure, two_sided=side.two_sided, by_likelihood=by_likelihood, least=least
        )

    def statistics(self, total: Ints, x: Ints) -> Floats:
        signed = self._tails.statistics(x, total - x, self._side.null)
        return np.abs(signed) if self._side.two_sided else signed

    def beyond(self, value: float) -> OutcomeSet:
        side = self._side
        upper, least_y = self._tails.borders(side.null, value, side.totals)
        return side.tails(upper, side.total - least_y + 1 if side.two_sided else None)

    def at_most(self, level: float, value: float) -> bool:
        return self._tails.at_most(level, self._side.null, self._side.null, value)


class FisherOrder:
    """The normal quantile of Fisher's one-sided p-value, for Boschloo's test."""

    def __init__(self, side: Side) -> None:
        self._side, self._sizes = side, side.measure.space.sizes
        self._tails = Tails(side.measure, two_sided=False)

    def statistics(self, total: Ints, x: Ints) -> Floats:
        from scipy.special import ndtri

        return np.asarray(-ndtri(fisher.upper_tails(self._sizes, total, x)))

    def beyond(self, value: float) -> OutcomeSet:
        return self._side.tails(self._border(value, 0.0, self._side.totals))

    def at_most(self, level: float, value: float) -> bool:
        border = self._border(value, TIE, all_totals(self._side.measure))
        return self._tails.at_most_beyond(level, self._side.null, border)

    def _border(self, value: float, tie: float, totals: range) -> Ints:
        from scipy.special import ndtr

        return fisher.upper_border(self._sizes, 1.0, float(ndtr(-value)) * (1 + tie), totals)
