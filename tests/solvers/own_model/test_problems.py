import itertools
import math

import numpy as np
import pytest

from optci.solvers.own_model.budget import Budget
from optci.solvers.own_model.family import Family
from optci.solvers.own_model.problems import shortest_in_window, smallest_region


def unlimited():
    return Budget(math.inf, math.inf, math.inf)


@pytest.mark.parametrize("seed", range(4))
def test_problem_one_matches_brute_force(seed):
    probabilities = np.random.default_rng(seed).dirichlet(np.ones(10), 3)
    regions = np.array(list(itertools.product([0, 1], repeat=10)))
    least = regions[(regions @ probabilities.T >= 0.7).all(axis=1)].sum(axis=1).min()
    assert smallest_region(Family.of(probabilities, np.zeros(3), 0.3), 0, unlimited()) == least


def test_a_miss_within_the_tolerance_of_highs_is_not_taken():
    half = 0.025 * (1 + 1e-10)
    probabilities = np.array([[0.5, 0.5, 0], [half, half, 1 - 2 * half]])
    family = Family.of(probabilities, np.arange(2.0), 0.05)
    everything, sizes = np.ones((2, 3), dtype=bool), np.zeros(2, dtype=int)
    found = shortest_in_window(family, everything, slice(0, 2), sizes, unlimited(), None)
    assert family.is_exact(found.covers)
    assert found.bound <= family.length(found.covers) == 1
