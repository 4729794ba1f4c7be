import mpmath as mp
import numpy as np
import pytest

import optci
from optci.classical.unconditional.tails import Tails
from optci.core.parts.measure import measure_for
from tests.support.intervals import TWO_SAMPLE, nulls_of, sized
from tests.sweep.references import score


@pytest.mark.parametrize("name", TWO_SAMPLE)
def test_a_lines_points_have_its_value_and_rise_with_the_position(name):
    parameter = measure_for(name, *sized(name, 3, 3)).parameter
    for null in nulls_of(name):
        cells = np.array([parameter.null_line.cells(null, at) for at in np.linspace(-9, 9, 7)])
        assert parameter.value_at(cells[:, 0], cells[:, 2]) == pytest.approx(null, rel=1e-7)
        assert cells.sum(axis=1) == pytest.approx(1 if name == "paired" else 2, rel=1e-15)
        assert (np.diff(cells[:, [0, 2]], axis=0) > 0).all()


@pytest.mark.parametrize("name", TWO_SAMPLE)
@pytest.mark.parametrize(
    ("x", "n", "y", "m"),
    [(5, 10**7, 1, 10**7), (10**7 - 3, 10**7, 2, 7), (0, 4, 1, 10**6), (4000, 10**4, 0, 10**4)],
)
def test_the_score_keeps_its_digits_when_a_cell_is_tiny(name, x, n, y, m):
    counts = (0, x, y, n - x - y) if name == "paired" else (x, n, y, m)
    tails = Tails(measure_for(name, *sized(name, n, m)), two_sided=False)
    extremes = [1e-15, 1 + 1e-7, 1e12] if "ratio" in name else [-1 + 1e-12, 1e-8, 1 - 3e-7]
    for null in (*extremes, *nulls_of(name)[2:5]):
        expected = float(mp.nstr(score(name, counts, null), 17))
        assert tails.statistic(x, y, null) == pytest.approx(expected, rel=1e-10, abs=1e-10)


def test_rare_events_in_huge_groups():
    found = optci.p_value(5, 10**9, 1, 10**9, method="farrington-manning")
    assert found.p_value == pytest.approx(0.10247043, abs=1e-8)
    alone = optci.difference_ci(5, 10**9, 1, 10**9, method="miettinen-nurminen")
    stratified = optci.difference_ci([5], [10**9], [1], [10**9], stratified=True)
    assert (stratified.lower, stratified.upper) == pytest.approx(
        (alone.lower, alone.upper), 1e-6, 0
    )
