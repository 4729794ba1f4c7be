"""A lower bound on the length of every table that keeps a mean coverage, floor or no floor.

At any price, such a table is no shorter than its length plus the price times the excess of its
mean miss over alpha. That is a sum over the outcomes, so each can take its cheapest interval.
"""

import math

import numpy as np

from optci.core.arrays import Floats
from optci.core.grids import UNITS
from optci.coverage.mean import ALLOWANCE
from optci.solvers.bounds.any_table import DECIMALS
from optci.solvers.mean_goal import MeanGoal
from optci.solvers.posterior import chances_below
from optci.solvers.run import Run


def mean_bound(goal: MeanGoal, run: Run) -> float:
    """It bounds the length that is expected under the prior, for any real limits."""
    measure, price, costs = goal.measure, goal.free_price, []
    for least, most in chances_below(measure, goal.prior, UNITS):
        if run.abandoned.is_set():
            return 0.0
        costs.append(_least_costs(least, most, price))
    cost = float(measure.space.prior_probabilities(goal.prior) @ np.concatenate(costs))
    length = measure.scale.length_unit * (cost - price * (goal.alpha + ALLOWANCE))
    return math.floor(length * 10.0**DECIMALS) / 10.0**DECIMALS


def _least_costs(least: Floats, most: Floats, price: float) -> Floats:
    """A limit between two knots is given the length of the inner, and the miss of the outer."""
    knots = np.linspace(-1, 1, least.shape[1])
    lower = price * least[:, :-1] - knots[1:]
    upper = price * (1 - most[:, 1:]) + knots[:-1]
    upper += np.minimum.accumulate(lower, axis=1, out=lower)
    return np.asarray(upper.min(axis=1))
