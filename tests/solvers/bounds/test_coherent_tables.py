import pytest

import optci
from optci.core.parts.measure import measure_for
from optci.coverage.strips import Limits
from optci.solvers.bounds import coherent_tables as coherent_bound
from optci.solvers.bounds.any_table import Bound
from optci.solvers.run import EFFORTS, Run
from optci.solvers.target import Target


@pytest.mark.long
def test_a_longer_table_to_steer_by_cannot_raise_the_bound(monkeypatch):
    monkeypatch.setattr(coherent_bound, "WINDOWS", 7)
    short = optci.solve(3, 3, alpha=0.1, effort="thorough")
    long = optci.solve(3, 3, alpha=0.1, method="chan-zhang")
    measure = measure_for("difference", 3, 3)
    general = Bound.of(Target(measure), 0.1, True, Run(EFFORTS["normal"]))
    steer = Limits(measure, long.lower.ravel(), long.upper.ravel())
    one, two = (coherent_bound.coherent_bound(general, steer, Run(jobs=jobs)) for jobs in (1, 2))
    assert general.length < one == two <= short.average_length < long.average_length
    assert short.lower_bound < short.settings["coherent_bound"] <= short.average_length
