"""A ratio or an odds ratio that is common to several strata. All the methods are approximate.

Each function takes one count for each stratum. Those with a tail give the lower limit.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from optci.classical.formulas.plain import critical_z
from optci.classical.roots import LOG_RANGE, last_above, ratio_at
from optci.core.arrays import Floats

FURTHER_OUT = np.geomspace(1e-8, 20, 150)
"""Where to look beyond a score limit, on the log scale, for more values that are accepted."""

Score: TypeAlias = Callable[[Floats, Floats, Floats, Floats, float], tuple[float, float]]
"""The weighted distance of the strata from a value, and its variance at that value."""


def common_ratio(x: Floats, n: Floats, y: Floats, m: Floats) -> float:
    """Mantel and Haenszel's estimate, at which `ratio_score` is 0."""
    return _quotient((x * m / (n + m)).sum(), (y * n / (n + m)).sum())


def common_odds_ratio(x: Floats, n: Floats, y: Floats, m: Floats) -> float:
    """Mantel and Haenszel's estimate."""
    return _quotient((x * (m - y) / (n + m)).sum(), (y * (n - x) / (n + m)).sum())


def likeliest_odds_ratio(x: Floats, n: Floats, y: Floats, m: Floats) -> float:
    """The estimate of logistic regression, at which `odds_ratio_score` is 0."""
    if not 0 < (rough := common_odds_ratio(x, n, y, m)) < math.inf:
        return rough
    return math.exp(_last_rejected(lambda log: odds_ratio_score(x, n, y, m, math.exp(log))[0]))


def mantel_haenszel_ratio(x: Floats, n: Floats, y: Floats, m: Floats, tail: float) -> float:
    """Wald on the log scale, with Greenland and Robins's variance; 0 if that is 0 or infinite."""
    total = n + m
    top, bottom = (x * m / total).sum(), (y * n / total).sum()
    spread = ((x * n * (m - y) + y * m * (n - x)) / total**2).sum()
    if not (top and bottom and spread):
        return 0.0
    return float(top / bottom * math.exp(-critical_z(tail) * math.sqrt(spread / (top * bottom))))


def mantel_haenszel_odds(x: Floats, n: Floats, y: Floats, m: Floats, tail: float) -> float:
    """The same, with the variance of Robins, Breslow and Greenland."""
    total = n + m
    main, cross = x * (m - y) / total, y * (n - x) / total
    top, bottom = main.sum(), cross.sum()
    if not (top and bottom):
        return 0.0
    on_main, on_cross = (x + m - y) / total, (y + n - x) / total
    variance = (on_main / top + on_cross / bottom) @ (main / top + cross / bottom) / 2
    return float(top / bottom * math.exp(-critical_z(tail) * math.sqrt(variance)))


def miettinen_nurminen_ratio(x: Floats, n: Floats, y: Floats, m: Floats, tail: float) -> float:
    """The ratio at which the weighted score equals z."""
    return _score_limit(ratio_score, (x, n, y, m), tail) if x.any() else 0.0


def miettinen_nurminen_odds(x: Floats, n: Floats, y: Floats, m: Floats, tail: float) -> float:
    """The odds ratio at which the weighted score equals z."""
    return _score_limit(odds_ratio_score, (x, n, y, m), tail) if (x * (m - y)).any() else 0.0


def ratio_score(x: Floats, n: Floats, y: Floats, m: Floats, ratio: float) -> tuple[float, float]:
    """A `Score` of x/n - ratio y/m, with the weights nm / (n + m)."""
    if ratio > 1:
        distance, variance = ratio_score(y, m, x, n, 1 / ratio)
        return -distance, variance
    # p2 and its complement each solve a quadratic, so that neither loses its digits.
    total, short = n + m, 1 - ratio
    linear = short * (x + m) - ratio * (n - x + m - y)
    root = np.sqrt(linear * linear + 4 * ratio * total * (m - y) * short)
    p2 = 2 * (x + y) / (ratio * (n + y) + m + x + root)
    q2 = np.where(
        linear > 0,
        2 * (m - y) * short / np.maximum(linear + root, 1e-100),
        (root - linear) / (2 * ratio * total),
    )
    variances = ratio * p2 * ((short + ratio * q2) / n + ratio * q2 / m) * total / (total - 1)
    weights = n * m / total
    return float(weights @ (x / n - ratio * y / m)), float(weights**2 @ variances)


def odds_ratio_score(
    x: Floats, n: Floats, y: Floats, m: Floats, odds_ratio: float
) -> tuple[float, float]:
    """A `Score` with inverse variances for weights, which is the sum of x less its fitted count."""
    x, n, y, m = informative(x, n, y, m)
    excess, variances = fitted_excess(x, n, y, m, odds_ratio)
    return float(excess.sum()), float(variances @ ((n + m) / (n + m - 1)))


def informative(x: Floats, n: Floats, y: Floats, m: Floats) -> tuple[Floats, ...]:
    """The strata with successes and failures. The others say nothing of an odds ratio."""
    kept = (x + y > 0) & (x + y < n + m)
    return x[kept], n[kept], y[kept], m[kept]


def fitted_excess(
    x: Floats, n: Floats, y: Floats, m: Floats, odds_ratio: float
) -> tuple[Floats, Floats]:
    """x less its count in the table with these margins and this odds ratio, and its variance.

    The smaller cell of each diagonal solves a quadratic, and the other is a whole number more.
    """
    a, b, c, d = x, n - x, y, m - y
    main, cross, main_gap, cross_gap = np.minimum(a, d), np.minimum(b, c), abs(a - d), abs(b - c)
    mixed = 2 * odds_ratio * ((a + d) * (b + c) + 2 * (a * d + b * c))
    root = np.sqrt(main_gap**2 + (odds_ratio * cross_gap) ** 2 + mixed)
    on_main = 2 * odds_ratio * (main + b) * (main + c)
    on_main /= main_gap + odds_ratio * (2 * main + b + c) + root
    on_cross = 2 * (cross + a) * (cross + d) / (odds_ratio * cross_gap + 2 * cross + a + d + root)
    cells = on_main, on_main + main_gap, on_cross, on_cross + cross_gap
    excess = 2 * (a * d - odds_ratio * b * c) / (a + d + odds_ratio * (b + c) + root)
    return excess, 1 / np.sum([1 / cell for cell in cells], axis=0)


def _quotient(top: float, bottom: float) -> float:
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.divide(top, bottom))


def _score_limit(score: Score, counts: tuple[Floats, Floats, Floats, Floats], tail: float) -> float:
    """Strata that disagree can make the score cross z again, and the outer crossing counts."""
    z = critical_z(tail)

    def excess(log: float) -> float:
        distance, variance = score(*counts, math.exp(log))
        return distance - z * math.sqrt(variance)

    limit = _last_rejected(excess)
    accepted = [log for log in limit - FURTHER_OUT if excess(log) <= 0]
    if accepted:
        limit = _last_rejected(excess, accepted[-1])
    return float(ratio_at(limit))


def _last_rejected(excess: Callable[[float], float], high: float = LOG_RANGE) -> float:
    ends = np.array(-LOG_RANGE), np.array(high)
    return float(last_above(lambda log: np.array(excess(float(log))), *ends))
