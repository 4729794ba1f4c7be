import numpy as np
import pytest

from optci.classical.unconditional.tails import Tails
from optci.core.parts.measure import measure_for
from tests.support import brute_force
from tests.support.intervals import TWO_SAMPLE, nulls_of, sized


@pytest.mark.parametrize("by_likelihood", [False, True])
@pytest.mark.parametrize("name", TWO_SAMPLE)
def test_statistics_are_as_defined_and_have_borders(name, by_likelihood):
    n, m = 11, 11 if name == "paired" else 6
    measure = measure_for(name, *sized(name, n, m))
    tails = Tails(measure, two_sided=False, by_likelihood=by_likelihood)
    outcomes, previous = np.transpose(measure.space.outcomes).tolist(), np.inf
    for null in nulls_of(name):
        found = np.array([tails.statistic(x, y, null) for x, y in outcomes])
        expected = brute_force.statistics(name, n, m, null, by_likelihood)
        np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-7)
        assert (found <= previous + 1e-12).all()
        table, previous = measure.space.spread(found), found
        assert not (table[1:, :-1] < table[:-1, 1:] - 1e-12).any()
        if by_likelihood:
            assert not (np.diff(table, axis=0) < -1e-12).any()
            assert not (np.diff(table, axis=1) > 1e-12).any()


@pytest.mark.parametrize("name", ["difference", "odds-ratio"])
def test_twins_stay_tied_in_huge_groups(name):
    n = 10**7
    tails = Tails(measure_for(name, n, n), two_sided=True)
    for null in (1e-7, 3e-7) if name == "difference" else (0.3, 40.0):
        for x, y in ((3, 0), (7, 2), (0, 1)):
            twin = tails.statistic(n - y, n - x, null)
            assert tails.statistic(x, y, null) == pytest.approx(twin, rel=1e-11)
