"""Where a quantity takes each value, among the points of a sample space.

A point is named by its `effect`, the quantity on the bounded scale from -1 to 1, and by its
`position` from 0 to 1, the nuisance parameter. At a fixed position the point moves in a straight
line on each side of effect 0.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, TypeAlias

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.grids import nuisance_grid
from optci.core.parts.quantity import Counts
from optci.core.parts.sample_space import Point, SampleSpace

Cells: TypeAlias = tuple[float, float, float, float]
"""p1, 1 - p1, p2 and 1 - p2. For pairs: p10, the chance of a concordant pair, p01 and 0."""


class NullLine(NamedTuple):
    """The points that have one null value, for the compiled loops of the exact tests.

    Both functions take plain numbers, and give every cell with a small relative error.

    Attributes
    ----------
    fit
        From x, y, n, m and the null value: the point of highest likelihood.
    cells
        From the null value and any real position: a point. Both p1 and p2 rise with the position.
    straight_in_logits
        Whether a change of either argument alone moves the logits of p1 and p2 along a straight
        line. Otherwise it must move the cells themselves so, on each side of no effect.
    """

    fit: Callable[[float, float, float, float, float], Cells]
    cells: Callable[[float, float], Cells]
    straight_in_logits: bool = False


@dataclass(frozen=True)
class Parameter(ABC):
    """What the certificate, the bounds, the search and the exact tests know of a measure."""

    space: SampleSpace

    null_line: ClassVar[NullLine | None] = None

    # Points

    @abstractmethod
    def point(self, effect: Any, position: Any) -> Point:
        """The point that has this effect and position."""

    @abstractmethod
    def value_at(self, *point: Any) -> Any:
        """The quantity as it is reported, for arrays or fractions."""

    def exact_point(self, value: Any, position: Fraction) -> Any:
        """The point as fractions at a reported value, if lines of equal value are straight."""
        return None

    def positions(self, count: int, *, half: bool = False) -> Floats:
        """About `count` positions in [0, 1] or [0, 1/2], dense where coverage moves fast."""
        return nuisance_grid(count, half=half)

    @abstractmethod
    def rise(self, effects: Floats, positions: Floats, highest: Floats) -> Floats:
        """How far any region's probability can rise inside a box above `highest` at its corners.

        `effects` (not negative) and `positions` are indexed [end, box]. The result is shared out
        as [box, axis], with the effect first.
        """

    # Outcomes

    @abstractmethod
    def estimate_fraction(self, counts: Counts) -> tuple[Ints, Ints]:
        """The estimated effect as a numerator and a denominator, which is 0 if it is undefined."""

    @abstractmethod
    def score(self, outcome: tuple[Any, ...], effect: Any) -> Floats:
        """The signed score statistic. It falls with the effect, and rises with x at fixed x + y."""

    def score_at(self, outcome: tuple[Any, ...], value: Any) -> Floats:
        """`score` at a value as it is reported, where that is the effect itself."""
        return self.score(outcome, value)

    # Symmetries

    @property
    def reflected_sizes(self) -> tuple[int, ...]:
        """The sizes of the problem whose lower limits are the opposites of the upper ones here."""
        return self.space.sizes

    @cached_property
    def opposites(self) -> Ints:
        """For each outcome of the reflected problem, the outcome here with the opposite effect."""
        return np.arange(self.space.size)[::-1].copy()

    def reflected_position(self, position: Any) -> Any:
        """The position in the reflection of a point here, and the reverse."""
        return 1 - position

    @property
    def mirror(self) -> Ints | None:
        """The outcome with the opposite effect, if the problem is its own reflection."""
        design = self.space.design
        is_alike = design is None or design == design.reflected
        return self.opposites if is_alike and self.reflected_sizes == self.space.sizes else None

    @property
    def has_twins(self) -> bool:
        """Whether swapping two equal groups, and successes with failures, keeps the effect."""
        return False

    @cached_property
    def twin(self) -> Ints | None:
        """The outcome after that swap, whose probability at 1 - position is this one's."""
        return self.space.index[::-1, ::-1].T.ravel() if self.has_twins else None
