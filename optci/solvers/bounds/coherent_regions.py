"""Problem 1 for coherent tables, in one cell of effects or in several at once.

A coherent table contains its estimates, is monotone, and gives twins one interval. Where it rejects
an outcome, it rejects those further from the effect too, so the rejected set is two staircases. It
also rejects that outcome at every effect further from its estimate, which ties cells together.

The question is always whether a known worth can be beaten. Row prices then settle most outcomes by
weak duality, and HiGHS gets the few that remain.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optci.core.arrays import Bools, Floats, Ints
from optci.core.parts.measure import Measure
from optci.solvers.bounds.any_table import CELLS, Bound
from optci.solvers.bounds.cell_duality import SHRINK
from optci.solvers.highs.regions import WORTH_TOLERANCE, largest_rejection, row_prices

NODES, WINDOW_NODES = 1000, 200
"""The most branch-and-bound nodes for one cell, and for several."""
PRICING_ROUNDS = 2
"""How often prices are found anew, for the outcomes that the last ones left free."""
ALLOWANCE = 1e-6
"""More than the rounding error of any sum of worths."""


@dataclass
class _Cell:
    """The variables of one cell. Those neither `rejected` nor `free` are accepted.

    Attributes
    ----------
    edges
        Probabilities indexed [edge, position, variable].
    high, low
        Whether the estimate lies above the cell, or below it.
    implies
        Whether rejecting the variable of a row rejects that of a column.
    """

    edges: Floats
    least: Floats
    high: Bools
    low: Bools
    implies: Bools
    rejected: Bools
    free: Bools


class CoherentRegions:
    """The coherent rejected sets of a problem. An outcome and its twin are one variable."""

    def __init__(self, bound: Bound) -> None:
        measure, every = bound.measure, np.arange(bound.measure.space.size)
        self._bound, self._alpha = bound, bound.alpha
        twin = (
            measure.parameter.twin
            if measure.parameter.twin is not None and bound.target.twinned
            else every
        )
        self._outcomes = every[every <= twin]
        self._twin, self._paired = twin[self._outcomes], twin[self._outcomes] != self._outcomes
        self._rows = (len(bound.positions) + 1) // 2 if self._paired.any() else None
        self._worth = self._merged(bound.rules.worth)
        self._least_gain = 1.0 if bound.target.weights is None else 0.0
        self._estimates = measure.estimated_effects(measure.space.counts)[self._outcomes]
        above = _at_or_above(measure)[self._outcomes]
        self._above = above[:, self._outcomes] | above[:, self._twin]

    def most_rejected(
        self, spans: Sequence[tuple[int, int]], each: Floats, reached: float
    ) -> tuple[float, bool]:
        """Bound the worth rejected at one effect in each of some cells, added over the cells.

        The cells are in rising order, and `each` bounds them one by one. The answer is never below
        `reached`. It comes with whether narrower cells are known to give the same.
        """
        cells = [self._cell(*span) for span in spans]
        spare = each.sum() - reached - self._least_gain
        if spare < 0 or not all(map(self._settle, cells, each - spare)):
            return reached, False
        rejected, free = np.concatenate([[cell.rejected, cell.free] for cell in cells], axis=1)
        pairs = _implications(cells)
        rows = _side_by_side(
            [
                np.vstack([cell.least, self._worth * self._alpha / (most + ALLOWANCE)])
                for cell, most in zip(cells, each, strict=True)
            ]
        )
        if not _propagate(pairs, rejected, free) or (rows @ rejected).max() > self._alpha:
            return reached, False
        worth, binding = np.tile(self._worth, len(cells)), rows @ (rejected | free) > self._alpha
        settled = float(worth @ rejected)
        found = largest_rejection(
            rows[binding][:, free],
            self._alpha,
            WINDOW_NODES if len(cells) > 1 else NODES,
            spent=rows[binding] @ rejected,
            worth=worth[free],
            implied=(free.cumsum() - 1)[pairs[free[pairs].all(axis=1)]],
            beyond=reached - settled,
            large=True,
        )
        rejected[free] = found.rejected
        attained = worth @ rejected >= settled + found.most - WORTH_TOLERANCE and all(
            (cell.edges @ part).max() <= self._alpha
            for cell, part in zip(cells, np.split(rejected, len(cells)), strict=True)
        )
        return settled + found.most, bool(attained)

    def _merged(self, values: Floats) -> Floats:
        """From outcomes to variables, along the last axis."""
        merged: Floats = values[..., self._outcomes] + values[..., self._twin] * self._paired
        return merged

    def _cell(self, start: int, stop: int) -> _Cell:
        weights = self._bound.weights(np.array([start, stop]))[:, : self._rows] * SHRINK
        forced, free = (choice[self._outcomes] for choice in self._bound.choices(start, stop))
        high, low = self._estimates > stop / CELLS, self._estimates < start / CELLS
        implies = (self._above & high[:, None]) | (self._above.T & low[:, None])
        np.fill_diagonal(implies, True)
        least = self._merged(weights.min(axis=0))
        return _Cell(self._merged(weights), least, high, low, implies, forced, free)

    def _settle(self, cell: _Cell, needed: float) -> bool:
        """Fix what every set of at least the needed worth shares. False if there is no such set.

        At any prices, a set's worth is at most the priced room plus the gains of its members. To
        accept an outcome forgoes the gains of all that imply it; to reject one takes on the losses
        of all that it implies.
        """
        for pricing in range(PRICING_ROUNDS + 1):
            spent, free = cell.least @ cell.rejected, np.flatnonzero(cell.free)
            if spent.max() > self._alpha:
                return False
            load = cell.least[:, free] @ cell.implies[np.ix_(free, free)].T
            cell.free[free] = (spent[:, None] + load <= self._alpha).all(axis=0)
            if pricing == PRICING_ROUNDS or not len(free := np.flatnonzero(cell.free)):
                break
            least, implies = cell.least[:, free], cell.implies[np.ix_(free, free)]
            prices = row_prices(least, self._alpha, spent, self._worth[free])
            gain = self._worth[free] - prices @ least
            gains, losses = np.maximum(gain, 0), np.maximum(-gain, 0)
            most = self._worth @ cell.rejected + prices @ (self._alpha - spent) + gains.sum()
            spare = most - needed + ALLOWANCE
            rejected, accepted = gains @ implies > spare, implies @ losses > spare
            if (rejected & accepted).any():
                return False
            cell.rejected[free], cell.free[free] = rejected, ~rejected & ~accepted
        return True


def _at_or_above(measure: Measure) -> Bools:
    """Whether a monotone table gives the outcome of a column limits no lower than a row's."""
    x, y = measure.space.outcomes
    return (x >= x[:, None]) & (y <= y[:, None])


def _implications(cells: list[_Cell]) -> Ints:
    """Pairs over the variables of all cells, in which rejecting the first rejects the second."""
    size, pairs = len(cells[0].free), []
    for at, cell in enumerate(cells):
        free = np.flatnonzero(cell.free)
        steps = cell.implies[np.ix_(free, free)].astype(np.float32)
        np.fill_diagonal(steps, 0)
        pairs.append(free[np.argwhere((steps > 0) & (steps @ steps == 0))] + at * size)
        if at:
            here, before = np.arange(size) + at * size, np.arange(size) + (at - 1) * size
            pairs += [np.c_[here, before][cell.high], np.c_[before, here][cells[at - 1].low]]
    return np.vstack(pairs)


def _propagate(pairs: Ints, rejected: Bools, free: Bools) -> bool:
    """Follow the implications from what is settled, in place. False if they contradict it."""
    first, second = pairs.T
    while True:
        accepted = ~rejected & ~free
        if (rejected[first] & accepted[second]).any():
            return False
        now_rejected = second[rejected[first] & free[second]]
        now_accepted = first[free[first] & accepted[second]]
        if len(now_rejected) == 0 and len(now_accepted) == 0:
            return True
        rejected[now_rejected] = True
        free[now_rejected] = free[now_accepted] = False


def _side_by_side(blocks: list[Floats]) -> Floats:
    """The rows of each cell, over the variables of all."""
    size, last = blocks[0].shape[1], len(blocks) - 1
    return np.vstack(
        [np.pad(rows, [(0, 0), (at * size, (last - at) * size)]) for at, rows in enumerate(blocks)]
    )
