"""A sample space with one parameter p, whose outcomes rise with it."""

from abc import abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from optci.core.arrays import Bools, Floats, Ints
from optci.core.parts.sample_space import Point, RegionSums, SampleSpace

TERMS_AT_ONCE = 200_000
WRITING_ERROR = 4e-15
"""More than a value of p loses as a float, or in a spreadsheet."""


@dataclass(frozen=True)
class OrderedOutcomes(SampleSpace):
    """The chance of an outcome or a higher one never falls as p rises."""

    point_names = ("p",)

    @abstractmethod
    def probabilities(self, p: Floats) -> Floats:
        """The probability of each outcome, along a new last axis."""

    @abstractmethod
    def run_probability(self, start: int, stop: int, p: float) -> float:
        """Of the outcomes from `start` to before `stop`, with a small relative error."""

    def at_least(self, outcome: int, p: float) -> float:
        """The largest chance of this outcome or a higher one, if the truth is p or less."""
        return self.run_probability(outcome, self.size, p)

    def at_most(self, outcome: int, p: float) -> float:
        """The largest chance of this outcome or a lower one, if the truth is p or more."""
        return self.run_probability(0, outcome + 1, p)

    def largest_of_run(self, start: int, stop: int, left: float, right: float) -> float:
        """A bound on `run_probability` from left to right, which is tight for a tail."""
        if left == right and self.nearest_value(left) == left:
            return self.run_probability(start, stop, left)
        return min(self.at_least(start, right), self.at_most(stop - 1, left))

    @property
    def exact_estimates(self) -> list[Fraction]:
        """`estimates` as fractions."""
        x, n = self.counts
        return list(map(Fraction, x.tolist(), n.tolist()))

    def nearest_value(self, p: Any) -> Any:
        """The value that p can have, for a number or an array."""
        return p

    @property
    def neighbours(self) -> tuple[Ints, Ints]:
        padded = np.pad(self.index, 1, constant_values=-1)
        return padded[:-2, None], padded[2:, None]

    def cells(self, *point: Any) -> list[Any]:
        (p,) = point
        return [p, 1 - p]

    def probability(self, region: np.ndarray, *point: Floats) -> Floats:
        return np.asarray(self.probabilities(*point) @ region.astype(float))

    def region_sums(self, regions: Bools) -> RegionSums:
        at_once = 1 + TERMS_AT_ONCE // self.size

        def sums(region: Ints, point: Point) -> Floats:
            values = np.empty(len(region))
            for start in range(0, len(region), at_once):
                part = slice(start, start + at_once)
                terms = self.probabilities(point[0][part])
                values[part] = np.einsum("ix,ix->i", terms, regions[region[part]])
            return values

        return sums


@dataclass(frozen=True)
class CountedValues(OrderedOutcomes):
    """p is a count over `total`, so a proof can visit every value."""

    @property
    @abstractmethod
    def total(self) -> int:
        """The largest count."""

    @abstractmethod
    def misses(self, least: Ints, greatest: Ints) -> Floats:
        """For each count, the chance that it is outside the outcome's range, within `allowance`."""

    @abstractmethod
    def exact_probability(self, outcomes: Ints, count: int) -> Fraction:
        """Of these outcomes, at one count."""

    def count_below(self, p: Any) -> Any:
        """The greatest count whose value is at most p, for a number or an array."""
        return np.floor((p + WRITING_ERROR) * self.total).astype(np.int64)

    def count_above(self, p: Any) -> Any:
        """The least count whose value is at least p."""
        return np.ceil((p - WRITING_ERROR) * self.total).astype(np.int64)

    def nearest_value(self, p: Any) -> Any:
        return np.floor((p + WRITING_ERROR) * self.total + 0.5) / self.total

    def beside_limits(self, outcomes: Any, lower: Floats, upper: Floats) -> dict[str, np.ndarray]:
        return {"lower_count": self.count_above(lower), "upper_count": self.count_below(upper)}
