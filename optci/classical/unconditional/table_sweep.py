"""Every lower limit of Agresti-Min or Chan-Zhang at once, to the digits of a table.

A range that is ruled out for the outcome of least score is ruled out for all, so one sweep up the
bounded scale serves the whole table. An outcome leaves the sweep when its digits are settled.
"""

import numpy as np

from optci.classical.unconditional.axes import bounded_axis
from optci.classical.unconditional.grid_inversion import grid_lower_limits
from optci.classical.unconditional.tails import Tails
from optci.core.arrays import Floats, Ints
from optci.core.parts.measure import Measure
from optci.core.running.progress import Progress

MARGIN = 1.05
"""A limit within this many narrowest steps above a change of digits may fall below that change in
a search of its own, whose result the table must repeat."""
PAST_MARGIN = 1.01
"""A range ends this many margins above a change of digits, so that it clears the margin."""
FRESH_STEP = 8
"""After an outcome has left, the step is at least this many units of the last digit."""


def table_effects(measure: Measure, alpha: float, two_sided: bool, progress: Progress) -> Floats:
    """For every outcome, an effect that rounds down to the same digits as its lower limit.

    A limit too near a change of digits is NaN: only a search of its own can settle it. The sweep
    goes in stretches, and each leaves out the outcomes that a grid has seen accepted below it.
    """
    space, parameter = measure.two_counts, measure.parameter
    steps, positions = 4 + space.sizes[0] + space.size // 40, parameter.positions(17)
    seen = grid_lower_limits(
        measure,
        alpha + 1e-9,
        steps,
        lambda step: space.factors(*parameter.point(step / steps, positions)),
        two_sided=two_sided,
        highest=np.full(space.size, steps),
    )
    every = np.arange(space.size)
    first_twin = every if parameter.twin is None else np.maximum(every, parameter.twin)
    unsettled = (first_twin == every) & (measure.estimated_effects(space.counts) > -1)
    effects, sweep = np.where(unsettled, 1.0, -1.0), _Sweep(measure, alpha, two_sided)
    found: dict[int, float] = {}
    for start in range(-steps, steps):
        progress("exact intervals", (start + steps) / (2 * steps))
        waiting = every[unsettled & (seen > start)]
        found = sweep.through(start / steps, (start + 1) / steps, waiting) | found
    effects[list(found)] = list(found.values())
    return effects[first_twin]


class _Sweep:
    def __init__(self, measure: Measure, alpha: float, two_sided: bool) -> None:
        self.measure, self.alpha = measure, alpha
        self.tails, self.axis = Tails(measure, two_sided=two_sided), bounded_axis(measure)

    def through(self, left: float, stop: float, waiting: Ints) -> dict[int, float]:
        """The outcomes that leave the sweep in one stretch, each with its effect."""
        same_digits, effects = self.measure.scale.same_digits, {}
        step, growth = stop - left, 1
        while len(waiting) and left < stop:
            margin, right = MARGIN * self.axis.narrowest(left), min(left + step, stop)
            if left < (past_change := same_digits(right)[0] + PAST_MARGIN * margin) < right < stop:
                right = past_change
            outcome = self._least_score(waiting, right)
            if self._rules_out(outcome, left, right):
                left, step, growth = right, step * growth, 2
                continue
            step, growth = (right - left) / 2, 1
            start, end = same_digits(left)
            probe = min(right, end - margin / 100)
            clear_of_change = start + margin <= left <= probe and right < 2 * end - start
            stuck = step <= margin / 2 or (left < start + margin and right < start + 4 * margin)
            if clear_of_change and not self._rules_out(outcome, probe, probe):
                effects[outcome] = left
            elif stuck:
                effects[outcome] = np.nan
            else:
                continue
            waiting, step = waiting[waiting != outcome], max(FRESH_STEP * (end - start), step)
        return effects

    def _least_score(self, waiting: Ints, effect: float) -> int:
        x, y = (count[waiting] for count in self.measure.space.outcomes)
        return int(waiting[self.tails.statistics(x, y, self.axis.value_at(effect)).argmin()])

    def _rules_out(self, outcome: int, left: float, right: float) -> bool:
        x, y = (int(count[outcome]) for count in self.measure.space.outcomes)
        left, right = self.axis.value_at(left), self.axis.value_at(right)
        return self.tails.at_most(self.alpha, left, right, self.tails.statistic(x, y, right))
