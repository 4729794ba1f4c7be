import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from optci.core.parts.scales import RATIO


@given(st.floats(1e-9, 1e9))
def test_four_significant_digits_round_outward(value):
    low, high = (float(round_(np.array(value))) for round_ in (RATIO.round_down, RATIO.round_up))
    assert low <= value <= high <= low * 1.001001
    assert (low, high) == (float(RATIO.text(value, up=False)), float(RATIO.text(value, up=True)))
