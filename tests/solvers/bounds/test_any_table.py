from dataclasses import replace

import pytest

from optci.core.parts.measure import measure_for
from optci.solvers.bounds.any_table import Bound
from optci.solvers.run import EFFORTS, Run
from optci.solvers.target import Target


def test_the_bound_rises_with_effort_and_stays_below_a_known_table(small_table):
    efforts = [EFFORTS["quick"], replace(EFFORTS["quick"], regions=30)]
    weak, strong = (
        Bound.of(Target(measure_for("difference", 4, 3)), 0.05, True, Run(effort=effort)).length
        for effort in efforts
    )
    assert weak < strong <= small_table.average_length < 1.01 * strong


@pytest.mark.long
def test_the_bound_of_a_size_at_which_the_dual_simplex_gives_up():
    target = Target(measure_for("difference", 97, 96))
    assert 0.2245 < Bound.of(target, 0.05, True, Run()).length < 0.22557  # A certified table's.
