"""A table in whole steps, and the checks that the step model makes of it."""

from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from optci.core.arrays import Bools, Floats, Ints
from optci.core.parts.measure import Measure

Levels: TypeAlias = dict[int, Ints]
"""The rising values that each free variable may take."""


@dataclass(frozen=True)
class CoverageCheck:
    """The coverage rows of one effect, or of one cell of effects.

    An outcome misses if its entry in a layer is above that layer's `threshold`. `fewest` is the
    optimum of Problem 1 here, if known, which makes a valid cut.
    """

    threshold: tuple[int, int]
    p1: Floats
    p2: Floats
    fewest: int = 0


@dataclass(frozen=True)
class MeanRow:
    """What each free variable adds to the mean miss at each of its levels, and the most in all."""

    misses: dict[int, Floats]
    room: float


@dataclass(frozen=True)
class StepTable:
    """Entries, the variable behind each, and its weight; all indexed [layer, outcome].

    Layer 0 holds the lower limits. Layer 1 holds those of the reflected problem, which are the
    opposites of the upper limits. A symmetric table gives both layers the same variables.
    """

    measure: Measure
    steps: Ints
    variable: Ints
    weights: Floats

    @classmethod
    def unweighted(cls, measure: Measure, lower: Ints, *, symmetric: bool) -> "StepTable":
        """The table whose upper limits mirror these lower ones, and stay so if `symmetric`."""
        index = np.arange(measure.space.size)
        variable = np.stack([index, index if symmetric else index + measure.space.size])
        return cls(measure, np.stack([lower, lower]), variable, np.ones(variable.shape))

    @property
    def total(self) -> float:
        """The weighted sum of the entries, which rises as the table gets shorter."""
        return round(float((self.weights * self.steps).sum()), 6)

    @property
    def outcome(self) -> Ints:
        """The outcome that each entry speaks for."""
        return np.stack([np.arange(self.measure.space.size), self.measure.parameter.opposites])

    def missed(self, check: CoverageCheck) -> Bools:
        """The outcomes that fail a check."""
        missed = np.zeros(self.measure.space.size, dtype=bool)
        missed[self.outcome[self.steps > np.array(check.threshold)[:, None]]] = True
        return missed

    def with_values(self, values: dict[int, int]) -> "StepTable":
        """The table with some variables changed."""
        steps = self.steps.copy()
        for variable, value in values.items():
            steps[self.variable == variable] = value
        return replace(self, steps=steps)

    def is_free(self, levels: Levels) -> Bools:
        """The entries whose variables have levels, as [layer, outcome]."""
        free = np.zeros(self.variable.size, dtype=bool)
        free[list(levels)] = True
        return free[self.variable]

    def levels_on(self, marks: Ints, bounds: Ints, reach: int, layers: tuple[int, ...]) -> Levels:
        """For each entry of these layers that sits on a mark, the marks within `reach` places.

        `bounds` has the lowest and the highest value of each entry, as [side, layer, outcome].
        """
        levels, places = {}, {mark: place for place, mark in enumerate(marks.tolist())}
        for layer, at in np.argwhere((marks[0] <= self.steps) & (self.steps <= marks[-1])).tolist():
            if layer not in layers or (place := places.get(self.steps[layer, at])) is None:
                continue
            near = marks[max(0, place - reach) : place + reach + 1]
            near = near[(bounds[0, layer, at] <= near) & (near <= bounds[1, layer, at])]
            if len(near) > 1:
                levels[int(self.variable[layer, at])] = near
        return levels

    def levels_on_both_sides(self, marks: Ints, bounds: Ints, reach: int) -> Levels:
        """A window of effects >= 0 and its mirror image hold limits of both layers."""
        sides = [np.union1d(marks, -marks)] if marks[0] == 0 else [marks, -marks[::-1]]
        found = (self.levels_on(side, bounds, reach, (0, 1)) for side in sides)
        return {variable: values for levels in found for variable, values in levels.items()}
