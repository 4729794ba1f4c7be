"""A common odds ratio given the margins of every stratum, under which only the sum of x counts.

Its distribution is the convolution of the strata's. That is formed at an odds ratio near the one
of interest, term by term, so that the tails keep their digits.
"""

import math
from typing import NamedTuple

import numpy as np

from optci.classical.conditional.odds_ratio import OUTWARD, TIED, Conditional
from optci.classical.formulas.strata_ratios import informative
from optci.classical.roots import LOG_RANGE
from optci.core.arrays import Floats, Ints
from optci.core.checks import InputError

WIDEST_RANGE, MOST_STRATA = 10**6, 10**5
SMALLEST_WEIGHT = 1e-150
"""Terms below this fraction of the largest are dropped. The product of two is still a float."""
SMALLEST_P_VALUE = 1e-120
"""Far more than all the dropped terms, so it bounds any p-value that they could matter to."""


def check_size(x: Floats, n: Floats, y: Floats, m: Floats) -> None:
    """Refuse strata whose convolution would take too long."""
    margins = np.min([n, m, x + y, n + m - x - y], axis=0)
    advice = "use method mantel-haenszel, which is approximate"
    if (count := np.count_nonzero(margins)) > MOST_STRATA:
        raise InputError(
            f"exact-conditional takes up to {MOST_STRATA:,} strata, not {count:,}; {advice}"
        )
    if (total := int(margins.sum())) > WIDEST_RANGE:
        raise InputError(
            f"exact-conditional takes strata whose smallest margins add up to at most "
            f"{WIDEST_RANGE:,}, not {total:,}; {advice}"
        )


def estimate(x: Floats, n: Floats, y: Floats, m: Floats) -> float:
    """The odds ratio of highest conditional likelihood."""
    can_fall, can_rise = (x * (m - y)).any(), (y * (n - x)).any()
    if can_fall and can_rise:
        return math.exp(_Strata.of(x, n, y, m).log_odds_with_mean(0.0))
    return math.inf if can_fall else 0.0 if can_rise else math.nan


def lower_limit(x: Floats, n: Floats, y: Floats, m: Floats, tail: float) -> float:
    """The odds ratio at which a sum as large as the observed one has probability `tail`."""
    if not (x * (m - y)).any():
        return 0.0
    strata = _Strata.of(x, n, y, m)
    centre = strata.log_odds_with_mean(-0.5)  # This exists even if the sum is the largest possible.
    offsets, weights = strata.total(centre)
    further = Conditional(offsets, np.log(weights)).crossing(1.0 * (offsets >= 0), tail)
    return math.exp(centre + further) * (1 - OUTWARD)


def p_value(x: Floats, n: Floats, y: Floats, m: Floats, null: float, *, two_sided: bool) -> float:
    """Against larger odds ratios, or of all the sums that are no likelier than the observed one."""
    if not len(informative(x, n, y, m)[0]):
        return 1.0
    offsets, weights = _Strata.of(x, n, y, m).total(math.log(null))
    observed = weights[offsets == 0].sum()
    extreme = weights <= observed * (1 + TIED) if two_sided else offsets >= 0
    return min(max(float(weights[extreme].sum() / weights.sum()), SMALLEST_P_VALUE), 1.0)


class _Strata(NamedTuple):
    """Every stratum's `Conditional`, end to end."""

    offsets: Floats
    logs: Floats
    starts: Ints
    lengths: Ints

    @classmethod
    def of(cls, x: Floats, n: Floats, y: Floats, m: Floats) -> "_Strata":
        tables = np.stack(informative(x, n, y, m), axis=1).astype(np.int64)
        distinct, back = np.unique(tables, axis=0, return_inverse=True)
        made = [Conditional.of(*table, whole=True) for table in distinct.tolist()]
        each = [made[at] for at in back.ravel()]
        lengths = np.array([len(one.offsets) for one in each])
        offsets = np.concatenate([one.offsets for one in each])
        logs = np.concatenate([one.logs for one in each])
        return cls(offsets, logs, np.cumsum(lengths) - lengths, lengths)

    def weights(self, log_odds: float) -> Floats:
        """Probabilities, relative to the largest of each stratum."""
        logs = self.logs + self.offsets * log_odds
        logs -= np.repeat(np.maximum.reduceat(logs, self.starts), self.lengths)
        return np.asarray(np.exp(np.maximum(logs, 2 * math.log(SMALLEST_WEIGHT))))

    def log_odds_with_mean(self, mean: float) -> float:
        """Where the sum is expected to be this far above the observed one."""
        from scipy.optimize import brentq

        def excess(log_odds: float) -> float:
            weights = self.weights(log_odds)
            moments = np.add.reduceat(weights * self.offsets, self.starts)
            return float((moments / np.add.reduceat(weights, self.starts)).sum()) - mean

        return float(brentq(excess, -LOG_RANGE, LOG_RANGE, xtol=1e-13))

    def total(self, log_odds: float) -> tuple[Floats, Floats]:
        """The values of the sum less the observed one, and their relative probabilities."""
        each = np.split(self.weights(log_odds), self.starts[1:])
        parts = list(map(_trimmed, self.offsets[self.starts].tolist(), each))
        while len(parts) > 1:  # In pairs, so that few convolutions are long.
            pairs = zip(parts[::2], parts[1::2], strict=False)
            joined = [_trimmed(a + b, np.convolve(one, other)) for (a, one), (b, other) in pairs]
            parts = joined + parts[2 * len(joined) :]
        first, weights = parts[0]
        return first + np.arange(float(len(weights))), weights


def _trimmed(first: float, weights: Floats) -> tuple[float, Floats]:
    """Weights that start at the value `first`, without their negligible ends."""
    weights = weights / weights.max()
    kept = np.flatnonzero(weights > SMALLEST_WEIGHT)
    return first + int(kept[0]), weights[kept[0] : kept[-1] + 1]
