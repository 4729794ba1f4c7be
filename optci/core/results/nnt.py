"""The number needed to treat, which is 1 over a difference."""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass
from typing import Any

import numpy as np

from optci.core.parts.scales import significant_text

MEANING = "Benefit means more events in group 1; if the event is a bad one, swap the groups."
DIGITS = 4


@dataclass(frozen=True, repr=False)
class NumberNeeded:
    """What `Interval.nnt` gives. The numbers are floats, arrays or columns, as the limits were.

    Its interval is the set of 1 / d for every d in the difference's, so it is exact if that is.
    When that spans 0 it has two parts, which meet at infinity.

    Attributes
    ----------
    estimate : float
        1 / difference: positive for benefit, negative for harm, and inf for neither.
    benefit_lower, benefit_upper : float
        The part in which group 1 has more events. NaN if there is none.
    harm_lower, harm_upper : float
        The part in which it has fewer, as positive numbers. NaN if there is none.
    text : str
        The interval in words, rounded outward.

    References
    ----------
    Altman, Confidence intervals for the number needed to treat.

    Examples
    --------
    >>> import optci
    >>> optci.difference_ci(20, 40, 25, 60, method="newcombe").nnt().text
    'benefit 3.684 to infinity to harm 9.002'
    """

    estimate: Any
    benefit_lower: Any
    benefit_upper: Any
    harm_lower: Any
    harm_upper: Any
    text: Any

    def __repr__(self) -> str:
        if not isinstance(self.text, str):
            return "\n".join(map(str, np.ravel(self.text)))
        return f"{estimate_text(self.estimate)}, interval {self.text}"


def number_needed(estimate: Any, lower: Any, upper: Any) -> NumberNeeded:
    """From a difference and its limits."""
    rows = map(_numbers, *(np.ravel(values).tolist() for values in (estimate, lower, upper)))
    numbers = np.array(list(rows)).reshape(-1, 5)
    texts = np.array([_text(*row[1:]) for row in numbers.tolist()], dtype=object)
    return NumberNeeded(*(_shaped(column, lower) for column in (*numbers.T, texts)))


def estimate_text(estimate: float) -> str:
    """Such as "benefit 12.00"."""
    if not math.isfinite(estimate):
        return "undefined" if math.isnan(estimate) else "infinity"
    return f"{'benefit' if estimate > 0 else 'harm'} {significant_text(abs(estimate), DIGITS)}"


def _numbers(estimate: float, lower: float, upper: float) -> tuple[float, ...]:
    benefit = harm = math.nan, math.nan
    if upper > 0 or lower == 0:
        benefit = _inverse(upper), _inverse(max(lower, 0.0))
    if lower < 0:
        harm = _inverse(-lower), _inverse(max(-upper, 0.0))
    return _inverse(estimate), *benefit, *harm


def _inverse(value: float) -> float:
    return 1 / value if value else math.inf


def _text(benefit_low: float, benefit_high: float, harm_low: float, harm_high: float) -> str:
    has_benefit, has_harm = not math.isnan(benefit_low), not math.isnan(harm_low)
    if has_benefit and has_harm:
        return f"benefit {_end(benefit_low)} to infinity to harm {_end(harm_low)}"
    if has_harm:
        return f"harm {_end(harm_low)} to {_end(harm_high, up=True)}"
    if not has_benefit:
        return "undefined"
    if math.isinf(benefit_low):
        return "infinity alone"
    return f"benefit {_end(benefit_low)} to {_end(benefit_high, up=True)}"


def _end(value: float, *, up: bool = False) -> str:
    return "infinity" if math.isinf(value) else significant_text(value, DIGITS, up=up)


def _shaped(values: np.ndarray, model: Any) -> Any:
    if not np.ndim(model):
        return values.item()
    if hasattr(model, "index"):
        return sys.modules["pandas"].Series(values, index=model.index)
    return values.reshape(np.shape(model))
