"""The intervals of a planned study: which method, how wide they are, and how long that takes."""

import math
from dataclasses import dataclass

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.parts.measure import Measure, measure_for
from optci.core.parts.ordered import CountedValues
from optci.core.running.progress import Progress
from optci.methods.answers.limits import Question
from optci.methods.catalogue.choice import SMALLEST_TABLE_ALPHA
from optci.methods.catalogue.method import Method
from optci.methods.catalogue.registry import preferred_methods
from optci.methods.making.default_tables import default_table
from optci.planning.width.likely import counts_of, likely_count
from optci.planning.width.neighbours import blaker_limits, counted_limits

FIXED_SECONDS = 3e-3
"""For any size."""
FORMULA_SECONDS = {"difference": 3e-7, "paired": 3e-6, "proportion": 2e-5}
BLAKER_SECONDS, INVERSION_SECONDS = 6e-5, 2e-4
"""For one limit. That of a method which inverts a test grows with the square root of the size."""
COUNTED_SECONDS = 2e-4, 1e-7
"""For one limit in a population: a fixed time, and one for each likely outcome."""
TABLE_SECONDS, POPULATION_SECONDS = 4e-4, 5e-8
"""For a table of one proportion: for each outcome; and in a population, for each of its items
times the square root of the size."""


@dataclass(frozen=True)
class Intervals:
    """The question of `ci`, and the assumed probabilities."""

    question: Question
    point: tuple[float, ...]

    def measure_for(self, sizes: tuple[int, ...]) -> Measure:
        """With the sample space of the design."""
        return measure_for(self.question.measure, *sizes, design=self.question.design)

    def method_for(self, sizes: tuple[int, ...]) -> Method:
        """By default that of `ci` for one proportion, and otherwise the score interval."""
        question = self.question
        if question.method:
            return question.method
        *first, last = preferred_methods(question.measure, question.design)
        for method in first if len(self.point) == 1 else []:
            has_level = not method.uses_table or question.alpha >= SMALLEST_TABLE_ALPHA
            if has_level and method.has_kind(question.kind) and method.has_interval(*sizes):
                return method
        return last

    def half_widths(
        self, method: Method, measure: Measure, outcomes: tuple[Ints, ...], progress: Progress
    ) -> Floats:
        """Half the length of each outcome's interval."""
        alpha, kind, (n, *m) = self.question.alpha, self.question.kind, measure.space.sizes
        if method.uses_table:
            table = default_table(method, n, m[0] if m else None, alpha, kind, progress)
            return np.asarray(table.upper[outcomes] - table.lower[outcomes]) / 2
        method = method.with_settings(alpha, kind, self.question.gamma)
        error, space, x = method.error_rate(alpha, kind), measure.space, outcomes[0]
        if isinstance(space, CountedValues):
            lower, turned = (counted_limits(space, side, error) for side in (x, n - x))
        elif method.name == "blaker":
            lower, turned = (blaker_limits(side, n, error) for side in (x, n - x))
        else:
            counts = counts_of(measure, outcomes)
            sides = zip(counts, measure.quantity.reversed_counts(counts), strict=True)
            both = method.lower_limits(tuple(map(np.concatenate, sides)), error, progress)
            lower, turned = np.split(both, 2)
        return np.asarray(measure.scale.opposite(turned) - lower) / 2

    def seconds(self, sizes: tuple[int, ...]) -> float:
        """A rough time for the likely outcomes of one size, apart from any work of the solver."""
        method, measure, root = self.method_for(sizes), self.measure_for(sizes), math.sqrt(sizes[0])
        space, count = measure.space, likely_count(measure, self.point)
        if method.uses_table:
            if isinstance(space, CountedValues):
                return FIXED_SECONDS + POPULATION_SECONDS * space.total * root
            return FIXED_SECONDS + TABLE_SECONDS * sizes[0]
        if isinstance(space, CountedValues):
            each = COUNTED_SECONDS[0] + COUNTED_SECONDS[1] * count
        elif method.name == "blaker":
            each = BLAKER_SECONDS
        elif method.vectorised:
            each = FORMULA_SECONDS[self.question.measure]
        else:
            each = INVERSION_SECONDS * root
        return FIXED_SECONDS + 2 * count * each
