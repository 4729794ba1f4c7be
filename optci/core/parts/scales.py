"""How a parameter is written, and how it maps to the bounded scale on which optci computes.

The bounded scale runs from -1 to 1. Its 0 is no effect, and negating it reverses the effect.
"""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal
from typing import ClassVar

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.grids import DECIMALS, UNITS, format_rounded, round_down

DIGITS = 4
PLAIN_EXPONENTS = range(-9, 15)
"""Outside these powers of ten, a number is written with its exponent."""


def significant_text(value: float, digits: int, *, up: bool | None = None) -> str:
    """So many significant digits, rounded up, down or to the nearest. Whole digits all stay.

    >>> significant_text(2 / 3, 4, up=False), significant_text(123456.2, 4, up=True)
    ('0.6666', '123457')
    """
    if value == 0 or not math.isfinite(value):
        return f"{value + 0.0:g}"
    exact = Decimal(repr(float(value)))
    rounding = {True: ROUND_CEILING, False: ROUND_FLOOR, None: ROUND_HALF_EVEN}[up]
    last = exact.adjusted() + 1 - digits
    if exact.adjusted() in PLAIN_EXPONENTS:
        return f"{exact.quantize(Decimal(1).scaleb(min(last, 0)), rounding):f}"
    return f"{exact.quantize(Decimal(1).scaleb(last), rounding):e}"


@dataclass(frozen=True)
class Scale:
    """A parameter in a finite range, whose tables have four decimals."""

    lowest: float
    highest: float
    null: float

    is_ratio: ClassVar[bool] = False
    slack: ClassVar[float] = 0.0
    """The fraction by which outward rounding can part two limits that mirror each other."""

    @property
    def length_unit(self) -> float:
        """The length that one unit of the bounded scale counts for."""
        return self.highest - self.null

    @property
    def has_units(self) -> bool:
        """Whether values depend on a unit, as of time, so that no number of decimals suits them."""
        return math.isinf(self.highest) and not self.is_ratio

    @property
    def is_bounded_scale(self) -> bool:
        """Whether values need no conversion, and so suffer no rounding."""
        return (self.lowest, self.highest) == (-1, 1)

    def bounded(self, values: Floats) -> Floats:
        """Values on the bounded scale."""
        return (values - self.null) / self.length_unit

    def natural(self, bounded: Floats | Ints, steps: int = 1) -> Floats:
        """The values at `bounded / steps`."""
        return np.asarray((self.null * steps + self.length_unit * bounded) / steps)

    def opposite(self, values: Floats) -> Floats:
        """The same effects, reversed."""
        return 2 * self.null - values

    def lengths(self, lower: Floats, upper: Floats) -> Floats:
        """The lengths of intervals."""
        return upper - lower

    def resolution(self, bounded: float) -> float:
        """How much finer than in the middle the bounded scale must be searched here."""
        return 1.0

    def same_digits(self, bounded: float) -> tuple[float, float]:
        """The range of the bounded scale that rounds down to the same limit as this value."""
        width = 1 / UNITS / self.length_unit
        start = math.floor(bounded / width) * width
        return start, start + width

    def round_down(self, values: Floats) -> Floats:
        """The largest numbers with a table's digits that are not above `values`."""
        return round_down(values)

    def round_up(self, values: Floats) -> Floats:
        """The smallest numbers with a table's digits that are not below `values`."""
        return 0.0 - self.round_down(-values)

    def round_opposite(self, values: Floats, *, up: bool) -> Floats:
        """The opposites of a table's limits, as a table's limits."""
        if self.is_bounded_scale:
            return self.opposite(values)
        return np.asarray(np.round(self.opposite(values) * UNITS) / UNITS)

    def text(self, value: float, *, up: bool) -> str:
        """A limit with a table's digits, rounded in one direction."""
        return format_rounded(value, DECIMALS, up=up)


@dataclass(frozen=True)
class RatioScale(Scale):
    """A ratio r, whose tables have four significant digits. Lengths are those of r / (1 + r)."""

    is_ratio: ClassVar[bool] = True
    slack: ClassVar[float] = 2.1 * 10.0 ** (1 - DIGITS)

    @property
    def length_unit(self) -> float:
        return 0.5

    def bounded(self, values: Floats) -> Floats:
        return 1 - 2 / (1 + values)

    def natural(self, bounded: Floats | Ints, steps: int = 1) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(np.divide(steps + bounded, steps - bounded))

    def opposite(self, values: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            inverse: Floats = np.divide(1, values)
        return inverse

    def lengths(self, lower: Floats, upper: Floats) -> Floats:
        return 1 / (1 + lower) - 1 / (1 + upper)

    def resolution(self, bounded: float) -> float:
        return max((1 - bounded) * (1 + bounded) / 2, 1e-9)

    def same_digits(self, bounded: float) -> tuple[float, float]:
        if abs(bounded) >= 1:
            return bounded, bounded
        ratio = (1 + bounded) / (1 - bounded)
        unit = 10.0 ** (math.floor(math.log10(ratio)) + 1 - DIGITS)
        start = math.floor(ratio / unit) * unit
        return 1 - 2 / (1 + start), 1 - 2 / (1 + start + unit)

    def round_down(self, values: Floats) -> Floats:
        size = np.abs(values)
        plain = (size > 0) & (size < np.inf)
        safe = np.where(plain, values, 1.0)
        shift = DIGITS - 1 - np.floor(np.log10(np.abs(safe)) - 1e-15 * (safe > 0))
        # Dividing or multiplying by an exact power of ten gives the double nearest the decimal.
        up, down = 10.0 ** np.maximum(shift, 0), 10.0 ** np.maximum(-shift, 0)
        nearest = np.round(safe * up / down)
        rounded = (nearest - (nearest * down / up > safe)) * down / up
        return np.where(plain, rounded, values) + 0.0

    def round_opposite(self, values: Floats, *, up: bool) -> Floats:
        return (self.round_up if up else self.round_down)(self.opposite(values))

    def text(self, value: float, *, up: bool) -> str:
        if value == 0 or math.isinf(value):
            return f"{value:g}"
        exact = Decimal(repr(float(value)))
        unit = Decimal(1).scaleb(exact.adjusted() + 1 - DIGITS)
        return f"{exact.quantize(unit, ROUND_CEILING if up else ROUND_FLOOR):f}"


SIGNED = Scale(-1.0, 1.0, 0.0)
UNIT = Scale(0.0, 1.0, 0.5)
RATIO = RatioScale(0.0, math.inf, 1.0)
# These have no tables, and so no bounded scale. One rate has no value of no effect either.
RATE = Scale(0.0, math.inf, 1.0)
RATE_DIFFERENCE = Scale(-math.inf, math.inf, 0.0)
