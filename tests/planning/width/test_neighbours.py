import numpy as np
import pytest

from optci.classical.conditional.one_proportion import blaker
from optci.classical.ordered_tails import lower_limit
from optci.core.parts.measure import measure_for
from optci.measures.population import Population
from optci.planning.width.neighbours import BLAKER_ERROR, blaker_limits, counted_limits


@pytest.mark.parametrize("alpha", [0.5, 0.05, 1e-9])
@pytest.mark.parametrize("n", [1, 2, 23, 2500, 100_000])
def test_blakers_limits_are_those_of_ci(n, alpha):
    x = np.arange(n + 1) if n < 30 else np.array([0, 1, 2, 9, 200, n - 300, n - 1, n])
    expected = [blaker(one, n, alpha) for one in x.tolist()]
    assert blaker_limits(x, n, alpha) == pytest.approx(expected, abs=BLAKER_ERROR, rel=0)


@pytest.mark.parametrize("total", [25, 10**9])
@pytest.mark.parametrize("step", [1, -1])
def test_a_populations_limits_are_those_of_ci(total, step):
    space, x = measure_for("proportion", 20, design=Population(total)).ordered, np.arange(21)
    expected = [lower_limit(space, one, 0.025) for one in x[::step].tolist()]
    assert counted_limits(space, x[::step], 0.025).tolist() == expected
