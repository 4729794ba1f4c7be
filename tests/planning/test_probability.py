import numpy as np
import pytest
from scipy.stats import binom

from optci.core.parts.measure import FINITE, QUANTITIES, measure_for
from optci.planning.probability import largest_probability, likely_totals, probability
from tests.support.planning import as_outcomes, largest_on_grid, rejection


@pytest.mark.parametrize("name", FINITE)
def test_any_set_is_summed_even_at_the_edges(name):
    measure = measure_for(name, *((13, 8) if QUANTITIES[name].has_m else (14,)))
    mask = np.random.default_rng(2).random(measure.space.size) < 0.5
    for both in ((0.3, 0.45), (0.0, 0.6), (1.0, 0.0), (0.25, 0.75)):
        point = both[: len(measure.space.point_names)]
        expected = float(measure.space.probability(mask, *map(np.array, point)))
        found = probability(measure, as_outcomes(measure, mask), point)
        assert found == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("name", FINITE)
def test_the_worst_case_is_found_deep_inside_a_one_sided_null(name):
    measure = measure_for(name, *((10, 10) if QUANTITIES[name].has_m else (10,)))
    outcome = (2, 7)[: len(measure.space.outcomes)]
    mask = np.arange(measure.space.size) == measure.space.index[outcome]
    at_estimate = float(measure.space.probability(mask, *(np.array(k / 10) for k in outcome)))
    edge = float(measure.scale.natural(np.array(0.2)))
    bound = largest_probability(measure, as_outcomes(measure, mask), [(measure.scale.lowest, edge)])
    assert at_estimate <= bound <= at_estimate * (1 + 1e-6)
    assert largest_on_grid(measure, mask, [(edge, edge)]) < at_estimate / 2


def test_the_error_of_equivalence_is_that_of_the_band_and_not_of_its_sides():
    both = rejection("difference", "barnard", (30, 30), (-0.23, 0.23), "two-sided", 0.05)
    one = rejection("difference", "barnard", (30, 30), -0.23, "greater", 0.05)
    assert 0 < both.type_1_error() < 0.97 * one.type_1_error()


def test_the_likely_totals_leave_out_nothing_that_counts():
    totals = likely_totals(measure_for("difference", 5000, 3000), (0.2, 0.2))
    assert len(totals) < 700
    assert binom.cdf(totals[0] - 1, 8000, 0.2) + binom.sf(totals[-1], 8000, 0.2) < 1e-13
