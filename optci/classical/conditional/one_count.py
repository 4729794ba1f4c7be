"""Tests of one count from a `Family`, and the lower limits that invert them.

Below the estimate, Blaker's and Sterne's p-values are P(X >= x) + P(X <= k), where k steps up as
the parameter rises. Between two steps that sum falls and then rises, so it first exceeds alpha at
a step or at a single crossing. That is the limit, even if the accepted set has gaps.
"""

import math
from collections.abc import Callable
from functools import lru_cache

from optci.classical.conditional.families import Family, Mirrored
from optci.classical.roots import LOG_RANGE
from optci.core.search import first_true

OUTWARD = 1e-10
"""An exact lower limit is shrunk by this fraction, which exceeds the error of finding it."""
TIED = 1e-11
"""What would be equal if the parameter moved by this fraction counts as equal."""

_remembered = lru_cache(maxsize=2**16)  # A long column of counts repeats itself.


def last_true(holds: Callable[[int], bool], start: int, least: float) -> int:
    """The largest k from `least` to `start` that `holds`, or least - 1. All below it must hold."""
    return first_true(lambda k: not holds(k), least, start + 1, start) - 1


def first_positive(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a function that turns positive at most once does so; else `high`. `low` may be 0."""
    from scipy.optimize import brentq

    def of_log(log: float) -> float:
        return function(math.exp(log))

    start = math.log(low) if low else -LOG_RANGE
    stop = min(math.log(high), LOG_RANGE)
    if of_log(start) > 0:
        return low
    if of_log(stop) <= 0:
        return high
    return math.exp(brentq(of_log, start, stop, xtol=1e-15, maxiter=500))


def tail_p_value(family: Family, x: int, parameter: float) -> float:
    """The exact test against larger values."""
    return family.at_least(x, parameter)


def mid_p_value(family: Family, x: int, parameter: float) -> float:
    """The same, with half the probability of x itself."""
    return (family.at_least(x, parameter) + family.at_least(x + 1, parameter)) / 2


def blaker_p_value(family: Family, x: int, parameter: float) -> float:
    """Blaker: the smaller tail, plus the largest opposite tail that is no heavier."""
    return _two_sided(_blaker_opposite, family, x, parameter)


def sterne_p_value(family: Family, x: int, parameter: float) -> float:
    """Sterne: the probability of the counts that are no likelier than x."""
    return _two_sided(_sterne_opposite, family, x, parameter)


@_remembered
def tail_limit(family: Family, x: int, tail: float) -> float:
    """Garwood's limit for a Poisson count, and Clopper and Pearson's for a binomial one."""
    return _inverted(tail_p_value, family, x, tail) * (1 - OUTWARD)


@_remembered
def mid_p_limit(family: Family, x: int, tail: float) -> float:
    """The parameter at which the mid-p value equals the tail."""
    return _inverted(mid_p_value, family, x, tail)


@_remembered
def blaker_limit(family: Family, x: int, alpha: float) -> float:
    """The p-value is at most twice the tail, and is twice the tail at each step.

    So the limit lies between the equal-tailed one and the first step after that.
    """
    if x == family.support[0]:
        return 0.0
    start = _inverted(tail_p_value, family, x, alpha / 2)
    k = _blaker_opposite(family, x, start)
    step = first_positive(
        lambda t: family.at_least(x, t) - family.at_most(k + 1, t), start, math.inf
    )
    return first_positive(lambda t: _tails(family, k, x, t) - alpha, start, step) * (1 - OUTWARD)


@_remembered
def sterne_limit(family: Family, x: int, alpha: float) -> float:
    """The p-value at a step rises with the step, so bisection finds the last that is rejected."""
    least = family.support[0]
    if x == least:
        return 0.0
    # A step whose p-value is alpha but for rounding counts as accepted.
    level = alpha * (1 - OUTWARD)
    k = last_true(lambda k: _tails(family, k, x, family.balance(k, x)) <= level, x - 1, least)
    start, step = family.balance(k, x) if k >= least else 0.0, family.balance(k + 1, x)
    return first_positive(lambda t: _tails(family, k, x, t) - level, start, step) * (1 - OUTWARD)


def _inverted(
    p_value: Callable[[Family, int, float], float], family: Family, x: int, tail: float
) -> float:
    if x == family.support[0]:
        return 0.0
    return first_positive(lambda t: p_value(family, x, t) - tail, 0.0, math.inf)


def _tails(family: Family, k: int, x: int, parameter: float) -> float:
    return family.at_most(k, parameter) + family.at_least(x, parameter)


def _two_sided(
    opposite: Callable[[Family, int, float], int], family: Family, x: int, parameter: float
) -> float:
    """On the wrong side of x, the opposite tail takes every other count, and the sum is 1."""
    sums = []
    for side, count, value in (family, x, parameter), (Mirrored(family), -x, 1 / parameter):
        if side.at_least(count, value) == 0:  # It has underflowed, and so would the other tail.
            return 0.0
        sums.append(_tails(side, opposite(side, count, value * (1 + TIED)), count, value))
    return min(*sums, 1.0)


def _blaker_opposite(family: Family, x: int, parameter: float) -> int:
    own = family.at_least(x, parameter)
    return last_true(lambda k: family.at_most(k, parameter) <= own, x - 1, family.support[0])


def _sterne_opposite(family: Family, x: int, parameter: float) -> int:
    return last_true(lambda k: family.balance(k, x) <= parameter, x - 1, family.support[0])
