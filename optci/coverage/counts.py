"""The largest miss probability, where the parameter is a count and every count can be visited."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from optci.core.arrays import Floats
from optci.core.parts.ordered import CountedValues


class Worst(NamedTuple):
    """Whether the level holds; a bound on the miss; and the largest miss, with its value."""

    holds: bool
    bound: float
    miss: float
    value: float


def worst_count(space: CountedValues, lower: Floats, upper: Floats, alpha: Fraction) -> Worst:
    """A miss that floating point cannot tell from alpha is summed in whole numbers."""
    least, greatest = space.count_above(lower), space.count_below(upper)
    misses, level = space.misses(least, greatest), float(alpha)
    holds, worst = True, int(misses.argmax())
    bound = min(float(misses[worst]) + space.allowance, 1.0)
    if misses[worst] > level + space.allowance:
        return Worst(False, bound, float(misses[worst]), worst / space.total)
    for count in np.flatnonzero(misses > level - space.allowance).tolist():
        missing = np.flatnonzero((least > count) | (greatest < count))
        if space.exact_probability(missing, count) > alpha:
            holds, worst = False, count
            break
    bound = min(bound, level) if holds else bound
    return Worst(holds, bound, min(float(misses[worst]), bound), worst / space.total)
