"""A power that no exact test exceeds, at these sizes or at any smaller ones.

An exact test keeps its level at each point of the null, so it is no more powerful than Neyman and
Pearson's test of one such point against the assumed one. That test could ignore observations, so
its power never falls as a group grows. For every multiplier k, it is at most

    k alpha + the sum over all outcomes of max(P_assumed - k P_null, 0).
"""

import math

import numpy as np

from optci.core.arrays import Floats
from optci.core.binomial import bernstein_reach
from optci.core.parts.measure import Measure
from optci.core.parts.ordered import OrderedOutcomes
from optci.core.search import first_true
from optci.planning.outcomes import has_two_counts
from optci.planning.study import PlannedStudy

EDGE = 1e-13
"""Probabilities are kept this far from 0 and 1, so that every likelihood ratio is finite."""
ALLOWANCE = 1e-6
"""More than that can change, with rounding and the counts that are left out."""
HALVINGS = 12
"""Of the range of log k. Any k gives a bound, and a better one only a tighter bound."""


def most_power(study: PlannedStudy, measure: Measure) -> float:
    """The bound. For equivalence it is the lesser of the two margins' bounds."""
    if measure.space.design:
        return _of_ordered_outcomes(study, measure.ordered)
    points = (nearest_null_point(study, measure, null) for null in study.nulls)
    return min(_against(measure, study.point, point, study.alpha) for point in points)


def _of_ordered_outcomes(study: PlannedStudy, space: OrderedOutcomes) -> float:
    """If the likelihood ratio rises with the outcome, the best test rejects a tail.

    The least tail with more than alpha has at least its power.
    """
    (p,), (null,), size = study.point, study.nulls, space.size
    guess = round(size * null)
    if p > null:
        edge = first_true(lambda at: space.at_least(at, null) <= study.alpha, 0, size, guess) - 1
        tail = space.at_least(edge, p)
    else:
        edge = first_true(lambda at: space.at_most(at, null) > study.alpha, 0, size, guess)
        tail = space.at_most(edge, p)
    return tail + ALLOWANCE


def nearest_null_point(study: PlannedStudy, measure: Measure, null: float) -> tuple[float, ...]:
    """The point with this value that is hardest to tell from the assumed one."""
    if (line := measure.parameter.null_line) is None:
        return (null,)
    (p1, p2), n, m = study.point, measure.space.sizes[0], measure.space.sizes[-1]
    shrink = 1 - EDGE  # So that the expected counts of pairs cannot add up to more than n.
    first, _, second, _ = line.fit(n * p1 * shrink, m * p2 * shrink, float(n), float(m), null)
    return float(first), float(second)


def _factors(measure: Measure, point: tuple[float, ...]) -> Floats:
    """The chances of two binomial counts. One proportion is the second of them."""
    chances = measure.two_counts.chances(*np.array(point)) if point[1:] else (0.5, point[0])
    return np.asarray(np.clip(chances, EDGE, 1 - EDGE))


def _against(
    measure: Measure, assumed: tuple[float, ...], null: tuple[float, ...], alpha: float
) -> float:
    from scipy.special import betainc, gammaln

    (u1, v1), (u0, v0) = _factors(measure, assumed), _factors(measure, null)
    if v1 < v0:  # Count failures, so that the likelihood ratio rises with the second count.
        v1, v0 = 1 - v1, 1 - v0
    n = measure.space.sizes[0] if has_two_counts(measure) else 0
    reach = bernstein_reach(n * u1 * (1 - u1), 20.0)
    first = np.arange(max(math.floor(n * u1 - reach), 0), min(math.ceil(n * u1 + reach), n) + 1)
    size = first if n and measure.two_counts.is_split else measure.space.sizes[-1]
    log_choose = gammaln(n + 1) - gammaln(first + 1) - gammaln(n - first + 1)
    log1, log0 = (log_choose + first * math.log(u) + (n - first) * math.log1p(-u) for u in (u1, u0))
    per_failure = math.log1p(-v1) - math.log1p(-v0)
    slope = max(math.log(v1 / v0) - per_failure, 1e-100)

    def chance_beyond(log_k: float, log_first: Floats, v: float) -> float:
        """Of a likelihood ratio above k."""
        least = np.floor((log_k - (log1 - log0) - size * per_failure) / slope) + 1
        inside = np.clip(least, 1, np.maximum(size, 1))
        tail = betainc(inside, np.maximum(size - inside + 1, 1), v)
        tail = np.where(least <= 0, 1.0, np.where(least > size, 0.0, tail))
        return float(np.exp(log_first) @ tail)

    low, high = -10.0, -math.log(alpha)
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if chance_beyond(middle, log0, v0) > alpha else (low, middle)
    unspent = alpha - chance_beyond(high, log0, v0)
    return chance_beyond(high, log1, v1) + math.exp(high) * unspent + ALLOWANCE
