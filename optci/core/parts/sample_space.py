"""The outcomes of a study of given sizes, and their probabilities.

Outcomes are numbered as a table's array has them, and arrays over them are flat. A point gives
the probabilities that `point_names` lists.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, TypeAlias

import numpy as np

from optci.core.arrays import Bools, Floats, Ints
from optci.core.checks import InputError
from optci.core.parts.design import Design
from optci.core.parts.quantity import Counts, Quantity

Point: TypeAlias = tuple[Floats, ...]

RegionSums: TypeAlias = Callable[[Ints, Point], Floats]
"""Given the numbers of some regions, in order, and a point for each: their probabilities."""


class Monomial(NamedTuple):
    """A term of an outcome's probability: a whole number times a power of each cell."""

    outcome: int
    ways: int
    powers: list[int]


def multinomials(*cell_counts: Ints) -> list[Monomial]:
    """The monomials of a fixed number of independent observations."""
    return [
        Monomial(at, math.factorial(sum(row)) // math.prod(map(math.factorial, row)), row)
        for at, row in enumerate(np.stack(cell_counts, axis=1).tolist())
    ]


@dataclass(frozen=True)
class SampleSpace(ABC):
    """A finite set of outcomes. `sizes` is n, and m if there is one.

    Every sum over outcomes asks its space, so only a space knows the distribution.
    """

    sizes: tuple[int, ...]
    design: Design | None

    outcome_names: ClassVar[tuple[str, ...]]
    point_names: ClassVar[tuple[str, ...]]

    @property
    def trials(self) -> int:
        """The most observations. Probabilities vary on the scale of 1 over its root."""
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
    def places(self) -> tuple[Ints, ...]:
        """Where each outcome is in a table's arrays."""
        return np.nonzero(self.index >= 0)

    @property
    def outcomes(self) -> tuple[Ints, ...]:
        """The counts of `outcome_names`, for each outcome."""
        return self.places

    def number_of(self, outcome: Sequence[int]) -> int:
        """The number of the outcome with these counts. It refuses one that cannot happen."""
        for count, name, size in zip(outcome, self.outcome_names, self.shape, strict=True):
            if count >= size:
                raise InputError(f"{name} must be at most {size - 1}, not {count}")
        if (number := int(self.index[tuple(outcome)])) < 0:
            raise InputError(f"x + y must be at most {self.trials}, not {sum(outcome)}")
        return number

    def outcome_name(self, number: int) -> str:
        """Such as "x = 3, y = 1"."""
        named = zip(self.outcome_names, self.outcomes, strict=True)
        return ", ".join(f"{name} = {counts[number]}" for name, counts in named)

    def estimates(self, quantity: Quantity, outcomes: Any = slice(None)) -> Floats:
        """The estimate at each outcome, or at some."""
        return quantity.estimate_of(tuple(count[outcomes] for count in self.counts))

    def beside_limits(self, outcomes: Any, lower: Floats, upper: Floats) -> dict[str, np.ndarray]:
        """What else is reported with these outcomes' limits, by the fields of `Interval`."""
        return {}

    def prior_probabilities(self, prior: Sequence[float]) -> Floats:
        """Of each outcome, under Beta priors. `prior` is (a, b) for each group in turn."""
        raise NotImplementedError

    @property
    def counts(self) -> Counts:
        """Counts that give each outcome."""
        counts: list[Ints] = []
        for successes, size in zip(self.outcomes, self.sizes, strict=True):
            counts += [successes, np.full(self.size, size)]
        return tuple(counts)

    def flat(self, values: np.ndarray) -> np.ndarray:
        """A table's array, by outcome."""
        return np.asarray(values[self.places])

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

    def monomials(self) -> list[Monomial]:
        """The probabilities as polynomials of one degree in the cells, if they are such.

        All may lack the same positive factor. With them, a tie with the level can be proven.
        """
        return []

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
