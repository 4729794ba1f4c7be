import numpy as np
import pytest

import optci


def test_it_prints_outward_and_names_its_guarantee():
    table = optci.solve_model([[0.5, 0.5, 0], [0.03, 0.97, 0]], [2 / 3, 1234567.25])
    assert str(table).splitlines() == [
        "95% intervals for a model of your own",
        "outcome  interval",
        "      0  [0.666666, 0.666667]",
        "      1  [0.666666, 1234568]",
        "      2  impossible at every point",
        "Average length  617283; a total of 3 (outcome, value) pairs",
        "Lower bound     617283 for any exact table; gap 0.00%",
        "Coverage        at least 0.97000000 at the 2 given points; no other point is checked",
    ]


def test_a_long_table_prints_its_ends():
    lines = repr(optci.solve_model(np.eye(100), range(100))).splitlines()
    assert lines[11:14] == ["      9  [9, 9]", "    ...", "     90  [90, 90]"]


def test_its_limits_cannot_be_changed():
    table = optci.solve_model([[1]], [0])
    for limits in table.lower, table.upper:
        with pytest.raises(ValueError, match="read-only"):
            limits[0] = 1
