import math
import re
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from optci.reports.numbers import Rounding, fraction_text, p_text, rate_text

POINTS = Rounding(1, percent=True, nulls=[0.0, -0.1])
RATIOS = Rounding(2, nulls=[1.0, 0.0], ends=[0.0])


@pytest.mark.parametrize(
    ("rounding", "numbers", "text"),
    [
        (POINTS, (0.6111, 0.0455, 0.8786), "61.1 (4.5 to 87.9)"),
        # In floats, 100 * 0.29 is below 29, and 100 * 0.56 is above 56.
        (POINTS, (0.4, 0.29, 0.56), "40.0 (29.0 to 56.0)"),
        (POINTS, (-0.2, -0.4, -0.00003), "−20.000 (−40.000 to −0.003)"),
        (POINTS, (-0.0001, -0.0996, 0.1), "−0.01 (−9.96 to 10.00)"),
        (POINTS, (-0.0001, -0.2, 0.0), "0.0 (−20.0 to 0.0)"),
        (POINTS, (0.00001, -0.00002, 0.00005), "0.001 (−0.002 to 0.005)"),
        (RATIOS, (1.856, 1.0051, 3.6101), "1.856 (1.005 to 3.611)"),
        (RATIOS, (0.1, 0.0042, 0.9), "0.100 (0.004 to 0.900)"),
        (RATIOS, (None, 0.0, math.inf), "NE (0.00 to ∞)"),
        (RATIOS, (math.inf, 1.2, math.inf), "∞ (1.20 to ∞)"),
        (Rounding(0, percent=True, fixed=True), (0.125, 0.124, 0.126), "13 (12 to 13)"),
    ],
)
def test_intervals(rounding, numbers, text):
    assert rounding.text(*numbers) == text


@given(st.lists(st.floats(-1, 1), min_size=3, max_size=3).map(sorted))
def test_limits_go_outward_and_exclude_the_same_nulls(numbers):
    lower, estimate, upper = numbers
    texts = re.findall(r"-?[\d.]+", POINTS.text(estimate, lower, upper).replace("−", "-"))
    middle, low, high = (Fraction(text) / 100 for text in texts)
    assert low <= Fraction(repr(lower)) <= Fraction(repr(upper)) <= high
    assert low <= middle <= high
    for null in ("0", "-0.1"):
        assert (low <= Fraction(null) <= high) == (lower <= float(null) <= upper)


@given(st.floats(0.001, 1), st.sampled_from([0.05, 0.025, 0.0125, 0.05 / 3]))
def test_a_p_value_stays_on_its_side_of_alpha(p_value, alpha):
    assert (float(p_text(p_value, alpha, "fisher")) <= alpha) == (p_value <= alpha)


@pytest.mark.parametrize(
    ("p_value", "alpha", "floor", "text"),
    [
        (0.0496, 0.05, 0, "0.0496"),
        (0.05, 0.05, 0, "0.050"),
        (0.05000000000000001, 0.05, 0, "0.051"),
        (0.12500000000000003, 0.05, 0, "0.125"),
        (0.0121, 0.0125, 0, "0.0121"),
        (0.00031, 0.0001, 0, "0.00031"),
        (0.0, 0.0001, 0, "<1e-300"),
        (0.002, 0.05, 0.002, "≤0.002"),
    ],
)
def test_p_values(p_value, alpha, floor, text):
    assert p_text(p_value, alpha, "berger-boos", floor=floor) == text


def test_counts():
    assert fraction_text(4999, 5000) == "4999/5000 (>99.9)"
    assert (fraction_text(0, 7), fraction_text(7, 7, 0)) == ("0/7 (0.0)", "7/7 (100)")
    assert (rate_text(0, 2.5), rate_text(12345, 1)) == ("0/2.5 (0)", "12345/1 (12345)")
