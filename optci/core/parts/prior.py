"""How likely each outcome is under independent Beta priors."""

from collections.abc import Sequence

from optci.core.arrays import Floats
from optci.core.parts.measure import Measure


def prior_probabilities(measure: Measure, prior: Sequence[float]) -> Floats:
    """The beta-binomial probability of each outcome. `prior` is (a, b) for each group in turn."""
    return measure.space.prior_probabilities(prior)
