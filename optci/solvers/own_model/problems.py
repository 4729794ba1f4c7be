"""Problems 1 and 2 of a family, as Pyomo models that HiGHS solves.

The rows that HiGHS gets are never tighter than the true ones, so its bounds hold. Its tables may
not, so each is checked here.
"""

import math
from typing import NamedTuple

import numpy as np

from optci.core.arrays import Bools, Ints
from optci.models.intervals import intervals_model
from optci.models.region import region_model
from optci.solvers.highs.options import SMALL_MODEL_OPTIONS
from optci.solvers.highs.pyomo_model import solve_model
from optci.solvers.own_model.budget import Budget
from optci.solvers.own_model.family import SMALLEST_SHARE, Family, filled, without_specks

SAFE_MARGIN = 1e-4
"""Rows that are tighter by this share hold in spite of HiGHS's tolerances and what is left out."""
TERMS_PER_VARIABLE = 10
"""A variable and the rows that tie it to its neighbours cost as much as this many terms."""
TERMS_PER_MODEL = 300
"""What the smallest model costs to build and to solve."""
ENTRIES_PER_TERM = 200
"""Checking a table costs one term for this many probabilities."""
OBJECTIVE_ERROR = 1e-5
"""More than HiGHS's error in a bound."""
REGION_NODES = 200


class Solved(NamedTuple):
    """An exact table, and a bound on the length of any that differs from it only in the window."""

    covers: Bools
    bound: float


def smallest_region(family: Family, value: int, budget: Budget) -> int:
    """Problem 1: a proven bound on the number of outcomes that cover this value.

    It is 0 if there is no budget, or if one point binds and so sorting has the answer.
    """
    needed = family.needed[value]
    rows = without_specks(family.shares_at(value)[:, ~needed])
    rows = rows[rows.sum(axis=1) > 1]
    rows = rows[:, rows.any(axis=0)]
    terms = TERMS_PER_MODEL + rows.size + TERMS_PER_VARIABLE * rows.shape[1]
    if len(rows) < 2 or not budget.grant(terms):
        return 0
    model = region_model(rows, 1.0)
    found = solve_model(
        model, nodes=REGION_NODES, seconds=budget.seconds, options=SMALL_MODEL_OPTIONS
    )
    return int(needed.sum() + _proven(found.bound, whole=True))


def shortest_in_window(
    family: Family, covers: Bools, window: slice, sizes: Ints, budget: Budget, nodes: int | None
) -> Solved:
    """Problem 2, for the values in the window. The table gets no longer."""
    if not budget.grant(TERMS_PER_MODEL + family.shares.size // ENTRIES_PER_TERM):
        return Solved(covers, 0.0)
    fixed, free = _fixed_and_free(family, covers, window)
    values = np.flatnonzero(free.any(axis=1)).tolist()
    weights = int(free.sum(axis=1) @ np.diff(family.edges))
    if not values:
        return Solved(covers, family.length(covers))
    bound, terms = 0.0, weights + TERMS_PER_VARIABLE * int(free.sum())
    for margin in (0.0, SAFE_MARGIN):
        if weights > budget.most_weights or not budget.grant(terms):
            break
        shares = {k: without_specks(family.shares_at(k)) * (1 + margin) for k in values}
        model = intervals_model(
            shares, family.steps, fixed=fixed, free=free, start=covers, least_sizes=sizes
        )
        found = solve_model(model, nodes=nodes, seconds=budget.seconds, options=SMALL_MODEL_OPTIONS)
        if margin == 0:
            bound = _proven(found.bound, whole=bool((family.steps % 1 == 0).all()))
        table = fixed.copy()
        table[free] = [variable.value > 0.5 for variable in model.covers.values()]
        if family.is_exact(table):
            return Solved(min(table, covers, key=family.length), bound)
    return Solved(covers, bound)


def _fixed_and_free(family: Family, covers: Bools, window: slice) -> tuple[Bools, Bools]:
    """What stays covered, and what the intervals that reach the window may gain or lose in it."""
    inside = np.zeros((len(covers), 1), dtype=bool)
    inside[window] = True
    fixed = filled(family.needed | (covers & ~inside))
    reaching = covers[max(window.start - 1, 0) : window.stop + 1].any(axis=0)
    useful = filled(covers | (family.peaks >= SMALLEST_SHARE))
    return fixed, inside & reaching & useful & ~fixed


def _proven(bound: float, *, whole: bool) -> float:
    """What HiGHS's bound proves of an objective that is never negative, and may be whole."""
    if not math.isfinite(bound):
        return 0.0
    bound = max(bound - OBJECTIVE_ERROR, 0.0)
    return float(math.ceil(bound)) if whole else bound
