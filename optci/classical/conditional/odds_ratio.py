"""The odds ratio given both margins, under which x is noncentral hypergeometric.

Each interval function gives the lower limit.
"""

import math
from dataclasses import dataclass

import numpy as np

from optci.classical.roots import LOG_RANGE, ratio_at
from optci.core.arrays import Floats

OUTWARD = 1e-10
"""An exact lower limit is shrunk by this fraction, which exceeds the error of finding it."""
TIED = 1e-7
"""Probabilities this close count as equal, as in R's fisher.test."""


@dataclass(frozen=True)
class Conditional:
    """The values that x could take less the observed one, and their log weights relative to it."""

    offsets: Floats
    logs: Floats

    @classmethod
    def of(cls, x: int, n: int, y: int, m: int, *, whole: bool = False) -> "Conditional":
        """Unless `whole`, only the values that matter while x is within ten deviations."""
        reach = n + m if whole else 100 + 25 * math.isqrt(min(x, m - y) + min(y, n - x))
        down, up = min(x, m - y, reach), min(y, n - x, reach)
        k = np.arange(-down, up, dtype=float)
        logs = np.r_[0, np.cumsum(np.log((n - x - k) * (y - k) / ((x + k + 1) * (m - y + k + 1))))]
        return cls(np.arange(-down, up + 1.0), logs - logs[down])

    def probabilities(self, log_odds: float) -> Floats:
        """At an odds ratio given by its logarithm."""
        logs = self.logs + self.offsets * log_odds
        weights: Floats = np.exp(np.maximum(logs - logs.max(), -745))
        return weights / float(weights.sum())

    def crossing(
        self, shares: Floats, level: float, low: float = -LOG_RANGE, high: float = LOG_RANGE
    ) -> float:
        """The log odds ratio at which the counted probability rises through `level`."""
        from scipy.optimize import brentq

        def excess(log_odds: float) -> float:
            return float(self.probabilities(log_odds) @ shares) - level

        return high if excess(high) <= 0 else float(brentq(excess, low, high, xtol=1e-13))


def cornfield(x: int, n: int, y: int, m: int, tail: float) -> float:
    """Cornfield's exact limit, which inverts Fisher's one-sided test."""
    return _tail_limit(Conditional.of(x, n, y, m), 1.0, tail) * (1 - OUTWARD)


def mid_p(x: int, n: int, y: int, m: int, tail: float) -> float:
    """Cornfield's limit with half the probability of the observed table."""
    return _tail_limit(Conditional.of(x, n, y, m), 0.5, tail)


def _tail_limit(given: Conditional, own_share: float, tail: float) -> float:
    if given.offsets[0] == 0:
        return 0.0
    shares = (given.offsets > 0) + own_share * (given.offsets == 0)
    return float(ratio_at(given.crossing(shares, tail)))


def baptista_pike(x: int, n: int, y: int, m: int, alpha: float) -> float:
    """Baptista & Pike: tables no likelier than the observed one count as extreme.

    As the odds ratio rises, the values below x join that set one by one. Between two such steps
    the p-value falls and then rises, so it first exceeds alpha at a step or at a single crossing.
    """
    given = Conditional.of(x, n, y, m)
    below = int(-given.offsets[0])
    if below == 0:
        return 0.0
    extreme, joins = 1.0 * (given.offsets >= 0), given.logs[:below] / -given.offsets[:below]
    # No value on the far side is likelier than x, so nothing is accepted before this.
    here = given.crossing(extreme, alpha / (below + 2))
    extreme[:below] = joins <= here
    for value in np.flatnonzero(joins > here).tolist():
        if given.probabilities(joins[value]) @ extreme > alpha:
            here = given.crossing(extreme, alpha, here, joins[value])
            break
        here, extreme[value] = joins[value], 1
        if given.probabilities(here) @ extreme > alpha:
            break
    return math.exp(here) * (1 - OUTWARD)


def fisher(x: int, n: int, y: int, m: int, odds_ratio: float, *, two_sided: bool) -> float:
    """Fisher's p-value against larger odds ratios, or of all tables no likelier than this one."""
    given = Conditional.of(x, n, y, m, whole=True)
    logs = given.logs + given.offsets * math.log(odds_ratio)
    extreme = logs <= TIED if two_sided else given.offsets >= 0
    return min(float(given.probabilities(math.log(odds_ratio)) @ extreme), 1.0)
