"""How long the search takes, for the notes of `ci` and of the lookup page alike."""

from collections.abc import Sequence
from typing import NamedTuple

from optci.core.parts.measure import Measure
from optci.solvers.search.levels import plan_levels, tail_of, usual_levels

START_SECONDS = 1.5
"""To load the solver."""
SEARCH_SECONDS, OUTCOME_SECONDS, OUTCOME_POWER = 0.7, 0.0031, 1.1
"""One search for a difference, as measured on one core: a fixed time, and one that grows with this
power of the number of outcomes."""
TWINS_FACTOR, PAIRS_FACTOR, RATIO_FACTOR, TWO_LAYERS_FACTOR, REFINED_FACTOR = 0.6, 1.8, 1.8, 1.5, 3
"""How much longer the growing part was measured to take in other problems."""
ROUND_TO_SECONDS, MOST_SECONDS = 5, 90
"""A longer wait is given in minutes."""


class Duration(NamedTuple):
    """A rough time on one core, as a function of the number of outcomes."""

    fixed: float
    growth: float

    def seconds(self, outcomes: int) -> float:
        """The time for a table of that many."""
        return self.fixed + self.growth * float(outcomes**OUTCOME_POWER)


def searches_for(measure: Measure, kind: str, alphas: Sequence[float]) -> int:
    """One for each level that must be solved, and each side of it."""
    tails = [tail_of(alpha, kind) for alpha in alphas]
    levels = plan_levels(tails, usual_levels(kind == "two-sided"))
    return len(levels) * (2 if kind == "central" and measure.parameter.mirror is None else 1)


def duration_of(measure: Measure, kind: str, searches: int, *, refined: bool) -> Duration:
    """It depends on the sizes only through whether they are equal."""
    each = OUTCOME_SECONDS
    if measure.parameter.has_twins:
        each *= TWINS_FACTOR
    if not measure.quantity.has_m:
        each *= PAIRS_FACTOR
    if measure.scale.is_ratio:
        each *= RATIO_FACTOR
    if kind == "two-sided" and measure.parameter.mirror is None:
        each *= TWO_LAYERS_FACTOR
    if refined:
        each *= REFINED_FACTOR
    return Duration(START_SECONDS + searches * SEARCH_SECONDS, searches * each)
