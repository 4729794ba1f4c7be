"""Approximate intervals for a ratio and an odds ratio. Each function gives the lower limit."""

from collections.abc import Callable

import numpy as np

from optci.classical.formulas.plain import critical_z
from optci.classical.roots import LOG_RANGE, last_above, ratio_at
from optci.core.arrays import Floats, Ints
from optci.measures.odds_ratio import odds_ratio_score
from optci.measures.ratio import ratio_score


def katz(x: Ints, n: Ints, y: Ints, m: Ints, tail: float) -> Floats:
    """Katz, Baptista, Azen & Pike: Wald on the log scale; 0 if a group has no successes.

    If both groups are full the variance is zero, so each gives up half a success, as in DescTools.
    """
    half = ((x == n) & (y == m)) / 2
    a, c = np.maximum(x, 1) - half, np.maximum(y, 1) - half
    lower = a / n / (c / m) * np.exp(-critical_z(tail) * np.sqrt(1 / a - 1 / n + (1 / c - 1 / m)))
    return np.where((x > 0) & (y > 0), lower, 0.0)


def woolf(x: Ints, n: Ints, y: Ints, m: Ints, tail: float) -> Floats:
    """Woolf: Wald on the log scale; 0 if any cell is empty."""
    cells = np.array([x, n - x, y, m - y])
    a, b, c, d = filled = np.maximum(cells, 1.0)
    lower = a * d / (b * c) * np.exp(-critical_z(tail) * np.sqrt((1 / filled).sum(axis=0)))
    return np.where(cells.all(axis=0), lower, 0.0)


def koopman(x: Ints, n: Ints, y: Ints, m: Ints, tail: float) -> Floats:
    """Koopman: the ratio at which the score statistic equals z."""
    return _score_limit(ratio_score, (x, n, y, m), critical_z(tail))


def miettinen_nurminen(x: Ints, n: Ints, y: Ints, m: Ints, tail: float) -> Floats:
    """Koopman's interval with the variance multiplied by N/(N - 1), where N = n + m."""
    return _score_limit(ratio_score, (x, n, y, m), _inflated_z(n + m, tail))


def miettinen_nurminen_odds(x: Ints, n: Ints, y: Ints, m: Ints, tail: float) -> Floats:
    """The score interval for an odds ratio, with the same factor."""
    return _score_limit(odds_ratio_score, (x, n, y, m), _inflated_z(n + m, tail))


def _inflated_z(total: Ints, tail: float) -> Floats:
    z: Floats = critical_z(tail) * np.sqrt(total / (total - 1))
    return z


def _score_limit(
    score: Callable[..., Floats], counts: tuple[Ints, ...], z: Floats | float
) -> Floats:
    numbers, end = [count.astype(float) for count in counts], np.full(len(counts[0]), LOG_RANGE)
    return ratio_at(last_above(lambda log: score(*numbers, np.exp(log), 1.0) - z, -end, end))
