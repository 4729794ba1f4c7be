"""What a search for a limit walks along. Place 0 of every axis is no effect.

Agresti-Min and Chan-Zhang walk along the bounded scale, whose steps decide the last digits of
their released limits. Berger-Boos walks along numbers with a fixed count of digits. Two levels
often have the same true limit, at a jump of the p-value, and so get the very same number.
"""

import math
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from optci.classical.unconditional.tolerances import PRECISION
from optci.core.parts.measure import Measure

FINER_FROM = 1000
"""In groups larger than this, a difference can be tiny, so near 0 it is searched more finely."""
FIRST_MANTISSA, PER_DECADE = 10**6, 9 * 10**6
"""Ratios of seven digits."""


class Axis(NamedTuple):
    """A walk from `start` to at most `stop`: the value at each place, and its steps' range."""

    start: float
    stop: float
    first_step: float
    value_at: Callable[[float], float]
    narrowest: Callable[[float], float]
    widest: float = math.inf


def bounded_axis(measure: Measure, last: float | None = None) -> Axis:
    """Effects from -1 to that of the value `last`, or to 1."""
    scale, largest = measure.scale, max(measure.space.sizes)

    def value_at(effect: float) -> float:
        if scale.is_ratio:
            return (1 + effect) / (1 - effect) if effect < 1 else math.inf
        return effect

    def narrowest(effect: float) -> float:
        if largest > FINER_FROM and not scale.is_ratio:
            return min(PRECISION, max(PRECISION * FINER_FROM / largest, 1e-4 * abs(effect)))
        return max(PRECISION * scale.resolution(effect), 1e-15)

    stop = 1.0
    if last is not None and math.isfinite(last):
        stop = (last - 1) / (last + 1) if scale.is_ratio else last
    return Axis(-1.0, stop, 0.5, value_at, narrowest)


def decimal_axis(lowest: float, highest: float) -> Axis:
    """Differences with six decimals, or as many as cut this span into 10,000 steps."""
    steps = 10 ** max(6, 4 - math.floor(math.log10(highest - lowest)))
    start, stop = (math.floor(Decimal(value) * steps) for value in (lowest, highest))
    return Axis(start, stop, (stop - start) / 8, lambda at: math.floor(at) / steps, lambda _: 1)


def ratio_axis(lowest: float, highest: float) -> Axis:
    """Ratios with seven significant digits.

    A step spans a decade at most. One of many decades can take a million times the work.
    """

    def value_at(place: float) -> float:
        decade, rest = divmod(math.floor(place), PER_DECADE)
        return float(f"{FIRST_MANTISSA + rest}e{decade - 6}")

    def place_of(ratio: float) -> int:
        decade = Decimal(ratio).adjusted()
        return decade * PER_DECADE + math.floor(Decimal(ratio).scaleb(6 - decade)) - FIRST_MANTISSA

    return Axis(place_of(lowest), place_of(highest), 2.0**18, value_at, lambda _: 1, PER_DECADE)
