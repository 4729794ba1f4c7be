from functools import partial

import numpy as np
import pytest

from optci.core.checks import SolverError
from optci.core.grids import Grid
from optci.models.region import region_model
from optci.solvers.highs import programme
from optci.solvers.highs.pyomo_model import solve_model
from optci.solvers.highs.regions import largest_rejection, row_prices
from tests.support.models import outcome_probabilities

ALPHA = 0.2


@pytest.mark.long
@pytest.mark.parametrize("unit", [1, 0.37])
def test_a_cutoff_just_below_the_best_set_finds_it(unit):
    random = np.random.default_rng(0)
    for _ in range(8):
        weights, worth = random.random((6, 25)) * ALPHA / 5, random.integers(5, 15, 25) * unit
        solve = partial(largest_rejection, weights, ALPHA, 10**5, worth=worth)
        best = worth @ solve().rejected
        for short in (0, 0.3, 1):
            assert best - 1e-9 <= solve(beyond=best - short * unit).most <= best + 1e-4


@pytest.mark.parametrize("step", [0, 13, 50, 87])
def test_direct_problem_one_matches_the_pyomo_model(step):
    weights = outcome_probabilities(6, 4, *Grid(100, 100).points(step))
    found = largest_rejection(weights.reshape(len(weights), -1), 0.05, 10_000)
    assert (
        found.most
        == found.rejected.sum()
        == 35 - round(solve_model(region_model(weights, 0.05)).objective)
    )


@pytest.mark.parametrize("failures", [1, 2])
def test_another_method_prices_the_rows_when_one_fails(monkeypatch, failures):
    problem = np.random.default_rng(0).random((6, 25)) * ALPHA / 5, ALPHA, np.zeros(6), np.ones(25)
    expected, solve, tried = row_prices(*problem), programme.solve, []

    def failing(given, options):
        tried.append(options)
        if len(tried) <= failures:
            raise SolverError("HiGHS failed, with the status 'Unknown'")
        return solve(given, options)

    monkeypatch.setattr(programme, "solve", failing)
    assert row_prices(*problem) == pytest.approx(expected)
    assert tried[-1] not in tried[:-1]
