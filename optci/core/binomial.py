"""Binomial probabilities."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from optci.core.arrays import Floats


@lru_cache(maxsize=64)
def log_choose(n: int) -> Floats:
    """log C(n, x) for x = 0..n, from exact integers."""
    logs, choose = np.empty(n + 1), 1
    for x in range(n + 1):
        logs[x] = math.log(choose)
        choose = choose * (n - x) // (x + 1)
    return logs


def pmf(n: int, p: Floats | float) -> Floats:
    """Binomial probabilities, with x = 0..n along a new last axis.

    Values below e^-200 are raised to it, which keeps slow subnormal numbers out of products.
    """
    p = np.asarray(p, dtype=float)
    x = np.arange(n + 1.0)
    logs = np.stack([np.log(np.maximum(p, 1e-300)), np.log(np.maximum(1 - p, 1e-300))], axis=-1)
    exponent: Floats = (logs.reshape(-1, 2) @ np.stack([x, n - x])).reshape(*p.shape, n + 1)
    exponent += log_choose(n)
    np.maximum(exponent, -200.0, out=exponent)
    return np.exp(exponent, out=exponent)


def bernstein_reach(variance: Any, exponent: float) -> Any:
    """A count passes its mean by more than this with probability below exp(-exponent).

    That is Bernstein's inequality, for a number or an array.
    """
    return exponent / 3 + np.sqrt(exponent * exponent / 9 + 2 * exponent * variance)


def rounding_allowance(trials: int) -> float:
    """A bound on the floating-point error of a sum over the outcomes of so many trials.

    A term above 1e-30 has an exponent made of parts no larger than trials + 70 in all, each good
    to a few units of 1.1e-16. Rounding p itself moves the sum by at most one such unit a trial, and
    adding the terms by as much again. The allowance is about ten times the total.
    """
    return 1e-14 * (trials + 100)


def upper_tail(x: int, n: int, p: float) -> float:
    """P(X >= x)."""
    from scipy.special import betainc

    return 1.0 if x <= 0 else 0.0 if x > n else float(betainc(x, n - x + 1, p))


def lower_tail(k: int, n: int, p: float) -> float:
    """P(X <= k)."""
    from scipy.special import betaincc

    return 0.0 if k < 0 else 1.0 if k >= n else float(betaincc(k + 1, n - k, p))


def beta_binomial(n: int, a: float, b: float) -> Floats:
    """The probabilities of x = 0..n, if p is drawn from Beta(a, b)."""
    x = np.arange(n)
    ratios = np.log((n - x) / (x + 1)) + np.log(x + a) - np.log(n - x - 1 + b)
    logs = np.r_[0, np.cumsum(ratios)]
    weights: Floats = np.exp(logs - logs.max())
    return weights / math.fsum(weights)
