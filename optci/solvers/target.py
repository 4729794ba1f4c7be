"""Which table is wanted: the measure, the weight of each outcome, and a table to stay inside."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.parts.measure import Measure
from optci.core.results.table import IntervalTable, flat_limits
from optci.coverage.certify import violations
from optci.coverage.strips import CONVERSION_ERROR, Limits
from optci.solvers.one_group import with_two_counts

SAME = 1e-9
"""Weights within this fraction of each other differ only by rounding."""


@dataclass(frozen=True, eq=False)
class Target:
    """What to shorten, at one level.

    Attributes
    ----------
    weights
        Each outcome's share of the objective, with mean 1. None if they are equal.
    reference
        An exact table on the bounded scale that every interval must stay inside.
    """

    measure: Measure
    weights: Floats | None = None
    reference: Limits | None = None

    @classmethod
    def of(
        cls, measure: Measure, prior: Sequence[float] | None, inside: IntervalTable | None
    ) -> "Target":
        """From a Beta prior and a reference table, either of which may be missing."""
        space = measure.space
        weights = None if prior is None else space.prior_probabilities(prior) * space.size
        if inside is None:
            return cls(with_two_counts(measure), weights)
        error = 0 if measure.scale.is_bounded_scale else CONVERSION_ERROR
        lower, upper = (np.clip(measure.scale.bounded(side), -1, 1) for side in flat_limits(inside))
        # Converted limits move inward, so that what is proven of them holds of the written ones.
        lower = np.where(abs(lower) < 1, lower + error, lower)
        upper = np.where(abs(upper) < 1, upper - error, upper)
        return cls(measure, weights, Limits(measure, lower, upper))

    def renumbered(self, measure: Measure, outcomes: Ints, *, negated: bool) -> "Target":
        """The target of a measure with these outcomes, and the same or the opposite effect."""
        weights, reference = self.weights, self.reference
        if reference is not None:
            lower, upper = reference.lower[outcomes], reference.upper[outcomes]
            if negated:
                lower, upper = -upper, -lower
            reference = Limits(measure, lower, upper)
        return Target(measure, None if weights is None else weights[outcomes], reference)

    @property
    def reflected(self) -> "Target":
        """The target whose lower limits are the opposites of the upper limits here."""
        return self.renumbered(
            self.measure.reflected, self.measure.parameter.opposites, negated=True
        )

    @property
    def swapped(self) -> "Target":
        """The target for the two groups in the other order."""
        return self.renumbered(
            self.measure.swapped, self.measure.space.index.T.ravel(), negated=True
        )

    @property
    def mirrored(self) -> bool:
        """Whether the target is its own reflection."""
        return self.measure.parameter.mirror is not None and self._equals(self.reflected)

    @property
    def twinned(self) -> bool:
        """Whether it treats twin outcomes alike."""
        twin = self.measure.parameter.twin
        return twin is not None and self._equals(self.renumbered(self.measure, twin, negated=False))

    def symmetrised(self, alpha: float, *, two_sided: bool) -> "Target":
        """Restore the symmetry that outward rounding took from a ratio's reference.

        Each limit moves in to its mirror image, if the result still keeps the level.
        """
        here, there = self.reference, self.reflected.reference
        if here is None or there is None or self.measure.parameter.mirror is None:
            return self
        if not 0 < np.abs(here.lower - there.lower).max() <= self.measure.scale.slack:
            return self
        even = Limits(
            self.measure, np.maximum(here.lower, there.lower), np.minimum(here.upper, there.upper)
        )
        checked = even if two_sided else replace(even, upper=np.ones_like(even.upper))
        return self if violations(checked, alpha) else replace(self, reference=even)

    def _equals(self, other: "Target") -> bool:
        mine, theirs = self.weights, other.weights
        if mine is not None and theirs is not None and not np.allclose(mine, theirs, SAME, 0):
            return False
        if self.reference is None or other.reference is None:
            return True
        return np.array_equal(self.reference.lower, other.reference.lower) and np.array_equal(
            self.reference.upper, other.reference.upper
        )
