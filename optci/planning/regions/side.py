"""One test at one size, and what is known so far about the outcomes that it rejects."""

from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from optci.classical.p_values import Trial
from optci.core.arrays import Ints
from optci.core.parts.measure import Measure
from optci.methods.catalogue.tests import Rule
from optci.planning.outcomes import OutcomeSet, counts_at, ends

CLOSE = 3e-7
"""A p-value within this fraction of the level is left to the test itself.

That is more than the tolerance of any p-value, so a shortcut and the test cannot disagree.
"""
ROUNDING = 1e-12
"""A p-value that equals the level, as Fisher's 1/20 can, rejects whatever its last bits are."""


class Bracket(NamedTuple):
    """The test rejects every outcome of `sure`, and none outside `possible`."""

    sure: OutcomeSet
    possible: OutcomeSet


@dataclass(frozen=True)
class Side:
    """A test that has one p-value, which is compared with `level`.

    Attributes
    ----------
    alternative
        "two-sided" or "greater"; "less" only for a rule that has it.
    totals
        The diagonals that are asked about.
    """

    rule: Rule
    measure: Measure
    null: float
    alternative: str
    level: float
    gamma: float
    totals: range

    @property
    def two_sided(self) -> bool:
        """Whether both directions count."""
        return self.alternative == "two-sided"

    @property
    def normal_quantile(self) -> float:
        """The critical value of a statistic that is standard normal."""
        return -NormalDist().inv_cdf(self.level / 2 if self.two_sided else self.level)

    @cached_property
    def total(self) -> Ints:
        """`totals` as an array."""
        return np.arange(self.totals.start, self.totals.stop)

    @cached_property
    def ends(self) -> tuple[Ints, Ints]:
        """The least x on each diagonal, and one past the greatest."""
        return ends(self.measure, self.total)

    @property
    def everything(self) -> OutcomeSet:
        """All outcomes of the diagonals."""
        return OutcomeSet.of_runs(self.total, *self.ends)

    def tails(self, upper: Ints, lower: Ints | None = None) -> OutcomeSet:
        """The outcomes with x at least `upper`, or below `lower`, on each diagonal."""
        least, past = self.ends
        if lower is None:
            return OutcomeSet.of_runs(self.total, upper, past)
        runs = (self.total, self.total), (least, upper), (np.minimum(lower, upper), past)
        return OutcomeSet.of_runs(*map(np.concatenate, runs))

    def rejects(self, total: int, x: int) -> bool:
        """Ask the test itself about one outcome."""
        counts = counts_at(self.measure, np.array(total), np.array(x))
        trial = Trial(self.measure.quantity, counts, self.null, self.alternative, self.gamma)
        return self.rule.function(trial) <= self.level * (1 + ROUNDING)

    def settled(self, bracket: Bracket) -> OutcomeSet:
        """The region, once the test itself has decided every outcome that is in doubt."""
        if np.array_equal(bracket.sure.edges, bracket.possible.edges):
            return bracket.sure
        total, x = (bracket.possible - bracket.sure).each()
        rejected = np.fromiter(map(self.rejects, total.tolist(), x.tolist()), dtype=bool)
        return bracket.sure | OutcomeSet.of_each(total[rejected], x[rejected])
