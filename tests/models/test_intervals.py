import numpy as np
import pytest

import optci
from optci.core.binomial import pmf
from optci.models.intervals import intervals_model
from optci.solvers.highs.pyomo_model import solve_model
from tests.support.families import random_twentieths, shortest_average


def optimum(shares, steps, fixed):
    sizes = np.zeros(len(fixed), dtype=int)
    model = intervals_model(
        shares, steps, fixed=fixed, free=~fixed, start=np.ones_like(fixed), least_sizes=sizes
    )
    return solve_model(model).objective


@pytest.mark.parametrize(("n", "alpha"), [(5, 0.05), (9, 0.05), (8, 0.2)])
def test_blyth_still_matches_the_milp(n, alpha):
    total, cells = optci.solve(n, alpha=alpha).average_length * (n + 1), 400
    shares = pmf(n, (np.arange(cells) + 0.5) / cells) / alpha
    steps = optimum(dict(enumerate(shares[:, None])), np.ones(cells - 1), shares > 1)
    # An interval holds one more middle of a cell than it has steps. Each of the 2n inner limits
    # can be off by half a cell, and the errors mostly cancel.
    assert (steps + n + 1) / cells == pytest.approx(total, abs=n / 800)


@pytest.mark.parametrize("seed", range(4))
def test_with_nothing_fixed_it_matches_brute_force(seed):
    weights, values = random_twentieths(seed)
    distinct = np.unique(values)
    shares = {k: weights[values == value] / 4 for k, value in enumerate(distinct)}
    found = optimum(shares, np.diff(distinct), np.zeros((len(distinct), 4), dtype=bool))
    assert found / 4 == pytest.approx(shortest_average(weights, values, 4))
