"""Numbers as a journal prints them, by decimal arithmetic: no rounding changes a conclusion."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal
from itertools import count

from optci.core.results.p_value import NEAR_FLOOR, p_value_text

NOT_ESTIMABLE = "NE"
P_DECIMALS, SMALL_P = 3, 0.001
LEAST_STEPS = 5
"""Unless the digits were asked for, an interval spans this many units of its last one."""
_EXACT = Context(prec=800)
"""Enough for any float at any number of decimals that another float needs."""


@dataclass(frozen=True)
class Rounding:
    """How the estimates and limits of a column are printed.

    Attributes
    ----------
    decimals
        The least that are shown. If not `fixed`, a narrow interval gets more.
    percent
        Whether the numbers are shown times 100.
    nulls
        An interval that excludes one of these is printed so that it still does.
    ends
        An estimate is printed as one of these only if it is one.
    """

    decimals: int
    percent: bool = False
    nulls: Collection[float] = ()
    ends: Collection[float] = ()
    fixed: bool = False

    def text(self, estimate: float | None, lower: float, upper: float) -> str:
        """The estimate to the nearest digit, and the limits rounded outward.

        >>> Rounding(1, percent=True, nulls=[0]).text(0.25, 0.00042, 0.45001)
        '25.00 (0.04 to 45.01)'
        """
        middle = None if estimate is None or math.isnan(estimate) else self._scaled(estimate)
        low, high = self._scaled(lower), self._scaled(upper)
        decimals = next(at for at in count(self.decimals) if self._serves(at, middle, low, high))
        limits = _rounded(low, decimals, ROUND_FLOOR), _rounded(high, decimals, ROUND_CEILING)
        shown = NOT_ESTIMABLE if middle is None else _typeset(_rounded(middle, decimals))
        return f"{shown} ({_typeset(limits[0])} to {_typeset(limits[1])})"

    def value_text(self, value: float) -> str:
        """A value such as the null, in the units of the column and with all its digits."""
        return _typeset(self._scaled(value).normalize(_EXACT))

    def _scaled(self, value: float) -> Decimal:
        return _decimal(value).scaleb(2 if self.percent else 0, _EXACT)

    def _serves(self, decimals: int, middle: Decimal | None, low: Decimal, high: Decimal) -> bool:
        least, most = _rounded(low, decimals, ROUND_FLOOR), _rounded(high, decimals, ROUND_CEILING)
        for null in map(self._scaled, self.nulls):
            if (least <= null <= most) != (low <= null <= high):
                return False
        ends = list(map(self._scaled, self.ends))
        if middle is not None and middle not in ends and _rounded(middle, decimals) in ends:
            return False
        return self.fixed or low == high or high - low >= LEAST_STEPS * _unit(decimals)


def fraction_text(events: int, total: int, decimals: int = 1) -> str:
    """A count with its percentage, which is 0 or 100 only if that is so.

    >>> fraction_text(11, 45), fraction_text(1, 16), fraction_text(1, 5000)
    ('11/45 (24.4)', '1/16 (6.3)', '1/5000 (<0.1)')
    """
    shown, unit = _rounded(_EXACT.divide(100 * events, total), decimals), _unit(decimals)
    text = _typeset(shown)
    if 0 < events < total and shown in (0, 100):
        text = f"<{unit:f}" if shown == 0 else f">{100 - unit:f}"
    return f"{events}/{total} ({text})"


def rate_text(events: int, time: float) -> str:
    """Events in their time, with three digits of the rate.

    >>> rate_text(41, 28010)
    '41/28010 (0.00146)'
    """
    rate = _EXACT.divide(events, _decimal(time))
    decimals = max(0, 2 - rate.adjusted()) if events else 0
    return f"{events}/{time:.12g} ({_typeset(_rounded(rate, decimals))})"


def p_text(
    p_value: float, alpha: float, test: str, *, stratified: bool = False, floor: float = 0.0
) -> str:
    """Rounded up to three decimals, or to as many as keep it on its side of alpha.

    >>> [p_text(p, 0.05, "barnard") for p in (0.0123, 0.04991, 0.0004)]
    ['0.013', '0.04991', '<0.001']
    """
    if p_value < SMALL_P <= alpha:
        return f"<{SMALL_P}"
    # Twelve digits drop the noise of a sum, unless that noise is what decides.
    tidy = float(f"{p_value:.12g}")
    value = _decimal(tidy if (tidy <= alpha) == (p_value <= alpha) else p_value)
    least = P_DECIMALS
    if p_value < SMALL_P or p_value <= NEAR_FLOOR * floor:
        bound = p_value_text(p_value, test, stratified=stratified, floor=floor)
        if bound.startswith("<"):
            return bound.replace("<= ", "≤").replace("< ", "<")
        least = 1 - value.adjusted()
    level = _decimal(alpha)
    each = (_rounded(value, decimals, ROUND_CEILING) for decimals in count(least))
    return _typeset(next(one for one in each if one.compare(level) == value.compare(level)))


def _decimal(value: float) -> Decimal:
    """The digits that the results show, so that a table's 0.0455 is just that."""
    return Decimal(repr(float(value)))


def _unit(decimals: int) -> Decimal:
    return Decimal(1).scaleb(-decimals)


def _rounded(value: Decimal, decimals: int, direction: str = ROUND_HALF_UP) -> Decimal:
    return value.quantize(_unit(decimals), direction, _EXACT) if value.is_finite() else value


def _typeset(value: Decimal) -> str:
    return f"{value:zf}".replace("Infinity", "∞").replace("-", "−")
