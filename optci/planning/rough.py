"""The power of a score test in groups too large for its whole region.

The normal formula serves if both counts vary widely. With few events it can be wrong many times
over, so the likely outcomes are then summed, with a wide count taken at even steps.
"""

import math
from statistics import NormalDist

import numpy as np

from optci.core.arrays import Floats
from optci.core.binomial import bernstein_reach
from optci.core.parts.measure import Measure
from optci.planning.normal import normal_power
from optci.planning.results import COARSE_SUM, NORMAL_FORMULA
from optci.planning.study import PlannedStudy

LEAST_NORMAL_VARIANCE = 200
MOST_COUNTS = 1000
"""Of one group. Taking so many of a wide count's values moves a power by less than 0.005."""
UNLIKELY = 16.0
"""exp(-16) is about 1e-7."""


def rough_label(study: PlannedStudy, measure: Measure) -> str:
    """How `rough_power` is found."""
    sizes = measure.space.sizes[0], measure.space.sizes[-1]
    least = min(size * p * (1 - p) for size, p in zip(sizes, study.point, strict=True))
    return NORMAL_FORMULA if least >= LEAST_NORMAL_VARIANCE else COARSE_SUM


def rough_power(study: PlannedStudy, measure: Measure) -> float:
    """At the assumed point."""
    from scipy.stats import binom

    if rough_label(study, measure) == NORMAL_FORMULA:
        return normal_power(study, measure)
    (p1, p2), n, m = study.point, measure.space.sizes[0], measure.space.sizes[-1]
    x, y = np.meshgrid(_likely_counts(n, p1), _likely_counts(m, p2))
    if measure.two_counts.is_split:
        chances = binom.pmf(x, n - y, min(p1 / max(1 - p2, 1e-300), 1.0))
    else:
        chances = binom.pmf(x[:1], n, p1)
    chances = chances * binom.pmf(y[:, :1], m, p2)
    x, y, chances = (values[chances > 0] for values in (x, y, chances))
    critical, alternative = -NormalDist().inv_cdf(study.tail_level), study.hypothesis.alternative
    scores = {null: measure.parameter.score_at((x, y), null) for null in study.nulls}
    above, below = scores[study.nulls[0]] >= critical, scores[study.nulls[-1]] <= -critical
    sides = {"greater": above, "less": below, "equivalence": above & below}
    return float(np.average(sides.get(alternative, above | below), weights=chances))


def _likely_counts(size: int, p: float) -> Floats:
    mean, reach = size * p, bernstein_reach(size * p * (1 - p), UNLIKELY)
    first, last = max(math.floor(mean - reach), 0), min(math.ceil(mean + reach), size)
    return np.arange(first, last + 1, math.ceil((last + 1 - first) / MOST_COUNTS), dtype=float)
