"""How likely each outcome is under independent Beta priors."""

import math
from collections.abc import Sequence

import numpy as np

from optci.core.arrays import Floats
from optci.core.parts.measure import Measure


def prior_probabilities(measure: Measure, prior: Sequence[float]) -> Floats:
    """The beta-binomial probability of each outcome. `prior` is (a, b) for each group in turn."""
    probabilities = np.ones(measure.space.size)
    for size, count, a, b in zip(
        measure.space.sizes, measure.space.outcomes, prior[::2], prior[1::2], strict=True
    ):
        x = np.arange(size)
        ratios = np.log((size - x) / (x + 1)) + np.log(x + a) - np.log(size - x - 1 + b)
        logs = np.r_[0, np.cumsum(ratios)]
        weights = np.exp(logs - logs.max())
        probabilities *= weights[count] / math.fsum(weights)
    return probabilities
