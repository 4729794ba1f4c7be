"""The smallest effect that given sizes can detect. The region is fixed, and p1 moves.

Power need not rise steadily with p1. But the probability P of any event in n trials obeys the
information inequality, by which arcsin(sqrt(P)) moves at most sqrt(n) times as fast as
arcsin(sqrt(p1)). So a walk from the null can take steps that pass no p1 with the power.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from optci.core.checks import InputError
from optci.core.grids import format_rounded
from optci.core.parts.ordered import CountedValues
from optci.core.search import first_true
from optci.planning.figures import power_of
from optci.planning.limits import takes
from optci.planning.outcomes import has_two_counts
from optci.planning.probability import probability_by_point
from optci.planning.rejection import DECIMALS, Rejection
from optci.planning.results import Power
from optci.planning.rough import rough_power

FEWEST_DECIMALS, MOST_DECIMALS = 6, 10
"""Of p1. Between these it has three more than the size has digits."""


def detectable(rejection: Rejection, power: float) -> Power:
    """The result at the p1 nearest the null that has this power. Of two as near, the higher."""
    alternative = rejection.study.hypothesis.alternative
    if alternative == "equivalence":
        raise InputError("equivalence has no smallest effect; give p1 to find its power")
    line = _Line(rejection, power)
    sides = [side for side in ("greater", "less") if alternative in (side, "two-sided")]
    walks = [walk for side in sides if (walk := line.away_from_null(side))]
    if not walks:
        raise InputError("no p1 lies on that side of the null; check p2, null and alternative")
    found = [(at, walk) for walk in walks if (at := line.first_with_power(walk)) < len(walk)]
    if not found:
        end = max((walk[-1] for walk in walks), key=line.power_at)
        raise InputError(
            f"no p1 has power {power:g} in a study this small: even p1 = {end / line.steps:g} "
            f"has only {format_rounded(line.power_at(end), 4, up=False)}"
        )
    p1, *other = (walk[at] / line.steps for at, walk in sorted(found, key=lambda one: one[0]))
    plan = power_of(rejection.with_p1(p1))
    return replace(plan, target_power=power, other_p1=other[0] if other else None)


class _Line:
    """The values that p1 may have: whole numbers over `steps`. A population has its counts."""

    def __init__(self, rejection: Rejection, power: float) -> None:
        self._study, self._measure, self._power = rejection.study, rejection.measure, power
        space = self._measure.space
        decimals = min(max(len(str(max(space.sizes))) + 3, FEWEST_DECIMALS), MOST_DECIMALS)
        self.steps: int = space.total if isinstance(space, CountedValues) else 10**decimals
        is_split = has_two_counts(self._measure) and self._measure.two_counts.is_split
        room = 1 - self._study.point[1] if is_split else 1.0
        self._room, self._last = room * self.steps, math.floor(room * self.steps + 1e-5)
        self._summed: Callable[[tuple[float, ...]], float] | None = None
        if takes(self._study, rejection.method, space.sizes):
            rejection.progress("rejection region", 0.0)
            self._summed = probability_by_point(self._measure, rejection.region)

    def power_at(self, place: int) -> float:
        """As the result will have it."""
        study = self._study.with_p1(place / self.steps)
        power = self._summed(study.point) if self._summed else rough_power(study, self._measure)
        return round(power, DECIMALS)

    def away_from_null(self, side: str) -> range:
        """The places on one side, the nearest first. The effect rises with p1."""
        (null,), last = self._study.nulls, self._last

        def is_past(place: int) -> bool:
            study = self._study.with_p1(place / self.steps)
            if study.lies_on_null or math.isnan(study.effect):  # It belongs to neither side.
                return side == "less"
            return study.effect > null

        edge = first_true(is_past, 0, last + 1, last // 2)
        return range(edge, last + 1) if side == "greater" else range(edge - 1, -1, -1)

    def first_with_power(self, walk: range) -> int:
        """How far along the walk it is; the walk's length if there is none."""
        # A run's probability in a population has one peak, so the power crosses its target once.
        if self._summed is None or isinstance(self._measure.space, CountedValues):
            return first_true(lambda at: self.power_at(walk[at]) >= self._power, 0, len(walk), 0)
        at, speed = 0, math.sqrt(self._measure.space.sizes[0])
        while at < len(walk) and (has := self.power_at(walk[at])) < self._power:
            gap = _angle(self._power - 1e-8) - _angle(has + 1e-8)
            angle = _angle(walk[at] / max(self._room, 1)) + walk.step * max(gap, 0) / speed
            safe = self._room * math.sin(min(max(angle, 0), math.pi / 2)) ** 2
            at += max(int(abs(safe - walk[at])), 1)
        return min(at, len(walk))


def _angle(p: float) -> float:
    return math.asin(math.sqrt(min(max(p, 0.0), 1.0)))
