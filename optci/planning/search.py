"""The search for a sample size. Power is not monotone in it, so every size is decided."""

import math
import time
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from statistics import NormalDist
from typing import NamedTuple, TypeAlias

from optci.core.checks import InputError
from optci.core.grids import format_rounded
from optci.core.parts.measure import Measure
from optci.core.running.progress import Progress, silent
from optci.core.search import first_true
from optci.methods.making.default_tables import seconds_to_solve
from optci.planning.limits import advice, check_sizes, proof_seconds, takes
from optci.planning.most_powerful import most_power, nearest_null_point
from optci.planning.normal import normal_power
from optci.planning.rejection import Rejection
from optci.planning.screens.screen import screen_for
from optci.planning.sizes import Sizing
from optci.planning.study import PlannedStudy

LARGEST_SEARCH = 100_000
"""The largest group of a search, unless it is given another."""
GROWTH = 1.5
"""The factor between the sizes that are tried first, to see that the power can be reached."""
DEEPEST_TOOTH = 2.0
"""In counts: each moves the probit of the power by 1 over the standard deviation of a count."""
LEAST_CHECKED = 20
"""Sizes past the stable one."""
ALWAYS_QUICK = 500
"""With no group larger than this, the search of a test ends within a few seconds."""

Verdicts: TypeAlias = Callable[[range], Iterator[bool]]
"""Whether each of some sizes has the power."""


class OutOfReach(InputError):
    """No size that the search takes has the power."""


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
    largest_group: int | None = None

    @cached_property
    def sizes(self) -> Sizing:
        """Gives n, and m if there is one."""
        return Sizing(self.study.quantity, self.allocation, self.study.hypothesis.design)

    def at(self, size: int) -> Rejection:
        """The study of this size."""
        return Rejection(self.study, self.method, self._measure(size), self.progress)

    def run(self, power: float) -> Found:
        """The first size that has this power, and the one from which every checked size has."""
        largest = self._largest()
        least = self._least_for_exact_tests(power, largest)
        start = least if self.study.is_exact(self.method) else 1
        verdicts, checked_past = self._verdicts(power, largest), cache(self.checked_past)
        if self.study.table:
            self._note_solves(power, start, largest)
        enough = self._some_size_with(power, least, largest, verdicts)
        if not self.study.table and max(self.sizes(enough)) > ALWAYS_QUICK:
            enough = self._note_wait(power, range(start, enough + 1), verdicts)
        first, stable, sizes = None, start, range(start, largest + 1)
        for size, reaches in zip(sizes, verdicts(sizes), strict=True):
            expected = enough if first is None else stable + checked_past(stable)
            self.progress(f"size {size:,}", (size - start) / max(expected - start, 1))
            if not reaches:
                stable = size + 1
                continue
            first = first or size
            if size >= stable + checked_past(stable):
                break
        assert first is not None
        return Found(first, stable if stable <= size else None, size)

    def normal_size(self, power: float) -> int | None:
        """The size by the normal formula; None if a group would pass the largest count."""
        last = self.sizes.largest()
        size = first_true(
            lambda size: normal_power(self.study, self._measure(size)) >= power, 1, last + 1, 1
        )
        return size if size <= last else None

    def checked_past(self, size: int) -> int:
        """How many larger sizes must have the power too, before this one is called stable.

        One count moves the estimate by 1 / sqrt(n p (1 - p)) standard errors, which sets the depth
        of the teeth. Several times as many sizes are checked as the trend needs to rise that far.
        """
        return max(LEAST_CHECKED, math.ceil(2 * size / max(self.deviation(size), 1.0)))

    def deviation(self, size: int) -> float:
        """The standard deviation of a count in the smaller group."""
        study, measure = self.study, self._measure(size)
        nearest = [nearest_null_point(study, measure, null) for null in study.nulls]
        variance = min(max(p * (1 - p) for p in point) for point in [*nearest, study.point])
        return math.sqrt(min(measure.space.sizes) * variance)

    def _measure(self, size: int) -> Measure:
        return self.study.measure_for(*self.sizes(size))

    def _largest(self) -> int:
        def too_large(size: int) -> bool:
            return not takes(self.study, self.method, self.sizes(size))

        check_sizes(self.study, self.method, self.sizes(1))
        last = self.sizes.largest(self.largest_group or LARGEST_SEARCH)
        return bisect_left(range(1, last + 1), True, key=too_large)

    def _verdicts(self, power: float, largest: int) -> Verdicts:
        screen = screen_for(self.study, self.method, power, self.sizes, largest)

        def verdicts(sizes: range) -> Iterator[bool]:
            for size, verdict in zip(sizes, screen(sizes), strict=True):
                yield self.at(size).reaches(power) if verdict is None else verdict

        return verdicts

    def _note_wait(self, power: float, sizes: range, verdicts: Verdicts) -> int:
        """Find the answer roughly, and time a few sizes on each side of it. The last has power."""
        coarse = sizes[:: -max(sizes[-1] // 50, 1)][::-1]
        guess = bisect_left(coarse, self.normal_size(power) or sizes[-1])
        near = coarse[
            first_true(lambda at: any(verdicts(coarse[at : at + 1])), 0, len(coarse) - 1, guess)
        ]
        short, past, seconds = (
            near - sizes[0],
            self.checked_past(near),
            proof_seconds(self.study, self.sizes(near)),
        )
        for count, place in ((short, sizes[0] + short // 2), (past, near)):
            some, began = range(place, sizes.stop)[: 1 + count // 200], time.perf_counter()
            list(verdicts(some))
            seconds += (time.perf_counter() - began) * count / len(some)
        self.sizes.note_wait(near, seconds)
        return near

    def _note_solves(self, power: float, start: int, largest: int) -> None:
        """Each size needs a table."""
        if (near := self.normal_size(power)) and near <= largest and self.study.table:
            kind, alpha = self.study.table_kind
            sizes = range(start, min(near + self.checked_past(near), largest) + 1)
            each = (seconds_to_solve(self.study.table, self.sizes(at), alpha, kind) for at in sizes)
            self.sizes.note_wait(near, sum(each))

    def _least_for_exact_tests(self, power: float, largest: int) -> int:
        """A size below which no exact test has this power. It is `largest` + 1 if none has."""

        def may_reach(size: int) -> bool:
            return most_power(self.study, self._measure(size)) >= power

        return first_true(may_reach, 1, largest + 1, self.normal_size(power) or largest)

    def _some_size_with(self, power: float, least: int, largest: int, verdicts: Verdicts) -> int:
        """Refuse, before the long part of the search, a power that is out of its reach."""
        if least > largest and self.study.is_exact(self.method):
            most = format_rounded(most_power(self.study, self._measure(largest)), 4, up=True)
            raise self._out_of_reach(power, largest, f"no exact test has more than {most}")
        size = min(math.ceil(GROWTH * least), largest)
        while not any(verdicts(range(size, size + 1))):
            if size == largest:
                return self._on_last_teeth(power, least, largest, verdicts)
            size = min(math.ceil(GROWTH * size), largest)
        return size

    def _on_last_teeth(self, power: float, least: int, largest: int, verdicts: Verdicts) -> int:
        """The largest size falls short, but it may lie in a dip, unless it is far short."""
        has = self.at(largest).power_alone()
        probit = NormalDist().inv_cdf
        shortfall = probit(power) - probit(max(has, 1e-12))
        if shortfall * self.deviation(largest) < DEEPEST_TOOTH:
            lowest = least if self.study.is_exact(self.method) else 1
            sizes = range(largest - 1, max(largest - self.checked_past(largest), lowest) - 1, -1)
            for size, reaches in zip(sizes, verdicts(sizes), strict=True):
                self.progress(f"size {size:,}", sizes.index(size) / len(sizes))
                if reaches:
                    return size
        raise self._out_of_reach(power, largest, f"it has {format_rounded(has, 4, up=False)}")

    def _out_of_reach(self, power: float, largest: int, finding: str) -> OutOfReach:
        text = (
            f"the search for {self.method} finds no study large enough for power {power:g}: at its "
            f"limit, {self.sizes.phrase(largest)}, {finding}"
        )
        if (near := self.normal_size(power)) is None:
            return OutOfReach(text)
        if near > largest:
            text += f"; the normal formula gives roughly {self.sizes.rough_phrase(near)}"
        # Another exact method is named only if its own search could succeed.
        last = self.sizes.largest(LARGEST_SEARCH)
        needed = max(self._least_for_exact_tests(power, last), largest + 1)
        group = max(self.sizes(needed if needed <= last else max(needed, near)))
        return OutOfReach(text + advice(self.study, group))
