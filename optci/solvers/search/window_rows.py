"""A window's coverage rows, several times as fast as the model's own and a hair looser.

They serve only to prove that a window cannot gain. The rows that HiGHS is given come from
`models.rows`, whose last digits decide which of two equal solutions it returns.
"""

import numpy as np

from optci.core.arrays import Floats
from optci.models.step_table import CoverageCheck, Levels, StepTable
from optci.solvers.factors import accumulate, aligned, factors_of, fill_terms, find_runs, sum_runs

LEAST_SHARE = 1e-9
"""The model leaves out a row whose shares all round to 0, which none this large does."""


class WindowRows:
    """What the free variables of a window must make up for, once each is at its highest level."""

    def __init__(self, table: StepTable, levels: Levels, budget: float) -> None:
        self._measure, self._budget = table.measure, budget
        self._factors = factors_of(table.measure)
        highest = table.with_values({v: int(values[-1]) for v, values in levels.items()})
        by_outcome = np.empty_like(highest.steps)
        np.put_along_axis(by_outcome, table.outcome, highest.steps, axis=1)
        self._lower, self._reflected_upper = by_outcome[:, self._factors.order].copy()
        self._runs = np.empty((table.measure.space.size, 3), dtype=np.int64)
        self._rooms: dict[int, tuple[Floats, Floats, Floats]] = {}
        # The entries of the free variables. `_owner` is indexed [entry, variable].
        self._layer, at = np.nonzero(table.is_free(levels))
        self._owner = table.variable[self._layer, at][:, None] == np.array(list(levels))
        ranges = np.array([(values[0], values[-1]) for values in levels.values()])
        self._least, self._most = (self._owner @ ranges).T
        outcomes = table.outcome[self._layer, at]
        self._rows, self._columns = (
            index[outcomes] for index in table.measure.two_counts.rows_and_columns
        )

    def shares(self, check: CoverageCheck) -> Floats:
        """The share of each excess that a variable removes if it covers, as [point, variable]."""
        threshold = np.array(check.threshold)[self._layer]
        helps = (self._least <= threshold) & (threshold < self._most)
        first, second = self._terms(check)
        probabilities = first[self._rows[helps]] * second[1 + self._columns[helps]]
        gains = probabilities.T @ self._owner[helps]
        excess = self._miss_probability(check, first, second) - self._budget
        # Either way of summing may be out by the allowance.
        certain = excess - 2 * self._measure.space.allowance
        rows = (certain > 0) & (gains.max(axis=1) > LEAST_SHARE * excess)
        return np.asarray(gains[rows] / certain[rows, None])

    def _terms(self, check: CoverageCheck) -> tuple[Floats, Floats]:
        """Both factors as [term, point], the second after a spare row."""
        measure, factors = self._measure, self._factors
        powers, first, second = self._room(len(check.p1))
        chances = measure.two_counts.chances(check.p1, check.p2)
        fill_terms(factors.first, chances[0], powers, first)
        fill_terms(factors.second, chances[1], powers, second[1:])
        return first, second

    def _room(self, points: int) -> tuple[Floats, Floats, Floats]:
        """For the powers and the two factors. Fresh memory would cost more than the sums do."""
        if points not in self._rooms:
            self._rooms[points] = (
                aligned((2, max(self._measure.space.sizes) + 1, points)),
                aligned((len(self._factors.first.choose), points)),
                aligned((len(self._factors.second.choose) + 1, points)),
            )
        return self._rooms[points]

    def _miss_probability(self, check: CoverageCheck, first: Floats, second: Floats) -> Floats:
        """This turns `second` into running sums."""
        missed = (self._lower > check.threshold[0]) | (self._reflected_upper > check.threshold[1])
        sums = np.empty(first.shape[1])
        accumulate(second)
        count = find_runs(self._factors.starts, self._factors.columns, missed, self._runs)
        sum_runs(self._runs[:count], first, second, sums)
        return sums
