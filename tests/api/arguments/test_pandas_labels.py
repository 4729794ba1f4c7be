import numpy as np
import pandas as pd
import pytest

import optci


def test_columns_keep_their_index():
    frame = pd.DataFrame({"x": [7, 2], "n": [9, 9.0]}, index=["a", "b"]).convert_dtypes()
    found = optci.difference_ci(frame.x, frame.n, 1, 6, method="agresti-caffo")
    assert found.lower["b"] == optci.difference_ci(2, 9, 1, 6, method="agresti-caffo").lower
    assert found.to_frame().estimate.to_dict() == {"a": 7 / 9 - 1 / 6, "b": 2 / 9 - 1 / 6}
    assert optci.proportion_ci([], 5).lower.shape == (0,)


def test_data_frames_pair_by_their_labels(caplog):
    events = pd.DataFrame({"placebo": [1, 2, 3], "active": [7, 8, 9]})
    expected = optci.proportion_ci(events.to_numpy(), [10, 40], method="wilson").lower
    totals = pd.Series({"active": 40, "placebo": 10})
    for n in (totals, pd.DataFrame([totals] * 3).iloc[::-1], totals.to_frame().T):
        assert np.array_equal(optci.proportion_ci(events, n, method="wilson").lower, expected)
    sizes = pd.Series([30, 20, 10], index=[2, 1, 0])
    assert optci.proportion_ci(events[["placebo"]], sizes).estimate.tolist() == [[0.1]] * 3
    for n in (totals.rename({"active": "other"}), sizes.rename({0: 7}), events.rename({0: 7})):
        with pytest.raises(optci.InputError, match="align them first"):
            optci.proportion_ci(events, n)
    optci.proportion_ci(events, pd.Series({"n1": 10, "n2": 40}))
    assert "pairs n1 with placebo, n2 with active" in caplog.text
