import numpy as np
import pytest

from optci.solvers.own_model.bound import least_length, sizes_by_point
from optci.solvers.own_model.family import Family
from tests.support.families import population


def test_with_even_steps_it_is_the_total_less_one_for_each_outcome():
    family = Family.of(*population(100, 30), 0.05)
    sizes = sizes_by_point(family)
    assert (sizes.sum(), least_length(family, sizes)) == (757, 757 - 31)


@pytest.mark.parametrize("values", [[0, 1, 11], [-11, -1, 0]])
def test_intervals_may_end_before_the_longest_step(values):
    family = Family.of(np.full((3, 4), 0.25), np.array(values, dtype=float), 0.5)
    # Two outcomes span the short step, and the other two stand at the far value.
    assert least_length(family, sizes_by_point(family)) == 2
