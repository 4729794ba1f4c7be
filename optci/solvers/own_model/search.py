"""Shorten an exact table, and tighten its bound, until they meet or the work runs out."""

import math
import time

from optci.core.arrays import Bools, Ints
from optci.solvers.own_model.bound import least_length
from optci.solvers.own_model.budget import Budget
from optci.solvers.own_model.family import Family
from optci.solvers.own_model.problems import Solved, shortest_in_window, smallest_region

STAGE_TERMS = 1_000_000
"""The work of each stage, where there is no deadline."""
MOST_WEIGHTS = 25_000
"""With no deadline, no model has more in its rows: its first node alone can take a minute."""
REGIONS_SHARE = 1 / 3
"""The share of the time that Problem 1 may take."""
WINDOW_WIDTHS = 2, 4, 8, 16
WINDOW_NODES = 100
WHOLE_NODES = 500


def improved(family: Family, covers: Bools, sizes: Ints, deadline: float) -> Solved:
    """Problem 1 at each value, then Problem 2 window by window, and then whole.

    A deadline takes the place of the counts that would otherwise end the stages.
    """
    timed = math.isfinite(deadline)
    terms, weights = (math.inf, math.inf) if timed else (STAGE_TERMS, MOST_WEIGHTS)
    now = time.monotonic()
    budget, sizes = Budget(terms, weights, now + REGIONS_SHARE * (deadline - now)), sizes.copy()
    for value, accepted in enumerate(covers.sum(axis=1)):
        if accepted > sizes[value] and budget.seconds:
            sizes[value] = max(sizes[value], smallest_region(family, value, budget))
    bound = least_length(family, sizes)

    budget = Budget(terms, weights, deadline)
    for width in WINDOW_WIDTHS:
        if width < len(covers) and family.length(covers) > bound:
            covers = _swept(family, covers, sizes, width, budget)
    if family.length(covers) <= bound:
        return Solved(covers, bound)

    budget, nodes = Budget(terms, weights, deadline), None if timed else WHOLE_NODES
    whole = shortest_in_window(family, covers, slice(0, len(covers)), sizes, budget, nodes)
    return Solved(whole.covers, max(bound, whole.bound))


def _swept(family: Family, covers: Bools, sizes: Ints, width: int, budget: Budget) -> Bools:
    """Solve overlapping windows, and again those that a shorter table has changed."""
    half = width // 2
    waiting = dict.fromkeys(range(0, len(covers) - half, half))
    while waiting and budget.seconds:
        first = next(iter(waiting))
        del waiting[first]
        window = slice(first, first + width)
        if (covers[window].sum(axis=1) > sizes[window]).any():
            found = shortest_in_window(family, covers, window, sizes, budget, WINDOW_NODES).covers
            if found is not covers and family.length(found) < family.length(covers):
                beside = [at for at in (first - half, first + half) if 0 <= at < len(covers) - half]
                waiting |= dict.fromkeys(beside)
            covers = found
    return covers
