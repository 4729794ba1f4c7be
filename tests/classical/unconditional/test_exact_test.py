import numpy as np
import pytest

import optci
from optci.classical.unconditional.exact_test import ExactTest
from optci.core.parts.measure import measure_for
from tests.support import brute_force
from tests.support.intervals import TWO_SAMPLE, nulls_of, sized


def test_an_unconditional_p_value_is_an_upper_bound_within_its_tolerance():
    assert 0 <= optci.p_value(3, 4, 1, 4).p_value - 37 / 128 < 1e-7
    assert 0 <= optci.p_value(30, 30, 0, 30, alternative="greater").p_value - 2.0**-60 < 1e-20


@pytest.mark.parametrize("gamma", [0.0, 1e-6, 0.01])
@pytest.mark.parametrize("two_sided", [False, True])
@pytest.mark.parametrize("name", TWO_SAMPLE)
def test_p_values_are_those_of_the_definition(name, two_sided, gamma):
    for x, n, y, m in (
        (9, 14, 2, 14),
        (19, 20, 1, 5),
        (0, 3, 0, 22),
        (2, 9, 7, 8),
        (12, 12, 0, 12),
        (12, 12, 9, 12),
    ):
        m, y = (n, min(y, n - x)) if name == "paired" else (m, y)
        test = ExactTest(
            measure_for(name, *sized(name, n, m)), x, y, two_sided=two_sided, gamma=gamma
        )
        for null in nulls_of(name)[1:-1]:
            on_grid = brute_force.p_value(name, x, n, y, m, null, two_sided, gamma)
            assert on_grid * (1 - 1e-11) <= test.p_value(null) <= on_grid * 1.003 + 1e-20


@pytest.mark.parametrize("gamma", [0.0, 0.001])
@pytest.mark.parametrize("two_sided", [False, True])
@pytest.mark.parametrize("name", TWO_SAMPLE)
def test_no_range_is_ruled_out_that_holds_an_accepted_value(name, two_sided, gamma):
    random = np.random.default_rng(0)
    for n, m in ((3, 2), (25, 25), (300, 12), (500, 400)) * 3:
        measure = measure_for(name, *sized(name, n, m))
        x = int(random.integers(0, n // 2 + 1))
        y = int(random.integers(0, m // 2 + 1))
        test = ExactTest(measure, x, y, two_sided=two_sided, gamma=gamma)
        estimate = measure.parameter.value_at(
            (x + 0.5) / (n + 1), (y + 0.5) / (measure.space.sizes[-1] + 1)
        )
        effects = measure.scale.bounded(estimate) - np.sort(random.uniform(0, 2, 2))[::-1] / m**0.5
        nulls = measure.scale.natural(np.linspace(*np.maximum(effects, -0.999), 5)).tolist()
        highest = max(map(test.p_value, nulls))
        if gamma * 2 < highest < 0.99:
            assert not test.rejects(nulls[0], nulls[-1], highest * (1 - 1e-6))
            assert test.rejects(nulls[2], nulls[2], highest * (1 + 1e-6))


def test_a_one_sided_null_far_above_the_data_is_not_rejected():
    asked = {"method": "berger-boos", "null": 0.9}
    assert optci.p_value(50, 100, 40, 100, alternative="greater", **asked).p_value == 1
    assert optci.p_value(50, 100, 40, 100, alternative="less", **asked).p_value == 1e-6
    assert optci.p_value(50, 100, 40, 100, **asked).p_value == 1e-6


def test_berger_boos_does_not_pay_for_what_the_data_rule_out():
    assert optci.p_value(600, 1500, 15, 60).p_value == pytest.approx(0.054, abs=5e-4)
    assert optci.p_value(600, 1500, 15, 60, method="berger-boos").p_value < 0.022


def test_a_huge_group_against_a_tiny_one():
    """With the huge group's chance all but known, the limits are those of the tiny group alone."""
    found = optci.odds_ratio_ci(500_000, 10**6, 1, 2, method="berger-boos", central=True)
    assert found.lower == pytest.approx(1 / 0.975**0.5 - 1, rel=0.02)
