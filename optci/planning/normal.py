"""Power and width by the normal formula. It guides searches, and serves where no sum can.

The power is that of Farrington & Manning, Test statistics and sample size formulae for comparative
binomial trials with null hypothesis of non-zero risk difference or non-unity relative risk.
"""

import math
from collections.abc import Sequence
from statistics import NormalDist

from optci.core.parts.measure import Measure
from optci.core.parts.ordered import CountedValues
from optci.planning.most_powerful import nearest_null_point
from optci.planning.outcomes import has_two_counts
from optci.planning.study import PlannedStudy

TINY = 1e-150
"""Stands for a variance of 0."""


def normal_power(study: PlannedStudy, measure: Measure) -> float:
    """Of the score test."""
    normal, alternative = NormalDist(), study.hypothesis.alternative
    critical = -normal.inv_cdf(study.tail_level)

    def chance(null: float, sign: int) -> float:
        nearest = nearest_null_point(study, measure, null)
        weights = _weights(measure, nearest, null)
        distance = sum(w * (p - q) for w, p, q in zip(weights, study.point, nearest, strict=True))
        needed = critical * standard_error(measure, nearest, weights)
        error = standard_error(measure, study.point, weights)
        return normal.cdf((sign * distance - needed) / error)

    above, below = chance(study.nulls[0], 1), chance(study.nulls[-1], -1)
    if alternative == "equivalence":
        return max(above + below - 1, 0.0)
    return {"greater": above, "less": below}.get(alternative, min(above + below, 1.0))


def standard_error(
    measure: Measure, point: Sequence[float], weights: Sequence[float] = (1.0, -1.0)
) -> float:
    """Of a weighted sum of the observed proportions: by default p, or p1 - p2."""
    space = measure.space
    if has_two_counts(measure) and measure.two_counts.is_split:
        (p1, p2), n = point, space.sizes[0]
        return math.sqrt(max((p1 + p2 - (p1 - p2) ** 2) / n, TINY))
    groups = zip(weights, point, space.sizes, strict=False)
    variance = sum(w * w * p * (1 - p) / size for w, p, size in groups)
    if isinstance(space, CountedValues):
        variance *= (space.total - space.trials) / max(space.total - 1, 1)
    return math.sqrt(max(variance, TINY))


def _weights(measure: Measure, nearest: tuple[float, ...], null: float) -> tuple[float, ...]:
    """Those whose sum is constant along the null, near this point of it."""
    if (line := measure.parameter.null_line) is None:
        return (1.0,)
    if line.straight_in_logits:
        first, second = (max(p * (1 - p), TINY) for p in nearest)
        return 1.0, -first / second
    return 1.0, -null if measure.scale.is_ratio else -1.0
