import itertools
import math

import numpy as np
import pytest

import optci

EXACT = {"method": "exact-conditional", "stratified": True}


@pytest.mark.parametrize("alpha", [1e-12, 0.05, 0.5])
def test_each_tail_keeps_its_level_given_the_margins(alpha):
    n, m, events = [3, 2, 4, 2], [2, 3, 1, 2], [2, 3, 2, 0]
    ranges = [range(max(0, t - b), min(a, t) + 1) for a, b, t in zip(n, m, events, strict=True)]
    outcomes = np.array(list(itertools.product(*ranges)))
    ways = [math.prod(map(math.comb, [*n, *m], [*x, *(events - x)])) for x in outcomes]
    found = [optci.odds_ratio_ci(x, n, events - x, m, alpha=alpha, **EXACT) for x in outcomes]
    for limits, side in ([one.lower for one in found], -1), ([one.upper for one in found], 1):
        worst = 0
        for limit in set(limits) - {0, math.inf}:
            chances = ways * limit ** outcomes.sum(axis=1)
            missed = chances[side * np.array(limits) <= side * limit].sum() / chances.sum()
            worst = max(worst, missed)
        assert alpha / 2 * (1 - 1e-6) < worst <= alpha / 2


@pytest.mark.parametrize("alpha", [1e-12, 0.05])
@pytest.mark.parametrize(
    "counts", [(7, 9, 1, 6), (5, 5, 0, 4), (3, 10**9, 40, 10**9), (9000, 30000, 200, 20000)]
)
def test_one_stratum_gives_cornfields_interval(counts, alpha):
    found = optci.odds_ratio_ci(*([count] for count in counts), alpha=alpha, **EXACT)
    single = optci.odds_ratio_ci(*counts, alpha=alpha, method="cornfield")
    assert (found.lower, found.upper) == pytest.approx((single.lower, single.upper), rel=1e-10)


def test_many_matched_pairs_give_the_paired_odds_ratio():
    x, y = np.repeat([[1, 1, 0, 0], [1, 0, 1, 0]], [50, 1500, 100, 70], axis=1)
    ones = np.ones_like(x)
    found = optci.odds_ratio_ci(x, ones, y, ones, alpha=1e-12, **EXACT)
    paired = optci.paired_ci(50, 1500, 100, 70, measure="paired-odds-ratio", alpha=1e-12)
    assert (found.estimate, found.lower, found.upper) == pytest.approx(
        (15, paired.lower, paired.upper), rel=1e-9
    )


def test_a_p_value_too_small_to_sum_is_a_bound():
    found = optci.p_value([900, 800], [900] * 2, [0, 1], [900] * 2, measure="odds-ratio", **EXACT)
    assert found.p_value == 1e-120


def test_strata_past_the_limit_are_refused():
    counts = [10**6, 5], [10**7, 9], [10**6, 2], [10**7, 9]
    with pytest.raises(optci.InputError, match="at most 1,000,000"):
        optci.odds_ratio_ci(*counts, **EXACT)
    with pytest.raises(optci.InputError, match="at most 1,000,000"):
        optci.p_value(*counts, measure="odds-ratio", **EXACT)


@pytest.mark.parametrize(
    ("x", "n", "y"), [([1, 2], [6, 3], [6, 2]), ([3, 4], [3, 6], [1, 0]), ([2, 1], [6, 5], [5, 2])]
)
def test_sums_that_are_equally_likely_both_count(x, n, y):
    ways = [1]
    for size, events in zip(n, np.add(x, y).tolist(), strict=True):
        each = [math.comb(size, k) * math.comb(size, events - k) for k in range(events + 1)]
        ways = np.convolve(ways, each)
    expected = ways[ways <= ways[sum(x)]].sum() / ways.sum()
    found = optci.p_value(x, n, y, n, measure="odds-ratio", **EXACT)
    assert found.p_value == pytest.approx(expected, rel=1e-12)
