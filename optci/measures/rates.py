"""Events in person-time, as Poisson counts: one rate, and the ratio and difference of two."""

from typing import Any, ClassVar

from optci.core.arrays import Floats
from optci.core.parts.quantity import Counts, Quantity
from optci.core.parts.scales import RATE, RATE_DIFFERENCE
from optci.measures.split import SplitRatio


class InTime(Quantity):
    """Each count of events is followed by its time, which is its size."""

    has_times = True
    extreme_null = 1e100

    def sizes_of(self, counts: Counts) -> Counts:
        return counts[1::2]

    def outcome_of(self, counts: Counts) -> Counts:
        return counts[::2]


class Rate(InTime):
    name, label, scale = "rate", "the rate", RATE
    is_comparison = False
    count_names, size_names = ("x", "x_time"), ("x_time",)

    def estimate_of(self, counts: Counts) -> Floats:
        x, time = counts
        return x / time


class TwoRates(InTime):
    """A comparison of two independent groups. Swapping them reverses the effect."""

    count_names: ClassVar[tuple[str, ...]] = ("x", "x_time", "y", "y_time")
    size_names: ClassVar[tuple[str, ...]] = ("x_time", "y_time")

    def reversed_counts(self, counts: Counts) -> Counts:
        return counts[2:] + counts[:2]


class RateRatio(TwoRates, SplitRatio):
    name, label = "rate-ratio", "the rate ratio"
    complement = "efficacy", "efficacy, 1 - the rate ratio"

    def split_of(self, counts: Counts) -> tuple[Any, Any, Any]:
        x, x_time, y, y_time = counts
        return x, y, x_time / y_time


class RateDifference(TwoRates):
    name, label, scale = "rate-difference", "the rate difference", RATE_DIFFERENCE

    def estimate_of(self, counts: Counts) -> Floats:
        x, x_time, y, y_time = counts
        return x / x_time - y / y_time
