import numpy as np
import pytest

from optci.core.parts.measure import measure_for
from optci.solvers.bounds.mean_coverage import mean_bound
from optci.solvers.mean_goal import MeanGoal
from optci.solvers.run import Run


@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.5])
def test_the_bound_is_just_below_the_known_optimum(alpha):
    """After one success the posterior is p squared, so the best interval is [root of alpha, 1]."""
    bound = mean_bound(MeanGoal(measure_for("proportion", 1), (1.0, 1.0), alpha), Run())
    assert 0 <= 1 - np.sqrt(alpha) - bound < 3e-4
