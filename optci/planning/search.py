"""The search for a sample size. Power is not monotone in it, so every size is decided."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

from optci.core.checks import InputError
from optci.core.grids import format_rounded
from optci.core.parts.measure import Measure
from optci.core.running.progress import Progress, silent
from optci.planning.limits import advice, check_sizes, takes
from optci.planning.most_powerful import most_power, nearest_null_point
from optci.planning.rejection import Rejection
from optci.planning.study import PlannedStudy

LARGEST_SEARCH = 100_000
"""The largest group of any search."""
GROWTH = 1.5
"""The factor between the sizes that are tried first, to see that the power can be reached."""
DEEPEST_TOOTH = 2.0
"""In counts: each moves the probit of the power by 1 over the standard deviation of a count."""
LEAST_CHECKED = 20
"""Sizes past the stable one."""


class Found(NamedTuple):
    """Sizes of the last group. `stable` is None if the largest size falls short again."""

    first: int
    stable: int | None
    checked_to: int


@dataclass(frozen=True)
class Search:
    """A study and one method for all sizes. A size is that of group 2, or of the only group."""

    study: PlannedStudy
    method: str
    allocation: float
    progress: Progress = silent

    def sizes(self, size: int) -> tuple[int, ...]:
        """n, and m if there is one."""
        if not self.study.quantity.has_m:
            return (size,)
        # 1.1 * 10 is a hair above 11 in floating point.
        return math.ceil(self.allocation * size * (1 - 1e-12)), size

    def at(self, size: int) -> Rejection:
        """The study of this size."""
        return Rejection(self.study, self.method, self._measure(size), self.progress)

    def run(self, power: float) -> Found:
        """The first size that has this power, and the one from which every checked size has."""
        largest = self._largest()
        least = self._least_for_exact_tests(power, largest)
        enough = self._some_size_with(power, least, largest)
        start = least if self.study.is_exact(self.method) else 1
        first, stable, size = None, start, start - 1
        while size < largest and (size < stable or size < stable + self.checked_past(stable)):
            size += 1
            expected = enough if first is None else stable + self.checked_past(stable)
            self.progress(f"size {size:,}", (size - start) / max(expected - start, 1))
            if self.at(size).reaches(power):
                first = first or size
            else:
                stable = size + 1
        assert first is not None
        return Found(first, stable if stable <= size else None, size)

    def checked_past(self, size: int) -> int:
        """How many larger sizes must have the power too, before this one is called stable.

        One count moves the estimate by 1 / sqrt(n p (1 - p)) standard errors, which sets the depth
        of the teeth. Several times as many sizes are checked as the trend needs to rise that far.
        """
        return max(LEAST_CHECKED, math.ceil(2 * size / max(self._deviation(size), 1.0)))

    def _deviation(self, size: int) -> float:
        study, measure = self.study, self._measure(size)
        nearest = [nearest_null_point(study, measure, null) for null in study.nulls]
        variance = min(max(p * (1 - p) for p in point) for point in [*nearest, study.point])
        return math.sqrt(min(measure.space.sizes) * variance)

    def _measure(self, size: int) -> Measure:
        return self.study.measure_for(*self.sizes(size))

    @property
    def _most(self) -> int:
        """The largest group, whatever the method."""
        design = self.study.hypothesis.design
        return min(LARGEST_SEARCH, design.largest_size) if design else LARGEST_SEARCH

    def _largest(self) -> int:
        def too_large(size: int) -> bool:
            sizes = self.sizes(size)
            return max(sizes) > self._most or not takes(self.study, self.method, sizes)

        check_sizes(self.study, self.method, self.sizes(1))
        return bisect_left(range(1, LARGEST_SEARCH + 1), True, key=too_large)

    def _least_for_exact_tests(self, power: float, largest: int) -> int:
        """A size below which no exact test has this power. It is `largest` + 1 if none has."""

        def may_reach(size: int) -> bool:
            return most_power(self.study, self._measure(size)) >= power

        short, size = 0, 1
        while not may_reach(size):
            if size == largest:
                return largest + 1
            short, size = size, min(4 * size, largest)
        return bisect_left(range(size), True, short + 1, key=may_reach)

    def _some_size_with(self, power: float, least: int, largest: int) -> int:
        """Refuse, before the long part of the search, a power that is out of its reach."""
        if least > largest and self.study.is_exact(self.method):
            most = format_rounded(most_power(self.study, self._measure(largest)), 4, up=True)
            raise self._out_of_reach(power, largest, f"no exact test has more than {most}")
        size = min(math.ceil(GROWTH * least), largest)
        while not self.at(size).reaches(power):
            if size == largest:
                return self._on_last_teeth(power, least, largest)
            size = min(math.ceil(GROWTH * size), largest)
        return size

    def _on_last_teeth(self, power: float, least: int, largest: int) -> int:
        """The largest size falls short, but it may lie in a dip, unless it is far short."""
        has = self.at(largest).power_alone()
        probit = NormalDist().inv_cdf
        shortfall = probit(power) - probit(max(has, 1e-12))
        if shortfall * self._deviation(largest) < DEEPEST_TOOTH:
            lowest = least if self.study.is_exact(self.method) else 1
            sizes = range(largest - 1, max(largest - self.checked_past(largest), lowest) - 1, -1)
            for done, size in enumerate(sizes):
                self.progress(f"size {size:,}", done / len(sizes))
                if self.at(size).reaches(power):
                    return size
        raise self._out_of_reach(power, largest, f"it has {format_rounded(has, 4, up=False)}")

    def _out_of_reach(self, power: float, largest: int, finding: str) -> InputError:
        study, sizes = self.study, self.sizes(largest)
        named = dict(zip("nm", (f"{size:,}" for size in sizes), strict=False))
        text = (
            f"the search for {self.method} finds no study large enough for power {power:g}: at its "
            f"limit, {study.quantity.sizes_phrase.format(**named)}, {finding}"
        )
        # Another method is named only if its own search could succeed.
        largest_of_all = math.floor(self._most / max(self.allocation, 1.0))
        needed = max(self._least_for_exact_tests(power, largest_of_all), largest + 1)
        if needed <= largest_of_all:
            text += advice(study, max(self.sizes(needed)))
        return InputError(text)
