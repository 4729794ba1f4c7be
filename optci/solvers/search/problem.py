"""The problem that `optimal` solves, in terms of lower limits alone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from optci.core.arrays import Bools, Floats, Ints
from optci.core.grids import UNITS
from optci.core.parts.measure import Measure
from optci.coverage.strips import Limits
from optci.solvers.mean_goal import MeanGoal
from optci.solvers.target import Target

MARGIN = 1e-6
"""The search aims this fraction of alpha below alpha, which leaves the certificate room."""
LEAST_WEIGHT = 0.01
"""Added to each outcome's weight under a prior, so that no outcome is ignored."""
WEIGHT_DECIMALS, TOTAL_DECIMALS = 9, 6
"""Rounding keeps the last bits of a weight, or of a sum, from deciding a tie."""
ROUNDING_SLACK = 1e-9
"""In units: a limit such as 0.0029 is a hair below 29 of them, and must not lose one."""
ABOVE_ALL = 2 * UNITS
"""Higher than any entry, so that it never wins a minimum."""


@dataclass(frozen=True, eq=False)
class Problem:
    """Raise the weighted sum of the lower limits as far as coverage allows.

    Limits are whole numbers of steps on the bounded scale. Cell c is the range from step c to step
    c + 1, and an outcome misses it from below if its limit is above c.

    Upper limits are held as the lower limits of the reflected problem, where cell c is cell
    -c - 1. If the problem is its own reflection, one layer of entries serves for both, and only
    cells c >= 0 are checked. Otherwise a second layer follows the first. A one-sided problem has no
    upper limits, and one layer. `layers` has the measure of each.

    `lowest` and `highest` confine the entries, in units of 0.0001. They carry the estimate, the
    reference, and the tables of other levels that this one must nest with.

    With a `mean` to keep as well, `alpha` is 1 less the floor.
    """

    target: Target
    alpha: float
    two_sided: bool
    layers: tuple[Measure, ...]
    lowest: Ints
    highest: Ints
    mean: MeanGoal | None = None

    @classmethod
    def of(cls, target: Target, alpha: float, *, two_sided: bool = True) -> "Problem":
        """The problem whose intervals need only contain their estimates and keep to the target."""
        layers = [target, target.reflected] if two_sided and not target.mirrored else [target]
        lowest, highest = np.concatenate([_range_of(layer) for layer in layers], axis=1)
        return cls(target, alpha, two_sided, tuple(one.measure for one in layers), lowest, highest)

    @property
    def measure(self) -> Measure:
        """The measure of the first layer."""
        return self.target.measure

    def by_layer(self, entries: Ints) -> Ints:
        """The entries, indexed [layer, outcome]."""
        return entries.reshape(len(self.layers), self.measure.space.size)

    def first_layer(self, entries: np.ndarray) -> np.ndarray:
        """The entries of the lower limits."""
        return entries[: self.measure.space.size]

    def last_layer(self, entries: np.ndarray) -> np.ndarray:
        """The entries of the upper limits if it is two-sided, which may be those of the lower."""
        return entries[self._last_layer_start :]

    @property
    def _last_layer_start(self) -> int:
        return (len(self.layers) - 1) * self.measure.space.size

    @property
    def mirrored(self) -> bool:
        """Whether the upper limits mirror the lower."""
        return self.two_sided and len(self.layers) == 1

    @cached_property
    def twinned(self) -> bool:
        """Whether twin outcomes share their limits."""
        return self.target.twinned

    @property
    def budget(self) -> float:
        """The miss probability that the search allows itself."""
        return self.alpha * (1 - MARGIN)

    @cached_property
    def variable(self) -> Ints:
        """The variable of each entry, which is numbered as its first entry is."""
        size, twin = self.measure.space.size, self.measure.parameter.twin
        first = np.arange(size)
        if twin is not None and self.twinned:
            first = np.minimum(first, twin)
        return np.concatenate([first + layer * size for layer in range(len(self.layers))])

    @cached_property
    def variables(self) -> Ints:
        """The limits that can be chosen."""
        return np.unique(self.variable)

    @cached_property
    def weights(self) -> Floats:
        """The weight of each entry."""
        if self.target.weights is None:
            return np.ones(len(self.layers) * self.measure.space.size)
        weights = (self.target.weights + LEAST_WEIGHT) / (1 + LEAST_WEIGHT)
        if len(self.layers) == 2:
            weights = np.r_[weights, weights[self.measure.parameter.opposites]]
        return np.asarray(weights.round(WEIGHT_DECIMALS))

    @cached_property
    def neighbours(self) -> tuple[Ints, Ints]:
        """`SampleSpace.neighbours` for the entries."""
        parts = []
        for layer, measure in enumerate(self.layers):
            outcomes = np.array(measure.space.neighbours)
            parts.append(np.where(outcomes < 0, -1, outcomes + layer * measure.space.size))
        below, above = np.concatenate(parts, axis=1)
        return below, above

    def total(self, lower: Ints) -> float:
        """The objective, which the search raises."""
        return round(float(self.weights @ lower), TOTAL_DECIMALS)

    def first_cell(self, steps: int) -> int:
        """The lowest cell that is checked."""
        return 0 if self.mirrored else -steps

    def places(self, lower: Ints) -> Ints:
        """Where each entry changes the set of outcomes that miss, among the checked cells."""
        if self.mirrored:
            return np.abs(lower)
        if not self.two_sided:
            return lower
        return np.concatenate([self.first_layer(lower), -self.last_layer(lower)])

    def positions(self, count: int) -> Floats:
        """Nuisance positions as dense as `count` over the whole line; twins need only half."""
        return self.measure.parameter.positions(
            count // 2 if self.twinned else count, half=self.twinned
        )

    def sides(self, lower: Ints) -> tuple[Ints, Ints]:
        """The lower and the upper limit of each outcome, in steps."""
        size = self.measure.space.size
        if not self.two_sided:
            return lower, np.full(size, UNITS)
        upper = np.empty(size, dtype=np.int64)
        upper[self.measure.parameter.opposites] = -self.last_layer(lower)
        return self.first_layer(lower), upper

    def limits(self, lower: Ints) -> Limits:
        """The table for entries in units of 0.0001. A reference may lie between two units."""
        low, high = (side / UNITS for side in self.sides(lower))
        if (reference := self.target.reference) is not None:
            low = np.maximum(low, reference.lower)
            high = np.minimum(high, reference.upper) if self.two_sided else high
        return Limits(self.measure, low, high, both_halves=not self.mirrored)

    def missed(self, lower: Ints, cell: int) -> Bools:
        """The outcomes that do not cover a cell."""
        low, high = self.sides(lower)
        return (low > cell) | (high <= cell)

    def widen(
        self, lower: Ints, lowest: Ints, cell: int, weights: Floats, stuck: Bools | bool = False
    ) -> None:
        """Lower entries in place, greedily, until `cell` is within budget at some points.

        `weights` has the probabilities there, as [point, outcome]. The outcomes that are `stuck`
        miss whatever their entries are.
        """
        size, (below, _) = self.measure.space.size, self.neighbours
        # For each kind of limit: the entry that covers the cell, its layer's start, its outcomes.
        sides = [(cell, 0, np.arange(size))]
        if self.two_sided:
            sides.append((-cell - 1, self._last_layer_start, self.measure.parameter.opposites))
        while True:
            excess = weights @ (self.missed(lower, cell) | stuck) - self.budget
            worst = int(excess.argmax())
            if excess[worst] <= 0:
                return
            help_given = np.minimum(weights[worst], excess[worst])
            best = 0.0, 0, 0  # The merit of a move, its entry and its new value.
            for goal, start, outcomes in sides:
                # Only a corner of the missed staircase can move without breaking monotonicity.
                movable = np.r_[(lower > goal) & (lowest <= goal), False]
                layer = slice(start, start + size)
                corner = movable[layer] & ~movable[below[layer]].any(axis=1)
                cost = np.maximum(lower[layer] - goal, 1) * self.weights[layer]
                merit = (corner * help_given[outcomes] / cost).astype(np.float32)
                best = max(best, (float(merit.max()), start + int(merit.argmax()), goal))
            best_merit, entry, value = best
            if best_merit == 0:
                return
            lower[self.variable == self.variable[entry]] = value

    def coherent(self, lower: Ints, steps: int = UNITS) -> Ints:
        """The shortest monotone table that contains this one, as far as `lowest` allows."""
        layers = []
        for measure, entries in zip(self.layers, self.by_layer(lower), strict=True):
            if self.twinned:
                entries = np.minimum(entries, entries[measure.parameter.twin])
            table = np.where(measure.space.index >= 0, entries[measure.space.index], ABOVE_ALL)
            table = np.minimum.accumulate(np.minimum.accumulate(table[::-1])[::-1], axis=1)
            layers.append(measure.space.flat(table))
        return np.asarray(np.maximum(np.concatenate(layers), self.lowest * steps // UNITS))


def _range_of(target: Target) -> Ints:
    """The lowest and the highest that each lower limit may be."""
    highest = target.measure.estimate_steps(UNITS)[0]
    if target.reference is None:
        return np.stack([np.full_like(highest, -UNITS), highest])
    lowest, most = (
        np.floor(side * UNITS + ROUNDING_SLACK).astype(np.int64)
        for side in (target.reference.lower, target.reference.upper)
    )
    return np.stack([lowest, np.clip(highest, lowest, most)])
