"""One confidence interval, or an array of them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from optci.core.checks import InputError, either
from optci.core.grids import format_rounded
from optci.core.parts.measure import QUANTITIES
from optci.core.parts.scales import DIGITS, PLAIN_EXPONENTS, RATIO, significant_text
from optci.core.results.nnt import NumberNeeded, number_needed

if TYPE_CHECKING:
    import pandas as pd

Value = TypeVar("Value")

OF_DESIGNS = ("observed", "lower_count", "upper_count")
"""The fields that only some designs have."""
RARE = 0.01
MOST_DIGITS = 17
_FRAME_STYLE: dict[str, Any] = {"float_format": "{:.6g}".format, "max_rows": 60, "min_rows": 10}


def decimals_for(estimate: float, lower: float, upper: float) -> int:
    """Four, or as many as show three digits of the width, and of the numbers of a rare event."""
    scales = [upper - lower]
    if not abs(estimate) >= RARE:
        scales += [abs(value) for value in (estimate, lower, upper) if value != round(value, 4)]
    smallest = min((scale for scale in scales if 0 < scale < math.inf), default=1.0)
    return max(4, 2 - math.floor(math.log10(smallest)))


def level_text(alpha: float, kind: str = "two-sided") -> str:
    """Such as "95%", "95% central" or "97.5% one-sided (greater)"."""
    suffix = {"two-sided": "", "central": " central"}.get(kind, f" one-sided ({kind})")
    return f"{100 - 100 * alpha:.12g}%{suffix}"


def prior_text(prior: Sequence[float]) -> str:
    """The prior of each group."""
    pairs = zip(prior[::2], prior[1::2], strict=True)
    return " and ".join(f"Beta({a:g}, {b:g})" for a, b in pairs)


def mean_and_floor(alpha: float, floor: float, prior: Sequence[float] | None = None) -> str:
    """Both guarantees of the method "average". With no prior named, the mean is the uniform one."""
    under = f" under {prior_text(prior)}" if prior else ""
    return f"mean coverage {level_text(alpha)}{under}, never below {100 * floor:.12g}%"


def guarantee_columns(
    alpha: float, floor: float | None, prior: Sequence[float] | None = None
) -> dict[str, Any]:
    """The same as the columns of a table; none if there is no floor."""
    if floor is None:
        return {}
    under = {"prior": prior_text(prior)} if prior else {}
    return {"mean_coverage": round(1 - alpha, 12), "floor": floor, **under}


@dataclass(frozen=True, repr=False, kw_only=True)
class Interval(Generic[Value]):
    """A confidence interval. The numbers are floats, arrays or pandas columns, as the counts were.

    Attributes
    ----------
    estimate
        The observed value, whatever the method; for strata, the method's common value. NaN if it
        is undefined, as 0/0 is.
    lower, upper
        The limits. They print rounded outward. An unbounded one is inf.
    alpha, method, kind, measure
        As in `IntervalTable`; the measure may also be "efficacy". If the default took different
        methods for different sizes, `method` and `exact` are arrays like the limits.
    exact
        Whether the method's coverage is at least 1 - alpha for every parameter value. None for a
        table that has not been checked.
    warning
        Why the interval may mislead, as in strata that are too small; otherwise None.
    floor
        For the method "average", the lowest coverage; 1 - alpha is then the mean. Otherwise None.
    prior
        With a floor, the Beta priors that the mean is under, unless they are uniform.
    observed
        After a trial with looks, x / n. `estimate` is then the unbiased one. Otherwise None.
    lower_count, upper_count
        For a finite population, the limits for the number of successes in it. Otherwise None.

    Examples
    --------
    >>> import optci
    >>> found = optci.proportion_ci(3, 8)
    >>> found.lower, found.upper, found.exact
    (0.1111, 0.7108, True)
    """

    estimate: Value
    lower: Value
    upper: Value
    alpha: float
    method: Any
    kind: str
    exact: Any
    measure: str = ""
    warning: str | None = None
    floor: float | None = None
    prior: tuple[float, ...] | None = None
    observed: Any = None
    lower_count: Any = None
    upper_count: Any = None

    def to_frame(self) -> pd.DataFrame:
        """The estimate and the limits as columns.

        Returns
        -------
        pandas.DataFrame
            On the index of the counts, if they had one. It has `method` and `exact` if they vary.

        Examples
        --------
        >>> import optci
        >>> optci.proportion_ci([3, 4], 8).to_frame()
           estimate   lower   upper
        0     0.375  0.1111  0.7108
        1     0.500  0.1929  0.8071
        """
        import pandas as pd

        names = ["estimate", "lower", "upper"]
        names += [name for name in OF_DESIGNS if getattr(self, name) is not None]
        names += [] if isinstance(self.method, str) else ["method", "exact"]
        columns: dict[str, Any] = {
            name: np.ravel(np.broadcast_to(getattr(self, name), np.asarray(self.lower).shape))
            for name in names
        }
        columns |= guarantee_columns(self.alpha, self.floor, self.prior)
        return pd.DataFrame(columns, index=getattr(self.lower, "index", None))

    def nnt(self) -> NumberNeeded:
        """The number needed to treat, 1 / difference. For rates it is the time needed to treat.

        Benefit means more events in group 1. If the event is a bad one, swap the groups.

        Returns
        -------
        NumberNeeded
            It has `estimate`, the interval as `text`, and the ends of its two parts:
            `benefit_lower`, `benefit_upper`, `harm_lower` and `harm_upper`.

        Raises
        ------
        InputError
            If the interval is not for a difference.

        References
        ----------
        Altman, Confidence intervals for the number needed to treat.

        Examples
        --------
        >>> import optci
        >>> optci.difference_ci(63, 93, 38, 92, method="newcombe").nnt()
        benefit 3.782, interval benefit 2.545 to 8.254
        """
        check_has_nnt(self.measure)
        return number_needed(self.estimate, self.lower, self.upper)

    def __repr__(self) -> str:
        label, level = "methods by size", level_text(self.alpha, self.kind)
        if isinstance(self.method, str):
            verdict = {True: "exact", False: "not exact", None: "coverage not checked"}[self.exact]
            label = f"{self.method}, {verdict}"
            if self.floor is not None:
                label += f": {mean_and_floor(self.alpha, self.floor, self.prior)}"
        numbers = self.estimate, self.lower, self.upper
        if not (isinstance(self.lower, float) and isinstance(self.upper, float)):
            return f"{level} intervals ({label})\n{self.to_frame().to_string(**_FRAME_STYLE)}"
        estimate, lower, upper = number_texts(self.measure, *numbers)  # type: ignore[arg-type]
        interval = f"{level} interval [{lower}, {upper}]"
        if self.observed is not None:
            estimate += f" (x/n = {self.observed:.4f})"
        if self.lower_count is not None:
            interval += f", or {self.lower_count:.0f} to {self.upper_count:.0f} in the population"
        return f"{estimate}, {interval} ({label})"


def check_has_nnt(measure: str) -> None:
    """Refuse a measure whose inverse is no number needed to treat."""
    differences = [name for name, quantity in QUANTITIES.items() if quantity.is_difference]
    if measure not in differences:
        raise InputError(
            f"the number needed to treat goes with measure {either(differences)}, not {measure}"
        )


def number_texts(measure: str, estimate: float, lower: float, upper: float) -> tuple[str, str, str]:
    """The estimate, and the limits rounded outward, to the digits that suit them."""
    scale = QUANTITIES[measure].scale if measure in QUANTITIES else None
    sizes = [abs(value) for value in (estimate, lower, upper) if 0 < abs(value) < math.inf]
    is_extreme = any(not 1e-22 < size < 1e22 for size in sizes)
    if scale and scale.has_units:
        return _significant_texts(estimate, lower, upper)
    if scale and scale.is_ratio:
        return (_significant_texts if is_extreme else _ratio_texts)(estimate, lower, upper)
    if max(sizes, default=0) >= 10.0**PLAIN_EXPONENTS.stop:
        return _significant_texts(estimate, lower, upper)
    return _texts(estimate, lower, upper)


def _significant_texts(estimate: float, lower: float, upper: float) -> tuple[str, str, str]:
    """Four digits, or as many as show three of the width."""
    digits = DIGITS
    if 0 < (width := upper - lower) < math.inf:
        size = max(abs(lower), abs(upper))
        needed = 3 + math.floor(math.log10(size)) - math.floor(math.log10(width))
        digits = min(max(digits, needed), MOST_DIGITS)
    return (
        "undefined" if math.isnan(estimate) else significant_text(estimate, digits),
        significant_text(lower, digits, up=False),
        significant_text(upper, digits, up=True),
    )


def _texts(estimate: float, lower: float, upper: float) -> tuple[str, str, str]:
    decimals = decimals_for(estimate, lower, upper)
    return (
        "undefined" if math.isnan(estimate) else f"{estimate:z.{decimals}f}",
        format_rounded(lower, decimals, up=False),
        format_rounded(upper, decimals, up=True),
    )


def _ratio_texts(estimate: float, lower: float, upper: float) -> tuple[str, str, str]:
    if not upper - lower >= upper / 100:  # Four digits would not show so narrow an interval.
        return _texts(estimate, lower, upper)
    return (
        "undefined" if math.isnan(estimate) else RATIO.text(float(f"{estimate:.4g}"), up=True),
        RATIO.text(lower, up=False),
        RATIO.text(upper, up=True),
    )
