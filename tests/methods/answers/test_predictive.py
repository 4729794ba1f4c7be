import math
from fractions import Fraction

import pytest

from optci import Interval
from optci.methods.answers.predictive import predictive_value


def ratio(estimate, lower, upper, kind="two-sided"):
    return Interval(
        estimate=estimate, lower=lower, upper=upper, alpha=0.05, method="m", kind=kind, exact=True
    )


@pytest.mark.parametrize("prevalence", ["1e-12", "0.1", "0.3", "0.999999999999"])
@pytest.mark.parametrize("limit", ["1e-9", "0.1", "1", "5.939", "3e8"])
@pytest.mark.parametrize("positive", [True, False])
def test_limits_lie_just_outside_bayess_rule(prevalence, limit, positive):
    ill, well = Fraction(prevalence) * Fraction(limit), 1 - Fraction(prevalence)
    true = (ill if positive else well) / (ill + well)
    found = predictive_value(ratio(*[float(limit)] * 3), float(prevalence), positive=positive)
    assert found.lower <= true <= found.upper <= 1
    assert found.upper - found.lower < 1e-15 * true


@pytest.mark.parametrize(
    ("given", "ppv", "npv"),
    [
        ((0.0, 0.0, 4.0), (0, 0, 0.5), (1, 0.5, 1)),
        ((math.inf, 4.0, math.inf), (1, 0.5, 1), (0, 0, 0.5)),
        ((math.nan, 0.0, math.inf), (math.nan, 0, 1), (math.nan, 0, 1)),
    ],
)
def test_the_ends_of_the_scale(given, ppv, npv):
    for positive, expected in ((True, ppv), (False, npv)):
        found = predictive_value(ratio(*given), 0.2, positive=positive)
        numbers = found.estimate, found.lower, found.upper
        assert numbers == pytest.approx(expected, rel=1e-15, abs=0, nan_ok=True)
