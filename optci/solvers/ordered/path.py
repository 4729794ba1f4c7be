"""The shortest monotone table of four decimals that contains its estimates, as a shortest path.

Each cell of width 0.0001 accepts a run of outcomes, and neither end of the run may fall from one
cell to the next. A table's length is the sum of the sizes of its runs, so the least sum is found
cell by cell, for every pair of ends.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.grids import UNITS
from optci.core.parts.measure import Measure
from optci.core.running.compiled import compiled, inlined
from optci.solvers.ordered.runs import Candidate, accepting_range

TRIMMED_TAIL = 1e-10
"""No run need reach further than this tail. Trimming any table's runs so only shortens it."""
MISS_PRICE = 1e-6
"""Of equally short tables, this takes the one that covers most. It cannot outweigh one step."""
LEAST_WEIGHT = 1e-7
"""Relative to the mean, so that an outcome which the prior rules out still has a short interval."""
PRICE_SLACK = 1e-6
"""More than those two can change the expected length under a prior."""

HERE, EARLIER_FIRST, EARLIER_LAST = range(3)


class _Cells(NamedTuple):
    """What each cell allows.

    Attributes
    ----------
    below, above
        Indexed [edge of a cell, outcome]: the chance of a lower outcome, and of a higher one.
    rise
        How far a run's miss can rise inside each cell, above its value at both edges.
    ends
        Indexed [cell]: the least and the greatest first outcome, and the same for the last.
    starts
        Where each cell's pairs of ends begin, in one flat array of them all.
    """

    below: Floats
    above: Floats
    rise: Floats
    level: float
    ends: Ints
    starts: Ints


def shortest(
    measure: Measure, alpha: float, prior: Sequence[float] | None, *, cautious: bool
) -> Candidate:
    """If `cautious`, the level is kept inside each cell too. Otherwise only at its edges."""
    space = measure.ordered
    weights = np.full(space.size, 1 / space.size)
    if prior is not None:
        weights = space.prior_probabilities(prior)
    cells = _cells(measure, alpha, cautious)
    costs = np.r_[0, np.cumsum(np.maximum(weights * space.size, LEAST_WEIGHT))]
    first, last = np.empty((2, UNITS), dtype=np.int64)
    steps = np.empty(cells.starts[-1], dtype=np.int8)
    _find_steps(cells, costs, np.empty((2, space.size, space.size)), steps)
    _walk_back(cells, steps, first, last)
    lower, upper = (ends / UNITS for ends in accepting_range(first, last, space.size))
    length = float(weights @ (upper - lower))
    return Candidate(lower, upper, length if prior is None else length - PRICE_SLACK)


def _cells(measure: Measure, alpha: float, cautious: bool) -> _Cells:
    space, edges = measure.ordered, np.arange(UNITS + 1) / UNITS
    terms = space.probabilities(edges)
    below, above = np.zeros((2, *terms.shape))
    np.cumsum(terms[:, :-1], axis=1, out=below[:, 1:])
    np.cumsum(terms[:, :0:-1], axis=1, out=above[:, -2::-1])
    level, rise = alpha + 2 * TRIMMED_TAIL + space.allowance, np.zeros(UNITS)
    if cautious:
        effects = np.sort(np.abs(2 * np.stack([edges[:-1], edges[1:]]) - 1), axis=0)
        rise = measure.parameter.rise(effects, 0 * effects, np.full(UNITS, alpha)).sum(axis=1)
        level = alpha - 4 * space.allowance
    latest_first, earliest_last = _around_estimates(measure)

    def first_within(tail: float) -> Ints:
        return np.asarray(np.minimum((below[:-1] <= tail).sum(axis=1) - 1, latest_first))

    def last_within(tail: float) -> Ints:
        return np.asarray(np.maximum((above[1:] > tail).sum(axis=1), earliest_last))

    firsts = first_within(TRIMMED_TAIL), first_within(level)
    lasts = last_within(level), last_within(TRIMMED_TAIL)
    starts = np.r_[0, np.cumsum((firsts[1] - firsts[0] + 1) * (lasts[1] - lasts[0] + 1))]
    return _Cells(below, above, rise, level, np.stack([*firsts, *lasts], axis=1), starts)


def _around_estimates(measure: Measure) -> tuple[Ints, Ints]:
    """For each cell, the latest first outcome and the earliest last, if no estimate is left out."""
    estimates, cells = (
        [value * UNITS for value in measure.ordered.exact_estimates],
        np.arange(UNITS),
    )
    least_upper = np.maximum.accumulate([math.ceil(value) for value in estimates])
    most_lower = np.minimum.accumulate([math.floor(value) for value in estimates[::-1]])[::-1]
    return (
        np.searchsorted(least_upper, cells, side="right"),
        np.searchsorted(most_lower, cells, side="right") - 1,
    )


@inlined
def _miss(cells: _Cells, cell: int, first: int, last: int) -> float:
    """A bound over the cell: from its edges, or from each tail at the edge where it is largest."""
    below, above = cells.below, cells.above
    at_edges = max(
        below[cell, first] + above[cell, last], below[cell + 1, first] + above[cell + 1, last]
    )
    return float(min(at_edges + cells.rise[cell], below[cell, first] + above[cell + 1, last]))


@compiled
def _find_steps(cells: _Cells, costs: Floats, best: Floats, steps: np.ndarray) -> None:
    """`best[cell % 2, first, last]` is the least cost so far, with ends no later than those."""
    at, so_far, ends = 0, 0.0, cells.ends
    for cell in range(len(ends)):
        now, before = best[cell % 2], best[1 - cell % 2]
        for first in range(ends[cell, 0], ends[cell, 1] + 1):
            for last in range(ends[cell, 2], ends[cell, 3] + 1):
                cost, step, miss = math.inf, HERE, _miss(cells, cell, first, last)
                can_follow = cell == 0 or (first >= ends[cell - 1, 0] and last >= ends[cell - 1, 2])
                if miss <= cells.level and can_follow:
                    cost = costs[last + 1] - costs[first] + MISS_PRICE * miss
                    if cell:  # Less the best so far, so that the sums keep their digits.
                        earlier = min(first, ends[cell - 1, 1]), min(last, ends[cell - 1, 3])
                        cost += before[earlier] - so_far
                if first > ends[cell, 0] and now[first - 1, last] < cost:
                    cost, step = now[first - 1, last], EARLIER_FIRST
                if last > ends[cell, 2] and now[first, last - 1] < cost:
                    cost, step = now[first, last - 1], EARLIER_LAST
                now[first, last], steps[at] = cost, step
                at += 1
        so_far = now[ends[cell, 1], ends[cell, 3]]


@compiled
def _walk_back(cells: _Cells, steps: np.ndarray, firsts: Ints, lasts: Ints) -> None:
    ends = cells.ends
    first, last = ends[-1, 1], ends[-1, 3]
    for cell in range(len(ends) - 1, -1, -1):
        first, last = min(first, ends[cell, 1]), min(last, ends[cell, 3])
        width = ends[cell, 3] - ends[cell, 2] + 1
        while True:
            step = steps[
                cells.starts[cell] + (first - ends[cell, 0]) * width + last - ends[cell, 2]
            ]
            if step == HERE:
                break
            first, last = first - (step == EARLIER_FIRST), last - (step == EARLIER_LAST)
        firsts[cell], lasts[cell] = first, last
