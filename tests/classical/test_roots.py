import math

import numpy as np
import pytest

import optci
from optci.cli.ci import FUNCTIONS
from optci.methods.catalogue.registry import METHODS

APPROXIMATE = [
    (measure, method.name)
    for measure in ("ratio", "odds-ratio", "rate-ratio")
    for method in METHODS[measure].values()
    if not method.exact and method.name not in ("katz", "woolf")
]


@pytest.mark.parametrize(("measure", "method"), APPROXIMATE)
def test_a_median_limit_of_an_infinite_estimate_is_infinite(measure, method):
    options = {"method": method, "alpha": 0.5}
    assert FUNCTIONS[measure](5, 9, 0, 6, alternative="greater", **options).lower == math.inf
    assert FUNCTIONS[measure](0, 9, 5, 6, alternative="less", **options).upper == 0


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx"])
def test_a_table_keeps_an_infinite_lower_limit(tmp_path, suffix):
    table = optci.solve(2, 2, measure="ratio", method="koopman", alpha=0.5, alternative="greater")
    assert table[2, 0].lower == math.inf
    table.save(path := tmp_path / f"table.{suffix}")
    assert np.array_equal(optci.load(path).lower, table.lower)
