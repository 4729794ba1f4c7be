"""The lower limits of many neighbouring counts at once, where one at a time would be too slow."""

import math

import numpy as np

from optci.classical.formulas.plain import clopper_pearson
from optci.core.arrays import Floats, Ints
from optci.core.parts.ordered import CountedValues
from optci.core.search import first_true

BLAKER_ERROR = 1e-9


def blaker_limits(x: Ints, n: int, alpha: float) -> Floats:
    """Those of `one_proportion.blaker`, within `BLAKER_ERROR`.

    Nothing below Clopper and Pearson's limit is accepted. There the p-value has the other tail up
    to some k, the last with at most alpha/2. That sum falls and then rises, and it is above alpha
    once k + 1 joins it, which happens before the tail up to k + 1 has fallen to alpha/2.
    """
    from scipy.special import betainc, ndtri

    found, at = np.zeros(len(x)), np.flatnonzero(x)
    x = x[at]

    def at_most(k: Ints, p: Floats) -> Floats:
        return np.where(k < 0, 0.0, betainc(n - k, np.maximum(k, 0) + 1, 1 - p))

    low = clopper_pearson(x, np.full_like(x, n), alpha / 2)
    k = (n * low + ndtri(alpha / 2) * np.sqrt(n * low * (1 - low))).astype(np.int64)
    k = np.clip(k, -1, x - 2)
    while (over := at_most(k, low) > alpha / 2).any():
        k -= over
    while (under := at_most(k + 1, low) <= alpha / 2).any():
        k += under
    high = 1 - clopper_pearson(n - k - 1, np.full_like(x, n), alpha / 2)
    for _ in range(math.ceil(math.log2(np.max(high - low, initial=BLAKER_ERROR) / BLAKER_ERROR))):
        p = (low + high) / 2
        own = betainc(x, n - x + 1, p)
        accepted = (at_most(k + 1, p) <= own) | (own + at_most(k, p) > alpha)
        low, high = np.where(accepted, low, p), np.where(accepted, p, high)
    found[at] = (low + high) / 2
    return found


def counted_limits(space: CountedValues, x: Ints, tail: float) -> Floats:
    """Those of `ordered_tails.lower_limit`. Each is sought from where the last three point."""
    total, counts = space.total, [0]
    for outcome in x.tolist():

        def is_accepted(count: int, outcome: int = outcome) -> bool:
            return space.at_least(outcome, count / total) > tail

        guess = 3 * (counts[-1] - counts[-2]) + counts[-3] if len(counts) > 3 else counts[-1]
        counts.append(first_true(is_accepted, 0, total, guess))
    return np.array([count / total for count in counts[1:]])
