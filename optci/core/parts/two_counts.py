"""A sample space whose outcomes (x, y) have a probability with two binomial factors."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from optci.core.arrays import Bools, Floats, Ints
from optci.core.binomial import pmf, rounding_allowance
from optci.core.parts.sample_space import Point, RegionSums, SampleSpace

POINTS_AT_ONCE = 20_000


@dataclass(frozen=True)
class TwoCounts(SampleSpace):
    """What the solvers and the exact tests work on. The first factor has size n.

    Their compiled sums are those of two binomial factors, so only such a space may have this type.

    Attributes
    ----------
    is_split
        Whether the second factor splits the count of the first, as it does for pairs. Otherwise
        the two are independent.
    """

    outcome_names = ("x", "y")
    is_split: ClassVar[bool]

    @abstractmethod
    def chances(self, p1: Floats, p2: Floats) -> tuple[Floats, Floats]:
        """The success probabilities of the two factors."""

    @property
    @abstractmethod
    def second_sizes(self) -> range:
        """The sizes that the second factor can have. Its columns are their counts, end to end."""

    @property
    @abstractmethod
    def rows_and_columns(self) -> tuple[Ints, ...]:
        """For each outcome, the count of the first factor and the column of the second."""

    @abstractmethod
    def matrix(self, regions: np.ndarray) -> Floats:
        """Sets of outcomes, given along the last axis, as matrices for `factors`."""

    @abstractmethod
    def probability_and_parts(
        self, region: np.ndarray, outcomes: list[int], p1: Floats, p2: Floats
    ) -> tuple[Floats, Floats]:
        """`probability` of a set, and `probabilities` of some outcomes, for the work of one."""

    def diagonals(self) -> tuple[Ints, Ints]:
        """The least and the greatest x, for each total x + y from 0."""
        total, (most_x, most_y) = np.arange(self.trials + 1), np.subtract(self.shape, 1)
        return np.maximum(total - most_y, 0), np.minimum(total, most_x)

    @cached_property
    def neighbours(self) -> tuple[Ints, Ints]:
        padded, (x, y) = np.pad(self.index, 1, constant_values=-1), self.outcomes
        below = np.stack([padded[x, y + 1], padded[x + 1, y + 2]], axis=1)
        above = np.stack([padded[x + 2, y + 1], padded[x + 1, y]], axis=1)
        return below, above

    def terms(self, p1: Floats, p2: Floats) -> tuple[Floats, Floats]:
        """The value of each row and of each column, along a new last axis."""
        u, v = self.chances(p1, p2)
        parts = [pmf(size, v) for size in self.second_sizes]
        return pmf(self.sizes[0], u), np.concatenate(parts, axis=-1) if parts[1:] else parts[0]

    def probabilities(self, p1: Floats, p2: Floats, outcomes: Any = slice(None)) -> Floats:
        """The probability of each outcome, or of some, along a new last axis."""
        first, second = self.terms(p1, p2)
        rows, columns = (index[outcomes] for index in self.rows_and_columns)
        product: Floats = first.take(rows, axis=-1) * second.take(columns, axis=-1)
        return product

    def factors(self, p1: Floats, p2: Floats) -> tuple[Floats, Floats]:
        """Two vectors at each point: a region has probability `first @ matrix(region) @ second`."""
        u, v = self.chances(p1, p2)
        return pmf(self.sizes[0], u), pmf(self.second_sizes[-1], v)

    def probability(self, region: np.ndarray, *point: Floats) -> Floats:
        first, second = self.factors(*point)
        total: Floats = np.einsum("...y,...y->...", first @ self.matrix(region), second)
        return total

    def region_sums(self, regions: Bools) -> RegionSums:
        matrices, at_once = (
            self.matrix(regions),
            max(64, min(POINTS_AT_ONCE, 200_000 // self.trials)),
        )

        def sums(region: Ints, point: Point) -> Floats:
            values = np.empty(len(region))
            for start in range(0, len(region), at_once):
                part = slice(start, start + at_once)
                (first, second), which = self.factors(*(p[part] for p in point)), region[part]
                cuts = [0, *(np.flatnonzero(np.diff(which)) + 1).tolist(), len(which)]
                partial = np.empty_like(second)
                for a, b in zip(cuts, cuts[1:], strict=False):
                    np.matmul(first[a:b], matrices[which[a]], out=partial[a:b])
                values[part] = np.einsum("iy,iy->i", partial, second)
            return values

        return sums

    @property
    def allowance(self) -> float:
        return rounding_allowance(self.sizes[0] + self.second_sizes[-1])
