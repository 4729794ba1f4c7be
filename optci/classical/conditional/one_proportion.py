"""Sterne's and Blaker's exact intervals for one proportion.

Below the estimate, both p-values are P(X >= x) + P(X <= k), where k steps up as p rises. Between
two steps that sum falls and then rises, so it first exceeds alpha either at a step or at a single
crossing. Walking the steps in order gives the outermost limit even when the accepted set has gaps.
"""

import math
from collections.abc import Callable

import numpy as np

from optci.classical.conditional.odds_ratio import TIED
from optci.classical.formulas.plain import OUTWARD, clopper_pearson
from optci.core.binomial import lower_tail, upper_tail


def no_likelier(x: int, n: int, p: float) -> float:
    """The probability of the counts that are no likelier than x: the two-sided test of R."""
    from scipy.stats import binom

    if x == n * p:
        return 1.0
    # Probabilities fall away from the mean, so the other tail starts where they first are as low.
    near, far = (math.ceil(n * p) - 1, n + 1) if x < n * p else (math.floor(n * p) + 1, -1)
    most = binom.pmf(x, n, p) * (1 + TIED)
    while abs(far - near) > 1:
        middle = (near + far) // 2
        near, far = (near, middle) if binom.pmf(middle, n, p) <= most else (middle, far)
    low, high = sorted((x, far))
    return min(lower_tail(low, n, p) + upper_tail(high, n, p), 1.0)


def crossing(function: Callable[[float], float], low: float, high: float) -> float:
    """The root of a function that changes sign between `low` and `high`."""
    from scipy.optimize import brentq

    return float(brentq(function, low, high, xtol=1e-300, rtol=1e-14, maxiter=500))


def sterne(x: int, n: int, alpha: float) -> float:
    """Sterne (1954): outcomes no likelier than x count as extreme."""
    from scipy.special import betaln, expit

    def joins_at(k: int) -> float:
        log_ratio = betaln(x + 1, n - x + 1) - betaln(k + 1, n - k + 1)
        return float(expit(log_ratio / (x - k)))

    return _first_accepted(x, n, alpha, joins_at)


def blaker(x: int, n: int, alpha: float) -> float:
    """Blaker (2000): the largest opposite tail that is no heavier than that of x counts too."""

    def joins_at(k: int) -> float:
        return crossing(lambda p: upper_tail(x, n, p) - lower_tail(k, n, p) or 1e-300, 0.0, 1.0)

    return _first_accepted(x, n, alpha, joins_at)


def _first_accepted(x: int, n: int, alpha: float, joins_at: Callable[[int], float]) -> float:
    if x == 0:
        return 0.0

    def excess(k: int, p: float) -> float:
        return upper_tail(x, n, p) + lower_tail(k, n, p) - alpha

    # A p-value has at most n + 1 terms on the far side, none above P(X >= x).
    p = float(clopper_pearson(np.array([x]), np.array([n]), alpha / (n + 2))[0])
    k, high = -1, x - 1
    while high - k > 1:
        middle = (k + high) // 2
        k, high = (middle, high) if lower_tail(middle, n, p) < alpha * 1e-6 / n else (k, middle)
    while k >= 0 and joins_at(k) > p:
        k -= 1
    while excess(k, p) <= 0:
        step = max(joins_at(k + 1), p)
        if excess(k, step) > 0:
            p = crossing(lambda q, k=k: excess(k, q), p, step)  # type: ignore[misc]
            break
        k, p = k + 1, step
    return p * (1 - OUTWARD)
