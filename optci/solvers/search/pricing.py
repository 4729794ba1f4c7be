"""Keep the mean coverage by a price, which the search adds to the length.

A limit l then costs -l + price * F(l), where F is its outcome's posterior distribution. The floor
is kept as any level is.
"""

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.checks import SolverError
from optci.core.grids import UNITS
from optci.models.step_table import Levels, MeanRow
from optci.solvers.search.problem import Problem

GAIN = 0.8
"""After a round the price moves by this share of its start, times the relative excess of the mean
miss. With no floor that miss is about inverse to the price, so much more would make it swing."""
OVERSHOOT = 0.01
"""The annealer aims at this fraction more than alpha, since only widening is safe for the floor."""
PRICE_DECIMALS = 6
"""Of the price over its start. Rounding keeps the last bits of a sum from steering the search."""
WIDENINGS = np.unique(np.r_[0, np.geomspace(1, 2 * UNITS, 64).round()]).astype(np.int64)
"""The numbers of units by which a limit may fall at the end."""
LOWEST_PRICE, HIGHEST_PRICE, HALVINGS = 1e-6, 1e12, 40
"""The range in which the last price is sought, and how often its logarithm's is halved."""
ATTEMPTS = 30


def first_price(problem: Problem) -> float:
    """The price with no floor, which a floor can only lower; 0 if there is no mean to keep."""
    return 0.0 if problem.mean is None else problem.mean.free_price


def next_price(problem: Problem, price: float, lower: Ints, steps: int) -> float:
    """The price for the next round. It falls to 0 where the floor alone keeps the mean."""
    if (goal := problem.mean) is None:
        return 0.0
    miss = _totals(problem, goal.misses(np.arange(len(lower)), lower[:, None] / steps)).item()
    excess = min(miss / goal.alpha - 1 - OVERSHOOT, 1)
    return max(price + goal.free_price * round(GAIN * excess, PRICE_DECIMALS), 0.0)


def limit_costs(problem: Problem, price: float, entries: Ints, limits: Ints, steps: int) -> Floats:
    """The cost in steps of some entries at some limits, as [entry, limit]."""
    assert problem.mean is not None
    misses = problem.mean.misses(entries, limits / steps)
    worth = price * steps * problem.measure.space.size
    return np.asarray(worth * misses - problem.weights[entries, None] * limits)


def mean_row(problem: Problem, lower: Ints, levels: Levels, steps: int) -> MeanRow:
    """The row that keeps the mean coverage in the step model of a window."""
    goal, misses = problem.mean, {}
    assert goal is not None
    for v, values in levels.items():
        entries = np.flatnonzero(problem.variable == v)
        parts = goal.misses(entries, np.tile(values / steps, (len(entries), 1)))
        misses[v] = _totals(problem, parts)
    fixed = np.flatnonzero(~np.isin(problem.variable, list(levels)))
    spent = _totals(problem, goal.misses(fixed, lower[fixed, None] / steps)).item()
    return MeanRow(misses, goal.alpha - spent)


def with_mean_proven(problem: Problem, lower: Ints) -> Ints:
    """Widen a table where that is cheapest, until its mean coverage is proven."""
    if (goal := problem.mean) is None:
        return lower
    for attempt in range(ATTEMPTS):
        excess = goal.proven_miss(*problem.sides(lower), UNITS) - goal.alpha
        if excess <= 0:
            return lower
        # The curves that steer this are not exact, so each further attempt asks for more.
        lower = _widened(problem, lower, excess * 2**attempt)
    raise SolverError("the mean coverage of the table cannot be proven")


def _widened(problem: Problem, lower: Ints, excess: float) -> Ints:
    """Each limit falls to its least cost, at the lowest price that saves so much mean miss."""
    assert problem.mean is not None
    entries = np.arange(len(lower))
    limits = np.maximum(lower[:, None] - WIDENINGS, problem.lowest[:, None])
    misses = problem.mean.misses(entries, limits / UNITS)
    saved = misses[:, :1] - misses
    lengths = problem.weights[:, None] * (lower[:, None] - limits) / UNITS
    low, high, chosen = LOWEST_PRICE, HIGHEST_PRICE, np.full_like(lower, -1)
    for _ in range(HALVINGS):
        price = (low * high) ** 0.5
        best = (lengths - price * problem.measure.space.size * saved).argmin(axis=1)
        if _totals(problem, saved[entries, best]) >= excess:
            high, chosen = price, best
        else:
            low = price
    return problem.coherent(limits[entries, chosen])


def _totals(problem: Problem, misses: Floats) -> Floats:
    """Sums over entries. An entry of a mirrored problem stands for two limits."""
    return np.asarray(misses.sum(axis=0) * (2 if problem.mirrored else 1))
