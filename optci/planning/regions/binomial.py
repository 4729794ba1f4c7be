"""The exact test of one proportion."""

import math
from collections.abc import Iterator

import numpy as np

from optci.classical.conditional.odds_ratio import TIED
from optci.core.binomial import bernstein_reach
from optci.core.search import first_true
from optci.planning.regions.side import CLOSE, Bracket, Side

UNLIKELY_EXPONENT = 60.0
"""Counts with exp(-60) of the probability cannot move a p-value that is near a level."""


def brackets(side: Side) -> Iterator[Bracket]:
    """One bracket, which leaves in doubt at most the counts whose p-value is all but the level."""
    yield _both_tails(side) if side.two_sided else _one_tail(side)


def _one_tail(side: Side) -> Bracket:
    """The p-value is monotone and quick, so the test itself is asked."""
    n, null = side.measure.space.trials, side.null
    reach = side.normal_quantile * math.sqrt(n * null * (1 - null))
    upper, lower = n + 1, 0
    if side.alternative == "greater":
        upper = first_true(lambda x: side.rejects(0, x), 0, n + 1, round(n * null + reach))
    else:
        lower = first_true(lambda x: not side.rejects(0, x), 0, n + 1, round(n * null - reach))
    region = side.tails(np.array([upper]), np.array([lower]))
    return Bracket(region, region)


def _both_tails(side: Side) -> Bracket:
    """A count's p-value is the sum over those that are no likelier."""
    n, null = side.measure.space.trials, side.null
    reach = bernstein_reach(n * null * (1 - null), UNLIKELY_EXPONENT)
    x = np.arange(max(math.floor(n * null - reach), 0), min(math.ceil(n * null + reach), n) + 1)
    steps = np.log((n - x[:-1]) / x[1:]) + (math.log(null) - math.log1p(-null))
    logs = np.concatenate([[0.0], np.cumsum(steps)])
    logs -= logs.max()
    rising = np.sort(logs)
    sums, regions = np.cumsum(np.exp(np.maximum(rising, -700))), []
    for level, tied in (
        (side.level * (1 - CLOSE), TIED * 1.1),
        (side.level * (1 + CLOSE), TIED * 0.9),
    ):
        # The p-value passes the level with this count, and so with every one that it ties with.
        passing = rising[np.searchsorted(sums, level * sums[-1], side="right")]
        accepted = x[logs + tied >= passing]
        regions.append(side.tails(accepted[-1:] + 1, accepted[:1]))
    return Bracket(*regions)
