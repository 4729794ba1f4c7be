"""The search by width. It finds where the expected half-width crosses its target, and then checks
every size on both sides of that, since the width of an exact interval does not fall steadily.
"""

import math
from bisect import bisect_left
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from optci.core.checks import LARGEST_COUNT, InputError
from optci.core.running.progress import Progress, silent
from optci.core.search import first_true
from optci.methods.catalogue.choice import check_level
from optci.methods.making.default_tables import seconds_to_solve
from optci.planning.normal import standard_error
from optci.planning.results import LOCAL_SEARCH, NORMAL_FORMULA
from optci.planning.sizes import Sizing
from optci.planning.width.intervals import Intervals
from optci.planning.width.likely import likely_outcomes

USUALLY_CHECKED, FEWEST_CHECKED = 20, 4
"""The sizes in a row that must agree, on each side of the answer."""
TOOTH = 2.5
"""The shortest intervals of one proportion have teeth up to this many times p (1 - p) / half-width
sizes long. That is over half of the sizes in which the half-width gains one count."""
SMOOTH_SECONDS, TOOTHED_SECONDS = 2.0, 15.0
"""The longest check on each side: of a width that falls smoothly, and of one that has teeth."""
MOST_SECONDS, MOST_NAMED_SECONDS = 1.5, 120.0
"""The longest sum for one size: by default or with a formula, and of a slow, named method."""
CORRECTIONS = 4
"""Times that the first guess is scaled by a sum, at most."""
FAR_PAST_LIMIT = 1.25
"""No interval needs this much fewer subjects than the first guess, beyond `USUALLY_CHECKED`."""
TIED = 1e-12
"""A half-width that is this near the target meets it."""


class Width(NamedTuple):
    """The expected half-width, and the chance of one that meets the target."""

    expected: float
    probability: float | None


class Found(NamedTuple):
    """Sizes of the last group. The rest is as in `SizeForWidth`."""

    first: int
    width: Width
    approximation: str | None
    stable: int | None = None
    checked_from: int | None = None
    checked_to: int | None = None


class WidthSearch:
    """For one target."""

    def __init__(
        self, intervals: Intervals, sizes: Sizing, target: float, progress: Progress = silent
    ) -> None:
        self._intervals, self._sizes, self._target = intervals, sizes, target
        self._progress, self._planned = progress, 1
        self._critical = -NormalDist().inv_cdf(intervals.question.alpha / 2)
        self._widths: dict[int, Width] = {}

    def run(self) -> Found:
        """The first and the stable size; or that of the normal formula, if no sum is in reach."""
        last, guess = self._largest(), self._size_by_formula(adjusted=True)
        if guess > FAR_PAST_LIMIT * last + USUALLY_CHECKED or not last:
            raise self._out_of_reach(last, guess)
        if not self._can_sum(near := min(guess, last)):
            if (size := self._size_by_formula(adjusted=False)) > last:
                raise self._out_of_reach(last, size)
            return Found(size, Width(self._by_formula(size, adjusted=False), None), NORMAL_FORMULA)
        checked, approximation = self._checked_beside(near)
        self._note_wait(near, range(max(near - checked - 2, 1), min(near + checked + 2, last) + 1))
        crossing = first_true(self._is_narrow, 1, last + 1, self._corrected(near, last))
        first, low = crossing, crossing
        while low > max(first - checked, 1):
            low -= 1
            first = low if self._is_narrow(low) else first
        if first > last:
            raise self._out_of_reach(last, guess)
        stable, high = crossing, min(crossing, last)
        while high < min(stable + checked, last):
            high += 1
            stable = stable if self._is_narrow(high) else high + 1
        width = self.width_at(first)
        return Found(first, width, approximation, stable if stable <= last else None, low, high)

    def width_at(self, size: int) -> Width:
        """By sums over the likely outcomes."""
        if size not in self._widths:
            intervals, sizes = self._intervals, self._sizes(size)
            done = len(self._widths)

            def report(stage: str, fraction: float) -> None:
                self._progress(f"size {size:,}", (done + fraction) / max(self._planned, done + 1))

            report("", 0.0)
            method, measure = intervals.method_for(sizes), intervals.measure_for(sizes)
            check_level(method, [np.array(sizes)], intervals.question.alpha)
            outcomes, chances = likely_outcomes(measure, intervals.point)
            halves = intervals.half_widths(method, measure, outcomes, report)
            narrow = chances[halves <= self._target + TIED].sum()
            self._widths[size] = Width(float((chances * halves).sum()), round(float(narrow), 10))
        return self._widths[size]

    def _is_narrow(self, size: int) -> bool:
        return self.width_at(size).expected <= self._target + TIED * self._target

    def _largest(self) -> int:
        def too_large(size: int) -> bool:
            sizes = self._sizes(size)
            return not self._intervals.method_for(sizes).has_interval(*sizes)

        return bisect_left(range(1, self._sizes.largest() + 1), True, key=too_large)

    def _by_formula(self, size: int, *, adjusted: bool) -> float:
        """Adjusted, the probabilities are drawn toward 1/2, so that 0 and 1 have a width too."""
        measure, point = self._intervals.measure_for(self._sizes(size)), self._intervals.point
        added, n = adjusted * self._critical**2 / 4, min(measure.space.sizes)
        drawn = [(n * p + added) / (n + 2 * added) for p in point]
        return self._critical * standard_error(measure, drawn)

    def _size_by_formula(self, *, adjusted: bool, scale: float = 1.0) -> int:
        """One past the largest size, if none will do."""

        def is_narrow(size: int) -> bool:
            return scale * self._by_formula(size, adjusted=adjusted) <= self._target

        return first_true(is_narrow, 1, self._sizes.largest() + 1, 1)

    def _corrected(self, size: int, last: int) -> int:
        for _ in range(CORRECTIONS):
            scale = self.width_at(size).expected / self._by_formula(size, adjusted=True)
            if scale == 0:
                break
            size, before = min(self._size_by_formula(adjusted=True, scale=scale), last), size
            if abs(size - before) <= FEWEST_CHECKED:
                break
        return size

    def _can_sum(self, size: int) -> bool:
        intervals, sizes = self._intervals, self._sizes(size)
        method = intervals.method_for(sizes)
        is_patient = intervals.question.method and not method.vectorised
        most = MOST_NAMED_SECONDS if is_patient else MOST_SECONDS
        return method.uses_table or intervals.seconds(sizes) <= most

    def _checked_beside(self, size: int) -> tuple[int, str | None]:
        """How many sizes on each side, and a label if that may be less than a tooth."""
        intervals, sizes = self._intervals, self._sizes(size)
        method, (p, *others) = intervals.method_for(sizes), intervals.point
        if method.function is None and not method.design:  # Each size may need the solver.
            return FEWEST_CHECKED, LOCAL_SEARCH
        wanted, is_smooth = USUALLY_CHECKED, method.vectorised
        if not others and not method.tails:
            wanted = max(wanted, math.ceil(TOOTH * p * (1 - p) / self._target))
        affordable = (SMOOTH_SECONDS if is_smooth else TOOTHED_SECONDS) / intervals.seconds(sizes)
        checked = min(max(int(affordable), FEWEST_CHECKED), wanted)
        return checked, None if is_smooth or checked == wanted else LOCAL_SEARCH

    def _note_wait(self, near: int, planned: range) -> None:
        intervals, question, seconds = self._intervals, self._intervals.question, 0.0
        for sizes in map(self._sizes, planned):
            seconds += intervals.seconds(sizes)
            if (method := intervals.method_for(sizes)).function is None and not method.design:
                seconds += seconds_to_solve(method, sizes, question.alpha, question.kind)
        self._planned = len(planned)
        self._sizes.note_wait(near, seconds)

    def _out_of_reach(self, last: int, guess: int) -> InputError:
        needs, method = f"half-width {self._target:g} needs", self._intervals.question.method
        if not method or last == self._sizes.largest() or guess > self._sizes.largest():
            return InputError(f"{needs} a group of more than {LARGEST_COUNT:,}")
        limit = f"at most {self._sizes.phrase(last)}" if last else "no groups this unequal"
        return InputError(
            f"{needs} roughly {self._sizes.rough_phrase(max(guess, last + 1))} or more, but "
            f"{method.name} takes {limit}; name no method to plan a larger study"
        )
