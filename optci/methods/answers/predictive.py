"""Predictive values at a known prevalence, from the likelihood ratios.

By Bayes's rule, a predictive value is a monotone function of one likelihood ratio. So the image of
the ratio's interval covers just when that interval does.
"""

import math
from dataclasses import replace
from fractions import Fraction

from optci.core.results.interval import Interval
from optci.core.results.table import OTHER_SIDE


def predictive_value(
    ratio: Interval[float], prevalence: float, *, positive: bool
) -> Interval[float]:
    """The negative value falls as its ratio rises, so its limits and its side change places."""
    ends = [_probability(end, prevalence, positive) for end in (ratio.lower, ratio.upper)]
    estimate = math.nan
    if not math.isnan(ratio.estimate):
        estimate = float(_probability(ratio.estimate, prevalence, positive))
    return replace(
        ratio,
        estimate=estimate,
        lower=_rounded(min(ends), towards=0.0),
        upper=_rounded(max(ends), towards=1.0),
        kind=ratio.kind if positive else OTHER_SIDE.get(ratio.kind, ratio.kind),
        measure="proportion",
    )


def _probability(ratio: float, prevalence: float, positive: bool) -> Fraction:
    """That a result is true, with no rounding, at the prevalence as it is written."""
    if math.isinf(ratio):
        return Fraction(positive)
    before = Fraction(repr(prevalence))
    odds = Fraction(ratio) * before / (1 - before)
    return (odds if positive else 1) / (1 + odds)


def _rounded(limit: Fraction, *, towards: float) -> float:
    """Two floats outward: one for this rounding, and one since a table's limit is a decimal."""
    if limit in (0, 1):
        return float(limit)
    return math.nextafter(math.nextafter(float(limit), towards), towards)
