"""The outcomes of a study of given sizes, and their probabilities.

Outcomes are numbered in the order of x and then y, and arrays over them are flat. A point gives
the probabilities that `point_names` lists.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, TypeAlias

import numpy as np

from optci.core.arrays import Bools, Floats, Ints
from optci.core.parts.quantity import Counts

Point: TypeAlias = tuple[Floats, ...]

RegionSums: TypeAlias = Callable[[Ints, Point], Floats]
"""Given the numbers of some regions, in order, and a point for each: their probabilities."""


@dataclass(frozen=True)
class SampleSpace(ABC):
    """A finite set of outcomes. `sizes` is n, and m if there is one."""

    sizes: tuple[int, ...]

    outcome_names: ClassVar[tuple[str, ...]]
    point_names: ClassVar[tuple[str, ...]]

    @property
    def trials(self) -> int:
        """The number of observations. Probabilities vary on the scale of 1 over its root."""
        return sum(self.sizes)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of a table's arrays."""
        return tuple(size + 1 for size in self.sizes)

    @property
    def size(self) -> int:
        """The number of outcomes."""
        return math.prod(self.shape)

    @cached_property
    def index(self) -> Ints:
        """The number of the outcome at each place of a table; -1 where there is none."""
        return np.arange(self.size).reshape(self.shape)

    @cached_property
    def outcomes(self) -> tuple[Ints, ...]:
        """The counts of `outcome_names`, for each outcome."""
        return np.nonzero(self.index >= 0)

    @property
    def counts(self) -> Counts:
        """Counts that give each outcome."""
        counts: list[Ints] = []
        for successes, size in zip(self.outcomes, self.sizes, strict=True):
            counts += [successes, np.full(self.size, size)]
        return tuple(counts)

    def flat(self, values: np.ndarray) -> np.ndarray:
        """A table's array, by outcome."""
        return np.asarray(values[self.outcomes])

    def spread(self, values: np.ndarray, missing: Any = np.nan) -> np.ndarray:
        """The inverse of `flat`."""
        return np.where(self.index >= 0, values[self.index], missing)

    @property
    @abstractmethod
    def neighbours(self) -> tuple[Ints, Ints]:
        """The outcomes next below each, and those next above; -1 where there is none.

        The limits of a monotone table rise with x and fall with y.
        """

    @abstractmethod
    def cells(self, *point: Any) -> list[Any]:
        """The probability of each cell that an observation can fall in."""

    @property
    @abstractmethod
    def cell_counts(self) -> Ints:
        """The count in each cell, indexed [outcome, cell]."""

    @abstractmethod
    def probability(self, region: np.ndarray, *point: Floats) -> Floats:
        """The probability of a set of outcomes at each point; or the mean of any values."""

    @abstractmethod
    def region_sums(self, regions: Bools) -> RegionSums:
        """`probability` for many sets, indexed [region, outcome], that are asked about often."""

    @property
    @abstractmethod
    def allowance(self) -> float:
        """A bound on the floating-point error of `probability`."""
