import math

import pandas as pd
import pytest

import optci
from optci.core.results.nnt import number_needed


@pytest.mark.parametrize(
    ("lower", "upper", "text"),
    [
        (0.03, 0.3, "benefit 3.333 to 33.34"),
        (-0.3, -0.03, "harm 3.333 to 33.34"),
        (-0.06, 0.15, "benefit 6.666 to infinity to harm 16.66"),
        (0.0, 0.5, "benefit 2.000 to infinity"),
        (-0.5, 0.0, "harm 2.000 to infinity"),
        (0.0, 0.0, "infinity alone"),
        (0.5, math.inf, "benefit 0 to 2.000"),
        (math.nan, math.nan, "undefined"),
    ],
)
def test_the_words_hold_every_value_and_are_rounded_outward(lower, upper, text):
    assert number_needed((lower + upper) / 2, lower, upper).text == text


def test_columns_keep_their_index():
    found = optci.difference_ci(pd.Series([9, 1], ["a", "b"]), 10, 1, 10, method="mee")
    needed = found.nnt()
    assert needed.estimate.to_dict() == {"a": pytest.approx(1.25), "b": math.inf}
    assert needed.harm_lower.isna().tolist() == [True, False]
    assert needed.benefit_upper["a"] == 1 / found.lower["a"]


def test_only_a_difference_has_one():
    with pytest.raises(optci.InputError, match="difference, paired or rate-difference, not rate"):
        optci.rate_ci(3, 1).nnt()
