import random

import numpy as np
import pytest

import optci
from optci.core.results.table import measure_of, table_from
from optci.solvers.ordered import path
from tests.support.designs import (
    BOTH_BOUNDS,
    SIMON,
    THREE_LOOKS,
    random_stages,
    staged_coverage,
    stop_probabilities,
    ways_to_stop,
)


def least_length(table, weights):
    """Over every run at every cell, with none left out."""
    edges = np.clip(np.arange(10_001) / 10_000, 1e-15, 1 - 1e-15)
    sums = np.c_[0 * edges, stop_probabilities(ways_to_stop(table.design), edges).cumsum(axis=1)]
    holds = sums[:, None, 1:] - sums[:, :-1, None] >= 1 - table.alpha - 1e-12  # [edge, first, last]
    costs, every = np.r_[0, np.cumsum(weights)], np.arange(len(weights))
    steps, best = np.round(table.estimate * 10_000, 8), np.zeros(holds.shape[1:])
    for cell in range(10_000):
        first_at_most = every[np.ceil(steps) > cell].min()
        last_at_least = every[np.floor(steps) <= cell].max()
        allowed = holds[cell] & holds[cell + 1]
        allowed &= (every[:, None] <= first_at_most) & (every >= last_at_least)
        best = np.where(allowed, best + costs[1:] - costs[:-1, None], np.inf)
        best = np.minimum.accumulate(np.minimum.accumulate(best, axis=0), axis=1)
    return best.min() / 10_000


@pytest.mark.parametrize(
    ("seed", "alpha", "prior"), [(1, 0.05, None), (2, 0.5, None), (3, 0.1, [1, 6])]
)
def test_no_table_of_its_class_is_shorter(seed, alpha, prior):
    table = optci.solve(alpha=alpha, prior=prior, **random_stages(random.Random(seed), 14, 3))
    weights = measure_of(table).space.prior_probabilities(prior) if prior else np.ones(15) / 15
    least = least_length(table, weights)
    assert least - 2e-6 <= table.lower_bound <= least + 1e-12
    assert (table.expected_length or table.average_length) == pytest.approx(least, abs=1e-6)


@pytest.mark.parametrize(
    ("design", "alpha", "length"),
    [(SIMON, 0.05, 0.28764), (BOTH_BOUNDS, 0.1, 0.27506), (THREE_LOOKS, 0.05, 0.33077)],
)
def test_the_table_is_exact_monotone_and_holds_its_estimates(design, alpha, length):
    table = optci.solve(alpha=alpha, **design)
    assert (table.certified, table.gap, round(table.average_length, 5)) == (True, 0, length)
    assert staged_coverage(table) >= 1 - alpha
    assert (np.diff([table.lower, table.upper]) >= 0).all()
    assert ((table.lower <= table.estimate) & (table.estimate <= table.upper)).all()
    assert (
        table.average_length
        < 0.94 * optci.solve(alpha=alpha, method="stagewise", **design).average_length
    )


@pytest.mark.parametrize("alpha", [0.0001, 0.05])
def test_the_cautious_table_needs_no_luck_and_is_all_but_as_short(alpha):
    best = optci.solve(alpha=alpha, **THREE_LOOKS)
    found = path.shortest(measure_of(best), alpha, None, cautious=True)
    table = table_from(measure_of(best), found.lower, found.upper, alpha=alpha, method="cautious")
    assert optci.verify(table).certified
    assert 0 <= table.average_length - best.average_length < 1e-4


def test_a_tie_too_large_to_prove_gives_way_to_the_cautious_table():
    table = optci.solve(stages=[1, 20], futility=0)
    assert table.certified
    assert 0 < table.gap < 1e-3
