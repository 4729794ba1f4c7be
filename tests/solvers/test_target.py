import numpy as np
import pytest
from scipy.stats import betabinom

import optci
from tests.support.oracles import searched_coverage


@pytest.mark.long
def test_a_prior_shortens_the_expected_length_and_keeps_the_level(cli):
    found = cli("solve --n 9 --m 6 --prior 1 9 --json --output t.xlsx").json
    table = optci.load("t.xlsx")
    weights = np.outer(betabinom.pmf(range(10), 9, 1, 9), betabinom.pmf(range(7), 6, 1, 9))
    assert found["expected_length"] == pytest.approx((weights * (table.upper - table.lower)).sum())
    assert 0.68 < found["lower_bound"] < found["expected_length"] <= 0.7155
    assert found["gap"] == pytest.approx(1 - found["lower_bound"] / found["expected_length"])
    assert searched_coverage(table) >= 0.95


@pytest.mark.parametrize(
    "options", [{}, {"measure": "ratio", "central": True}, {"inside": "agresti-min"}], ids=str
)
def test_each_group_gets_its_own_prior(options):
    def solved(prior):
        return optci.solve(3, 5, prior=prior, effort="quick", **options)

    high, low = solved((9, 1, 1, 9)), solved((1, 9, 9, 1))
    weights = np.outer(betabinom.pmf(range(4), 3, 9, 1), betabinom.pmf(range(6), 5, 1, 9))

    def expected(table):
        limits = np.array([table.lower, table.upper])
        lower, upper = 1 - 1 / (1 + limits) if table.measure == "ratio" else limits
        return (weights * (upper - lower)).sum()

    assert high.expected_length == pytest.approx(expected(high))
    assert expected(high) < expected(low)
    assert searched_coverage(high) >= 0.95


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"prior": (1, 2, 3)}, "prior takes"),
        ({"prior": (0, 1)}, "positive"),
        ({"prior": (1, 1), "method": "wald"}, "not wald"),
        ({"inside": "nowhere.csv"}, "must be a file"),
        ({"inside": "agresti-min", "central": True}, "no central form"),
    ],
)
def test_bad_aims(options, message):
    with pytest.raises(optci.InputError, match=message):
        optci.solve(4, 3, **options)
