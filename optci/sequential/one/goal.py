"""What a plan must achieve, and the search for the cheapest member of a family that does."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from optci.core.checks import InputError
from optci.core.running.progress import Progress, silent
from optci.sequential.one.bayes import BayesProblem, best_window
from optci.sequential.one.scheme import Scheme, might_push, pushed
from optci.sequential.one.stops import Stops
from optci.sequential.sources import two_sided_z

OUT_OF_REACH = "this rule cannot reach the level with this prior; try another rule"


@dataclass(frozen=True)
class Candidate:
    """A scheme and the parameters that gave it."""

    scheme: Scheme
    parameters: dict[str, Any]


@dataclass(frozen=True)
class Goal:
    """The half-width, the level and the prior, and the sense in which the level must hold."""

    half_width: float
    alpha: float
    prior: tuple[float, float]
    randomised: bool = False
    on_average: bool = False
    progress: Progress = silent
    bounds: dict[float, float] = field(default_factory=dict)

    @property
    def level(self) -> float:
        """1 - alpha."""
        return round(1 - self.alpha, 15)

    @property
    def normal_size(self) -> float:
        """The fixed size that the normal approximation asks for at p = 1/2."""
        return (two_sided_z(self.alpha) / (2 * self.half_width)) ** 2

    @property
    def usual_cost(self) -> float:
        """The coverage that one more trial buys at the prior's average size, roughly."""
        z, (a, b) = two_sided_z(self.alpha), self.prior
        size = self.normal_size * 4 * a * b / ((a + b) * (a + b + 1)) + 1 / self.half_width
        return z * math.exp(-z * z / 2) / math.sqrt(2 * math.pi) / size

    def size_of(self, found: Candidate) -> float:
        """The average sample size under the prior, which every search minimises."""
        return found.scheme.stops.average_size(self.prior)

    def bayes_problem(self, power: float) -> BayesProblem:
        """The auxiliary problem with this weight on a miss."""
        return BayesProblem(self.half_width, self.prior, power, int(1.05 * self.normal_size) + 20)

    def might_push(self, stops: Stops) -> bool:
        """Whether pushing passes a quick, hopeful check."""
        return might_push(stops, self.half_width, self.level, self.randomised)

    def pushed(self, stops: Stops) -> Scheme | None:
        """Pushed intervals that keep the level: on the grid if randomised, else for every p."""
        if not might_push(stops, self.half_width, self.level, self.randomised, 400):
            return None
        scheme = pushed(stops, self.half_width, self.level, self.randomised)
        return scheme if scheme and (self.randomised or self.met_by(scheme)) else None

    def bayes_intervals(self, stops: Stops) -> Scheme:
        """The interval of highest posterior probability at each stopping point."""
        a, b = self.prior[0] + stops.successes, self.prior[1] + stops.trials - stops.successes
        lower = best_window(a, b, 2 * self.half_width)[0].round(8)
        if not self.on_average:
            # A prior that vanishes at 0 or 1 would leave that end out of every interval.
            near_zero, near_one = (
                self.half_width * stops.trials if shape > 1 else 0 for shape in self.prior
            )
            lower[stops.successes <= near_zero] = 0
            lower[stops.trials - stops.successes <= near_one] = 1 - 2 * self.half_width
        return Scheme.of(stops, lower, lower + 2 * self.half_width)

    def centred_intervals(self, stops: Stops) -> Scheme:
        """The estimate plus and minus the half-width."""
        estimate = stops.successes / stops.trials
        return Scheme.of(stops, estimate - self.half_width, estimate + self.half_width)

    def met_by(self, scheme: Scheme) -> bool:
        """Whether the level is proven for every p, or holds on average if that is the goal."""
        if self.on_average:
            return scheme.average_coverage(self.prior) >= self.level
        return (
            scheme.coverage_beside_limits()[0] >= self.level
            and scheme.proven_coverage(self.level)[0] >= self.level
        )


def least_that_works(
    works: Callable[[float], bool],
    start: float,
    stride: float,
    precision: float,
    *,
    least: float = -math.inf,
) -> float:
    """A value that works, within `precision` of one that does not; higher values tend to work."""
    if works(start):
        low, high = _bracket_below(works, start, stride, least)
    else:
        low, high = _bracket_above(works, start, stride)
    while high - low > precision:
        middle = (low + high) / 2
        low, high = (low, middle) if works(middle) else (middle, high)
    return high


def _bracket_below(
    works: Callable[[float], bool], high: float, stride: float, least: float
) -> tuple[float, float]:
    """From a value that works, step down until one does not, or `least` is reached."""
    low = high
    for _ in range(12):
        if high <= least:
            break
        low = max(high - stride, least)
        if not works(low):
            break
        high, stride = low, 2 * stride
    return low, high


def _bracket_above(
    works: Callable[[float], bool], low: float, stride: float
) -> tuple[float, float]:
    """From a value that does not work, step up until one does."""
    for _ in range(9):
        high = low + stride
        if works(high):
            return low, high
        low, stride = high, 1.5 * stride
    raise InputError(OUT_OF_REACH)


def cheapest_push(
    goal: Goal, family: Callable[[float], Stops], start: float, precision: float, back: int
) -> tuple[float, Scheme]:
    """The least value near `start` whose stopping points really can be pushed.

    Success is not monotone in the parameter, so the search begins `back` steps lower, and its
    steps grow only once it is well past the start.
    """
    value, tried = (math.ceil(start / precision) - back) * precision, None
    for attempt in range(200):
        stops = family(value)
        # A small step often leaves the stopping points as they were.
        fingerprint = len(stops.trials), int(stops.trials.sum())
        if fingerprint != tried and goal.might_push(stops) and (scheme := goal.pushed(stops)):
            return value, scheme
        value, tried = value + precision * 1.15 ** max(0, attempt - back - 12), fingerprint
    raise InputError(OUT_OF_REACH)
