"""The second constraint of the method `average`: a most for the mean miss probability."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.parts.measure import Measure
from optci.coverage.mean import mean_miss
from optci.solvers.posterior import MissCurves

_curves = lru_cache(maxsize=2)(MissCurves)


@dataclass(frozen=True)
class MeanGoal:
    """The mean miss under `prior`, which has (a, b) for each group, must be at most `alpha`.

    An entry is the lower limit of an outcome. Those past the number of outcomes belong to the
    reflected problem, and so stand for upper limits.
    """

    measure: Measure
    prior: tuple[float, ...]
    alpha: float

    @property
    def swapped(self) -> "MeanGoal":
        """The goal for the two groups in the other order."""
        return MeanGoal(self.measure.swapped, self.prior[2:] + self.prior[:2], self.alpha)

    @property
    def free_price(self) -> float:
        """`MissCurves.free_price`."""
        return _curves(self.measure, self.prior).free_price(self.alpha)

    def misses(self, entries: Ints, effects: Floats) -> Floats:
        """About what entries add to the mean miss at some limits, as [entry, limit]."""
        layers, outcomes = np.divmod(entries, self.measure.space.size)
        traded = tuple(np.reshape(self.prior, (-1, 2))[:, ::-1].ravel().tolist())
        misses = np.empty(effects.shape)
        for layer, prior in enumerate((self.prior, traded)):
            if (rows := layers == layer).any():
                misses[rows] = _curves(self.measure, prior).at(outcomes[rows, None], effects[rows])
        return misses

    def proven_miss(self, lower: Ints, upper: Ints, steps: int) -> float:
        """The most that the mean miss can be, for limits in steps on the bounded scale."""
        low, high = (self.measure.scale.natural(side, steps) for side in (lower, upper))
        return mean_miss(self.measure, low, high, self.prior)[1]
