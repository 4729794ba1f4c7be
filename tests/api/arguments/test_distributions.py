import re
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import optci
from optci.api.arguments.distributions import check_family

GOOD = np.array([[0.9, 0.1], [0.5, 0.5], [0.25, 0.75]])


@pytest.mark.parametrize(
    ("probabilities", "values", "message"),
    [
        (GOOD * [[1], [0.9], [1]], [0, 1, 2], "must sum to 1, but row 1 sums to 0.9"),
        (GOOD.T, [0, 1, 2], "has 2 rows; if its columns are the points, transpose it"),
        (GOOD[:2].T, [0, 1], "sums to 1.4; if its columns are the points, transpose it"),
        (GOOD, [0], "values has 1 numbers, but probabilities has 3 rows"),
        ([[1.1, -0.1]], [0], "probabilities[0, 1] must not be negative, but is -0.1"),
        ([[90, 10]], [0], "probabilities[0, 0] must be at most 1, but is 90"),
        ([[1, np.nan]], [0], "probabilities[0, 1] must be a finite number, but is nan"),
        (GOOD, [0, 1, np.inf], "values[2] must be a finite number, but is inf"),
        (GOOD, [-1e308, 0, 1e308], "values[0] must be from -1e300 to 1e300"),
        (GOOD, [0, 1, 10**400], "too large for a float"),
        ([0.5, 0.5], [0], "a column for each outcome, not the shape (2,)"),
        ([[]], [0], "not the shape (1, 0)"),
        (GOOD, GOOD, "one number for each point, not the shape (3, 2)"),
        ([[1], [0.5, 0.5]], [0, 1], "rows of probabilities must all have the same length"),
        (GOOD, ["0", "1", "2"], "values must hold real numbers, not '0'"),
        (GOOD, [0, None, 2], "values must hold real numbers, not None"),
        (np.ma.masked_less(GOOD, 0.2), [0, 1, 2], "probabilities has masked values"),
        (np.broadcast_to(0.5, (10**9, 2)), [0], "at most 2,000,000 numbers"),
        (np.full((1, 10_001), 1 / 10_001), [0], "at most 10,000 outcomes"),
    ],
)
def test_each_fault_is_named(probabilities, values, message):
    with pytest.raises(optci.InputError, match=re.escape(message)):
        optci.solve_model(probabilities, values)


def test_a_row_may_not_lack_most_of_alpha():
    with pytest.raises(optci.InputError, match="must sum to 1"):
        check_family([[1 - 1e-7]], [0], 1e-7)


@pytest.mark.parametrize(
    "given", [pd.DataFrame(GOOD), GOOD.astype("f4"), [list(map(Fraction, row)) for row in GOOD]]
)
def test_other_kinds_of_numbers_pass(given):
    assert check_family(given, range(3), 0.05)[0] == pytest.approx(GOOD)
