"""Cut the parameter's range at a table's limits.

Between two neighbouring limits the set of outcomes that miss is fixed, so the miss probability is
smooth on that strip. It is bounded over the closed strip, because coverage has its infimum just
outside a limit.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from optci.core.arrays import Bools, Floats
from optci.core.parts.measure import Measure
from optci.core.parts.scales import SIGNED, Scale
from optci.coverage.peaks import ListedRegions, Peaks, find_peaks

CONVERSION_ERROR = 1e-15
"""More than the error of putting a limit on the bounded scale. Strips are widened by it."""


@dataclass(frozen=True)
class Strips:
    """Some strips on one side of no effect, nearest first.

    Attributes
    ----------
    missed
        Indexed [strip, outcome].
    values
        The edges as the table writes them, indexed [strip, end] with the lower first.
    near, far
        The sizes of the effects at the edges.
    sign
        -1 below no effect, and 1 above.
    """

    measure: Measure
    missed: Bools
    values: Floats
    near: Floats
    far: Floats
    sign: int
    done: float

    def only(self, kept: Bools) -> "Strips":
        """Some of these strips."""
        parts = (part[kept] for part in (self.missed, self.values, self.near, self.far))
        return Strips(self.measure, *parts, self.sign, self.done)  # type: ignore[arg-type, call-arg]

    def peaks(self, enough: Callable[[Floats], Floats | float]) -> Peaks:
        """`find_peaks` for the miss probability. A negative effect is sought in the reflection."""
        if self.sign > 0:
            return find_peaks(ListedRegions(self.measure, self.missed), self.near, self.far, enough)
        other, outcomes = self.measure.reflected, self.measure.parameter.opposites
        found = find_peaks(
            ListedRegions(other, self.missed[:, outcomes]), self.near, self.far, enough
        )
        return Peaks(
            found.bound,
            found.value,
            -found.effect,
            other.parameter.reflected_position(found.position),
        )


@dataclass(frozen=True)
class Limits:
    """A table's limits by outcome, written on `scale`.

    `both_halves` is for a caller that mends what it finds, and so must see each mirror image too.
    """

    measure: Measure
    lower: Floats
    upper: Floats
    scale: Scale = SIGNED
    both_halves: bool = False

    @property
    def symmetric(self) -> bool:
        """Whether the upper limits are exactly the opposites of the lower."""
        mirror = self.measure.parameter.mirror
        exact = mirror is not None and self.scale.is_bounded_scale
        return exact and np.array_equal(self.upper, -self.lower[mirror])

    def missing(self, value: float) -> Bools:
        """The outcomes whose intervals do not contain a value."""
        return (self.lower > value) | (self.upper < value)

    def strips(self, start: float = -math.inf, stop: float = math.inf) -> Iterator[Strips]:
        """The strips between two values, a few at a time. A symmetric table needs only half."""
        scale = self.scale
        start, stop = max(start, scale.lowest), min(stop, scale.highest)
        sides = [(1, max(start, scale.null), stop)]
        if self.both_halves or not (self.symmetric and stop >= -start):
            sides.append((-1, start, min(stop, scale.null)))
        at_once = max(1, min(128, 1_000_000 // self.lower.size))
        widened = 0.0 if scale.is_bounded_scale else CONVERSION_ERROR
        for side, (sign, first, last) in enumerate(sides):
            if first >= last:
                continue
            edges = np.unique(np.clip(np.r_[self.lower, self.upper, first, last], first, last))
            every = np.stack([edges[:-1], edges[1:]], axis=1)[::sign]
            for at in range(0, len(every), at_once):
                values = every[at : at + at_once]
                missed = (self.lower >= values[:, 1:]) | (self.upper <= values[:, :1])
                near, far = np.abs(scale.bounded(values)).T[::sign]
                near, far = np.maximum(near - widened, 0), np.minimum(far + widened, 1)
                done = (side + at / len(edges)) / len(sides)
                yield Strips(self.measure, missed, values, near, far, sign, done)
