"""Ratios too extreme for the solver's steps, which would round to 0 or to no bound at all."""

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.grids import UNITS
from optci.core.parts.measure import Measure
from optci.coverage.certify import violations
from optci.coverage.strips import Limits

SMALLEST = 1e-13
HALVINGS = 12
"""Of the logarithm's range from `SMALLEST` to one unit, which finds the value to 0.5%."""


def natural_lower_limits(measure: Measure, steps: Ints, alpha: float) -> Floats:
    """Lower limits as they are reported, not yet rounded.

    A ratio that the first step cannot hold gets the largest value below which all outcomes with a
    positive estimate may miss together. That depends on the level alone, so tables still nest.
    """
    lower, scale = measure.scale.natural(steps, UNITS), measure.scale
    positive = measure.estimated_effects(measure.space.counts) > -1
    if not scale.is_ratio or not (positive & (steps == -UNITS)).any():
        return lower
    low, high = SMALLEST, 1 / UNITS
    for _ in range(HALVINGS):
        middle = (low * high) ** 0.5
        missing = Limits(measure, np.where(positive, middle - 1, -1), np.ones(measure.space.size))
        low, high = (low, middle) if violations(missing, alpha) else (middle, high)
    return np.where(positive, np.maximum(lower, scale.natural(np.array(low - 1))), lower)
