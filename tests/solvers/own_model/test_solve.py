import numpy as np
import pytest

import optci
from optci.core.checks import SolverError
from optci.solvers.own_model import solve
from tests.support.families import (
    difference,
    lowest_coverage,
    population,
    random_twentieths,
    recapture,
    shortest_average,
)


@pytest.mark.parametrize("seed", range(30))
def test_the_optimum_and_its_bound_match_brute_force(seed):
    (weights, values), allowed = random_twentieths(seed), [1, 4, 9][seed % 3]
    least = shortest_average(weights, values, allowed)
    table = optci.solve_model(weights / 20, values, alpha=allowed / 20)
    assert table.average_length == pytest.approx(least)
    assert table.lower_bound == pytest.approx(least, abs=1e-5)
    hurried = optci.solve_model(weights / 20, values, alpha=allowed / 20, time_limit=1e-9)
    for found in table, hurried:
        assert found.lower_bound <= least + 1e-12
        assert found.average_length == pytest.approx(np.nanmean(found.upper - found.lower))
        assert found.min_coverage >= 1 - allowed / 20
        assert found.min_coverage == pytest.approx(lowest_coverage(found, weights / 20, values))


# The totals are those of a separate model with no start, solved to the end by HiGHS.
@pytest.mark.parametrize(
    ("model", "total"),
    [
        (population(100, 30), 757),
        (recapture(20, 15, 200), 1035),
        (difference(12, 5, 4), 316),
        (difference(20, 8, 6), 886),
    ],
)
def test_known_optima(model, total):
    table = optci.solve_model(*model)
    assert (table.total, table.gap, table.lower_bound) == (total, 0, table.average_length)
    assert lowest_coverage(table, *model) >= 0.95


@pytest.mark.long
def test_two_populations_of_thirty_come_near_their_bound():
    model = difference(30, 10, 10)
    table = optci.solve_model(*model)
    assert table.gap < 0.02
    assert lowest_coverage(table, *model) >= 0.95


def test_the_order_of_the_points_changes_nothing():
    probabilities, values = difference(12, 5, 4)
    order = np.random.default_rng(0).permutation(len(values))
    one = optci.solve_model(probabilities, values)
    other = optci.solve_model(probabilities[order], values[order])
    assert np.array_equal([one.lower, one.upper], [other.lower, other.upper])


@pytest.mark.parametrize(
    ("row", "upper"),
    [
        ([1 / 20, 19 / 20], 0),
        ([1 - 0.95, 0.95], 0),  # A tie, which rounding puts above 0.05.
        ([0.05 + 1e-11, 0.95 - 1e-11], 1),
        ([0.05, 0.95 - 1e-7], 1),  # What the row lacks is a miss too.
    ],
)
def test_a_miss_of_alpha_is_allowed_and_no_more(row, upper):
    table = optci.solve_model([[1, 0], row], [0, 1])
    assert table.upper[0] == upper
    assert table.min_coverage >= 0.95


def test_an_impossible_outcome_has_no_interval_and_changes_nothing():
    probabilities, values = population(12, 4)
    table = optci.solve_model(np.insert(probabilities, 2, 0, axis=1), values)
    plain = optci.solve_model(probabilities, values)
    assert np.isnan([table.lower[2], table.upper[2]]).all()
    assert np.array_equal(np.delete(table.lower, 2), plain.lower)
    assert (table.average_length, table.total) == (plain.average_length, plain.total)


def test_an_outcome_that_no_value_needs_gets_its_likeliest_value():
    probabilities, values = difference(12, 5, 4)
    rare = np.where(values == values.max(), 2e-4, 1e-4)[:, None]
    table = optci.solve_model(np.hstack([probabilities * (1 - rare), rare]), values)
    assert table.lower[-1] == table.upper[-1] == 1


@pytest.mark.parametrize("points", [1, 2])
def test_a_single_value_is_every_interval(points):
    table = optci.solve_model([[0.01, 0.99], [0.5, 0.5]][:points], [7] * points)
    assert table.lower.tolist() == table.upper.tolist() == [7, 7]
    assert (table.average_length, table.gap, table.min_coverage) == (0, 0, 1)


@pytest.mark.parametrize("alpha", [1e-12, 0.5])
def test_the_ends_of_alpha(alpha):
    model = difference(8, 4, 3)
    table = optci.solve_model(*model, alpha=alpha)
    assert table.gap == 0
    assert lowest_coverage(table, *model) >= 1 - alpha - 1e-15


def test_a_table_that_fails_its_check_is_never_returned(monkeypatch):
    monkeypatch.setattr(solve, "inverted_test", lambda family: family.peaks > 4)
    with pytest.raises(SolverError, match="failed its check"):
        optci.solve_model(*population(12, 4))


def test_the_bound_allows_for_covering_an_outcome_that_is_too_rare_for_the_models():
    # At value 10, outcome 0 alone is a tie, so it may be missed only if outcome 1 is covered.
    rows = [[1, 0, 0], [0.05, 1e-10, 0.95 - 1e-10], [0, 1, 0]]
    table = optci.solve_model(rows, [0, 10, 11])
    assert table.lower_bound <= 1 / 3 <= table.average_length
    assert table.min_coverage >= 0.95
