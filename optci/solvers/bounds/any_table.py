"""A lower bound on the length of every exact table.

Total length is the integral over the effect of the number of accepted outcomes. At a fixed nuisance
position an outcome's probability is log-concave along a straight line, so across a cell it is least
at an edge. Problem 1 with those least values as weights therefore bounds the number rejected
anywhere in the cell, for any real limits, coherent or not. Under a prior, outcomes count by their
weights. Inside a reference, those that the reference rejects stay rejected.

A one-sided table gets the same bound, with only the outcomes whose estimate lies above the cell
open to rejection. That assumes that each interval contains its estimate.
"""

import heapq
import math
from dataclasses import replace

import numpy as np

from optci.core.arrays import Bools, Floats, Ints
from optci.core.checks import SolverError
from optci.core.results.table import IntervalTable, objective_of
from optci.solvers.bounds.cell_duality import RejectionRules, Scratch, bound_cells, ordered
from optci.solvers.factors import factors_of
from optci.solvers.highs.regions import WORTH_TOLERANCE, largest_rejection, row_prices
from optci.solvers.run import Run
from optci.solvers.target import Target

CELLS = 51_200
"""From no effect to the end of the scale. It has many factors of 2, as cells are halved."""
PRICED_WIDTH = 4
"""Row prices bound this many cells as one."""
NODES = 200
TINY_TABLE, SMALL_TABLE = 64, 128
"""In outcomes. A table counts as at least tiny, and beyond small it gets fewer programmes."""
FIRST_PASS_SHARE, FEWEST_PARTS, MOST_PARTS = 0.6, 50, 400
"""This share of the programmes goes to equal parts of the range. Fewer parts would gain nothing."""
UNLIKELY = 1e-3
"""Outcomes that can spend only this share of alpha between them are left out of the pricing."""
DECIMALS = 8
"""Those of a bound."""
SUM_ERROR, COUNT_ERROR = 1e-9, 1e-6
"""More than the rounding error of a sum of worths; and what is added before a count is floored."""


def with_bound(table: IntervalTable, bound: float) -> IntervalTable:
    """Attach a lower bound. One above the table's own length shows that something is wrong."""
    length = objective_of(table)
    if bound > length + SUM_ERROR:
        raise SolverError(f"the lower bound {bound:.8f} is above the table's length {length:.8f}")
    # Where the two are equal, rounding can leave either a hair above the other.
    return replace(table, lower_bound=length if bound > length else max(bound, 0.0))


class Bound:
    """Upper bounds on the worth of the rejected outcomes in each of many narrow cells."""

    def __init__(self, target: Target, alpha: float, two_sided: bool) -> None:
        measure, reference = target.measure, target.reference
        self.target, self.measure, self.alpha = target, measure, alpha
        self.first = 0 if two_sided and target.mirrored else -CELLS
        self.most_rejected = np.full(CELLS - self.first, float(measure.space.size))
        # Coverage varies on the scale 1/sqrt(trials), and an odd number includes the middle.
        self.positions = measure.parameter.positions(
            9 + 2 * round(3 * math.sqrt(measure.space.trials))
        )
        ones = np.ones(measure.space.size)
        if two_sided:
            open_below = np.full(measure.space.size, np.inf)
        else:  # Rounding must not close the cell that starts at the estimate.
            open_below = measure.estimated_effects(measure.space.counts) + 1e-12
        self.rules = RejectionRules(
            worth=ones if target.weights is None else target.weights,
            open_below=open_below,
            inside_from=-ones if reference is None else reference.lower,
            inside_to=ones if reference is None or not two_sided else reference.upper,
        )
        self._ordered_rules = ordered(self.rules, factors_of(measure))

    @classmethod
    def of(cls, target: Target, alpha: float, two_sided: bool, run: Run) -> "Bound":
        """The bound for a two-sided table, or for one whose intervals have no upper limit."""
        bound = cls(target, alpha, two_sided)
        bound.price_rows(run)
        size = max(target.measure.space.size, TINY_TABLE)
        # The integer programmes grow harder with the table while rounding matters less, so the
        # number solved falls off beyond small tables. Rounding matters most in tiny ones.
        budget = run.effort.regions * size * min(1, (SMALL_TABLE / size) ** 4)
        bound.tighten(budget, run)
        return bound

    @property
    def length(self) -> float:
        """What no table of the class can go below."""
        return self.length_for(float(self.most_rejected.sum()))

    def length_for(self, rejected: float) -> float:
        """The length, rounded down, of a table that rejects this worth over all the cells."""
        accepted = 1 - rejected / len(self.most_rejected) / self.measure.space.size
        length, units = 2 * self.measure.scale.length_unit * accepted, 10.0**DECIMALS
        return math.floor(length * units) / units

    def price_rows(self, run: Run) -> None:
        """Bound every cell by weak duality, which holds whatever prices the solver returns."""
        stride = PRICED_WIDTH * math.ceil(CELLS / PRICED_WIDTH / run.effort.lines)
        for start in range(self.first, CELLS, stride):
            if run.abandoned.is_set():
                return
            run.progress("lower bound", (start - self.first) / (CELLS - self.first))
            edges = np.arange(start, min(start + stride, CELLS) + 1, PRICED_WIDTH)
            middle = edges[len(edges) // 2 :][:1]
            weights, (forced, free) = self.weights(middle)[0], self.choices(middle[0], middle[0])
            peak, worth = weights.max(axis=0), self.rules.worth
            doubtful = (
                free & (peak > UNLIKELY * self.alpha / len(peak) * worth) & (peak <= 2 * self.alpha)
            )
            prices: Floats = np.zeros(len(weights))
            if doubtful.any():
                spent = weights @ forced
                prices = row_prices(weights[:, doubtful], self.alpha, spent, worth[doubtful])
            used = prices > 0
            used[0] = True
            # An outcome that is too likely at one point cannot be rejected, priced or not.
            used[weights.argmax(axis=0)[peak > self.alpha]] = True
            self._apply_prices(edges, self.positions[used], prices[used])

    def tighten(self, budget: float, run: Run) -> None:
        """Solve integer programmes, halving the widest cells that could still gain."""
        count = min(int(budget * FIRST_PASS_SHARE), MOST_PARTS)
        if count < FEWEST_PARTS:
            return
        # Zero is an edge, because the path at a fixed position bends there.
        edges = np.union1d(np.linspace(self.first, CELLS, count + 1).astype(int), 0).tolist()
        cells = [(a - b, a, b) for a, b in zip(edges, edges[1:], strict=False)]
        heapq.heapify(cells)
        for _ in range(int(budget)):
            if not cells or run.out_of_time:
                return
            _, start, stop = heapq.heappop(cells)
            most, attained = self._solve_cell(start, stop)
            known = self.most_rejected[start - self.first : stop - self.first]
            np.minimum(known, most, out=known)
            if stop - start > 1 and not attained:
                middle = (start + stop) // 2
                heapq.heappush(cells, (start - middle, start, middle))
                heapq.heappush(cells, (middle - stop, middle, stop))

    def _solve_cell(self, start: int, stop: int) -> tuple[float, bool]:
        """Problem 1's bound on a cell, and whether one set attains it throughout the cell."""
        weights, (forced, free) = self.weights(np.array([start, stop])), self.choices(start, stop)
        least, worth = weights.min(axis=0), self.rules.worth
        found = largest_rejection(
            least[:, free], self.alpha, NODES, spent=least @ forced, worth=worth[free]
        )
        rejected = forced.copy()
        rejected[free] = found.rejected
        most = found.most + float(worth @ forced)
        known = self.most_rejected[start - self.first : stop - self.first].max()
        reached = worth @ rejected >= min(most, known) - WORTH_TOLERANCE
        return most, bool(reached and (weights @ rejected).max() <= self.alpha)

    def weights(self, edges: Ints) -> Floats:
        """Probabilities indexed [edge, position, outcome]."""
        return self.measure.two_counts.probabilities(
            *self.measure.parameter.point(edges[:, None] / CELLS, self.positions)
        )

    def choices(self, start: int, stop: int) -> tuple[Bools, Bools]:
        """The outcomes that must be rejected throughout a cell, and the others that may be."""
        rules = self.rules
        forced = (stop / CELLS <= rules.inside_from) | (start / CELLS >= rules.inside_to)
        return forced, ~forced & (start / CELLS < rules.open_below)

    def _apply_prices(self, edges: Ints, positions: Floats, prices: Floats) -> None:
        factors, effects = factors_of(self.measure), edges / CELLS
        chances = self.measure.two_counts.chances(
            *self.measure.parameter.point(effects[:, None], positions)
        )
        most, scratch = np.empty(len(edges) - 1), Scratch.of(factors, len(positions))
        bound_cells(
            chances, effects, prices, self.alpha, factors, self._ordered_rules, scratch, most
        )
        most = np.floor(most + COUNT_ERROR) if self.target.weights is None else most + SUM_ERROR
        self.most_rejected[edges[0] - self.first : edges[-1] - self.first] = most.repeat(
            PRICED_WIDTH
        )
