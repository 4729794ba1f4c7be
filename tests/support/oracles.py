"""Slow, plain calculations that share no code with optci."""

from fractions import Fraction
from math import comb

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.stats import binom


def exact_coverage(table, *point):
    """The coverage at a point, in rational arithmetic."""
    p = [Fraction(repr(value)) for value in point]
    target = p[0] - sum(p[1:])
    total = Fraction(0)
    for at in np.ndindex(table.lower.shape):
        if Fraction(str(table.lower[at])) <= target <= Fraction(str(table.upper[at])):
            term = Fraction(1)
            for count, size, chance in zip(at, (table.n, table.m), p, strict=False):
                term *= comb(size, count) * chance**count * (1 - chance) ** (size - count)
            total += term
    return total


def along_line(region, delta, points=201):
    n, m = region.shape[0] - 1, region.shape[1] - 1
    p2 = np.linspace(max(0, -delta), min(1, 1 - delta), points)[:, None]
    first = binom.pmf(np.arange(n + 1), n, np.clip(p2 + delta, 0, 1))
    return ((first @ region) * binom.pmf(np.arange(m + 1), m, p2)).sum(axis=1)


def searched_min_coverage(table):
    """The lowest coverage on dense lines just beside every limit, and between the limits."""
    limits = np.unique([table.lower, table.upper])
    deltas = np.r_[limits - 1e-10, limits + 1e-10, np.linspace(-0.99999, 0.99999, 61)]
    return min(
        along_line((table.lower <= delta) & (delta <= table.upper), delta, 801).min()
        for delta in deltas[abs(deltas) < 1]
    )


def restricted_variance(x, n, y, m, delta):
    """By numerical maximisation of the likelihood."""

    def loss(p2):
        return -binom.logpmf(x, n, min(max(p2 + delta, 0), 1)) - binom.logpmf(y, m, p2)

    ends = max(0, -delta), min(1, 1 - delta)
    inner = minimize_scalar(loss, bounds=ends, method="bounded", options={"xatol": 1e-13}).x
    p2 = min([inner, *ends], key=loss)
    return (p2 + delta) * (1 - p2 - delta) / n + p2 * (1 - p2) / m


def bisected_scores(n, m, delta):
    """All scores, with the restricted estimates found by bisection on the likelihood's slope."""
    x, y = np.indices((n + 1, m + 1))
    low, high = np.full(x.shape, max(0, -delta)), np.full(x.shape, min(1, 1 - delta))
    for _ in range(45):
        p2 = (low + high) / 2
        p1 = p2 + delta
        rising = x / p1 - (n - x) / (1 - p1) + y / p2 - (m - y) / (1 - p2) > 0
        low, high = np.where(rising, p2, low), np.where(rising, high, p2)
    return (x / n - y / m - delta) / np.sqrt(p1 * (1 - p1) / n + p2 * (1 - p2) / m)


def wang_lower_limits(n, m, tail):
    """Wang's induction as defined, with a fresh root search for every candidate at every step."""

    def limit(region):
        return brentq(lambda delta: along_line(region, delta, 601).max() - tail, -1, 1, xtol=1e-10)

    ranked, lower = np.zeros((n + 1, m + 1), dtype=bool), np.full((n + 1, m + 1), -1.0)
    while (~ranked).sum() > 1:
        limits = {}
        for x, y in np.argwhere(~ranked):
            if ranked[x + 1 :, y].all() and ranked[x, :y].all():
                enlarged = ranked.copy()
                enlarged[x, y] = True
                limits[x, y] = limit(enlarged)
        winners = tuple(
            np.array([at for at in limits if limits[at] > max(limits.values()) - 1e-8]).T
        )
        ranked[winners] = True
        lower[winners] = limit(ranked)
    return lower


def agresti_min_p_value(x, n, y, m, delta):
    scores = abs(bisected_scores(n, m, delta))
    return along_line(scores >= scores[x, y] - 1e-9, delta, 2001).max()


def points_of(measure, value, count):
    """(p1, p2) along the curve of one value of a measure, as columns."""
    s = ((1 - np.cos(np.linspace(0, np.pi, count))) / 2)[:, None]
    if measure == "odds-ratio":
        s = np.clip(np.r_[s, s / (s + value * (1 - s))], 1e-12, 1 - 1e-12)
        return value * s / (1 - s + value * s), s
    if measure == "ratio":
        return s * min(value, 1), s * min(1 / value, 1)
    rarer = s * (1 - abs(value)) / (2 if measure == "paired" else 1)
    return rarer + max(value, 0), rarer + max(-value, 0)


def chances_of(measure, n, m, x, y, p1, p2):
    """The probability of each outcome at each point."""
    if measure != "paired":
        return binom.pmf(x, n, np.minimum(p1, 1)) * binom.pmf(y, m, np.minimum(p2, 1))
    return binom.pmf(x, n, p1) * binom.pmf(y, n - x, np.minimum(p2 / np.maximum(1 - p1, 1e-300), 1))


def searched_coverage(table):
    """`searched_min_coverage` for any measure, just beside every limit."""
    x, y = np.nonzero(~np.isnan(table.lower))
    lower, upper = table.lower[x, y], table.upper[x, y]
    limits = np.unique([lower, upper])
    values = np.r_[limits * (1 - 1e-9) - 1e-13, limits * (1 + 1e-9) + 1e-13]
    least, most = (0, np.inf) if "ratio" in table.measure else (-1, 1)
    return min(
        (chances_of(table.measure, table.n, table.m, x, y, *points) @ covered).min()
        for value in values[(least < values) & (values < most)]
        for points in [points_of(table.measure, value, 201)]
        for covered in [(lower <= value) & (value <= upper)]
    )


def exact_mean_coverage(table, prior=(1, 1, 1, 1)):
    """The mean coverage under Beta priors of whole numbers, by integrating polynomials exactly."""

    def density(count, size, a, b):
        """The coefficients of the prior's density times the probability of the count."""
        up, down = count + a - 1, size - count + b - 1
        scale = comb(size, count) * (a + b - 1) * comb(a + b - 2, a - 1)
        return [0] * up + [scale * comb(down, k) * (-1) ** k for k in range(down + 1)]

    def integral(terms, start, stop):
        return sum(c * (stop ** (k + 1) - start ** (k + 1)) / (k + 1) for k, c in enumerate(terms))

    def below(first, second, t):
        """The mass with p1 < p2 + t. The inner integral is a polynomial in p2 up to 1 - t."""
        inner = np.zeros(len(first) + 1, dtype=object)
        for k, c in enumerate(first, 1):
            inner[: k + 1] += [Fraction(c, k) * comb(k, j) * t ** (k - j) for j in range(k + 1)]
        start, stop = max(-t, zero), min(1 - t, one)
        partly = integral(np.convolve(inner, np.array(second, dtype=object)), start, stop)
        return partly + integral(first, zero, one) * integral(second, stop, one)

    zero, one, total = Fraction(0), Fraction(1), Fraction(0)
    for at in np.ndindex(table.lower.shape):
        lower, upper = (Fraction(str(side[at])) for side in (table.lower, table.upper))
        first = density(at[0], table.n, *prior[:2])
        if table.m is None:
            total += integral(first, lower, upper)
        else:
            second = density(at[1], table.m, *prior[2:])
            total += below(first, second, upper) - below(first, second, lower)
    return total
