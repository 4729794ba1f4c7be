import numpy as np
import pandas as pd
import pytest

import optci


@pytest.mark.parametrize(
    "x",
    [
        [7, None, 0],
        [7, np.nan, 0],
        pd.Series([7, pd.NA, 0], dtype="Int64"),
        np.ma.masked_equal([7, 99, 0], 99),
    ],
)
def test_a_gap_spoils_its_own_row_alone(x):
    found = optci.difference_ci(x, [9, 9, 0], 1, 6, nan_policy="propagate")
    assert np.array_equal(found.lower, [0.0455, np.nan, np.nan], equal_nan=True)
    with pytest.raises(optci.InputError, match="more than"):
        optci.difference_ci(x, 3, 1, 6, nan_policy="propagate")


def test_a_count_may_carry_rounding_error():
    assert optci.difference_ci(0.07 * 100, 9, [0.1 * 3 / 0.3], 6).lower == [0.0455]
    assert optci.proportion_ci(np.array([6.999999999999999]), 9) == optci.proportion_ci([7], 9)
    with pytest.raises(optci.InputError, match="whole"):
        optci.proportion_ci(7.000001, 9)
