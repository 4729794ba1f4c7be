import pickle
from dataclasses import FrozenInstanceError

import numpy as np
import pytest

import optci


def test_results_are_frozen_and_print(small_table):
    with pytest.raises(FrozenInstanceError):
        small_table.alpha = 0.1
    with pytest.raises(ValueError, match="read-only"):
        small_table.lower[0, 0] = 0
    with pytest.raises(optci.InputError, match="x must be at least 0"):
        small_table[-1, 0]
    assert f"{small_table[3, 1].lower:.4f}" in repr(small_table)
    assert small_table._repr_html_().count("<td>") == 20
    assert np.array_equal(pickle.loads(pickle.dumps(small_table)).lower, small_table.lower)
