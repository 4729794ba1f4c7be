"""Signs that a method misleads for these strata, as when they are too small to fit a table to.

Each function takes one count for each stratum, and gives a warning or None. Given its margins, a
stratum of N subjects varies by about N / (N - 1) times the variance v of its fitted table. That
error does not shrink as strata are added, while the standard error does.
"""

import math

import numpy as np

from optci.classical.formulas import strata_ratios as ratios
from optci.core.arrays import Floats

MOST_INFLATION = 0.15
"""Of the log odds ratio. Strata of up to 7 subjects pass it, however few they are."""
MOST_BIAS = 1 / 3
"""In standard errors. At this bias a 95% interval covers 93.7%."""
MOST_EXCESS = 0.2
"""Of Breslow and Day's statistic, in standard deviations. A 5% test then rejects about 7%."""
SPARSE_VARIANCE, MOST_FROM_SPARSE = 0.1, 0.5
"""A stratum with less variance has a cell that is nearly always empty, so its term is far from
chi-squared. Such terms may add this many standard deviations to the statistic."""

BIASED = (
    "The strata are too small for miettinen-nurminen, which puts their common odds ratio too far "
    "from 1. Use exact-conditional, or for an interval mantel-haenszel."
)
FALSE_HETEROGENEITY = (
    "The strata are too small or sparse for breslow-day, so its p-value may be far too small. "
    "Merge strata that are alike, or leave the test out."
)
NO_WIDTH = (
    "The variance of mantel-haenszel is 0 at these counts, so its interval has no width. That is "
    "no sign of precision: use miettinen-nurminen."
)


def of_wald_difference(x: Floats, n: Floats, y: Floats, m: Floats) -> str | None:
    """Sato's variance is 0 just if no group varies and all strata have the same difference."""
    is_constant = ((x == 0) | (x == n)) & ((y == 0) | (y == m))
    return NO_WIDTH if is_constant.all() and np.ptp(x / n - y / m) == 0 else None


def of_score_interval(x: Floats, n: Floats, y: Floats, m: Floats) -> str | None:
    """The bias at the estimate, or if that is 0 or infinite, at the 95% limit that is neither."""
    odds_ratio = ratios.likeliest_odds_ratio(x, n, y, m)
    if math.isnan(odds_ratio):
        return None
    if odds_ratio == 0:
        return of_score_interval(y, m, x, n)
    if math.isinf(odds_ratio):
        odds_ratio = ratios.miettinen_nurminen_odds(x, n, y, m, 0.025)
    return _bias_at(x, n, y, m, odds_ratio)


def of_score_test(x: Floats, n: Floats, y: Floats, m: Floats, null: float) -> str | None:
    """The bias at the null. There is none at 1, where the fitted counts are the expected ones."""
    return None if null == 1 else _bias_at(x, n, y, m, null)


def of_breslow_day(x: Floats, n: Floats, y: Floats, m: Floats) -> str | None:
    """Each stratum's term has a mean of about 1 + 1 / (N - 1), where the test assumes 1."""
    x, n, y, m = ratios.informative(x, n, y, m)
    excess, variances = ratios.fitted_excess(x, n, y, m, ratios.common_odds_ratio(x, n, y, m))
    deviation = math.sqrt(2 * (len(x) - 1))
    from_small = np.sum(1 / (n + m - 1)) / deviation
    from_sparse = np.sum(excess**2 / variances - 1, where=variances < SPARSE_VARIANCE) / deviation
    in_doubt = from_small > MOST_EXCESS or from_sparse > MOST_FROM_SPARSE
    return FALSE_HETEROGENEITY if in_doubt else None


def _bias_at(x: Floats, n: Floats, y: Floats, m: Floats, odds_ratio: float) -> str | None:
    """The log odds ratio is too large by a share of about sum(v / (N - 1)) / sum(v)."""
    x, n, y, m = ratios.informative(x, n, y, m)
    if not len(x):
        return None
    _, variances = ratios.fitted_excess(x, n, y, m, odds_ratio)
    information = variances.sum()
    inflation = np.sum(variances / (n + m - 1)) / information
    bias = inflation * abs(math.log(odds_ratio)) * math.sqrt(information)
    return BIASED if inflation > MOST_INFLATION or bias > MOST_BIAS else None
