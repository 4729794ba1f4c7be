"""Notes on limits that are right, but may mislead."""

import logging

import numpy as np

from optci.core.arrays import Floats
from optci.core.parts.measure import QUANTITIES
from optci.core.parts.quantity import Counts
from optci.methods.catalogue.method import Method
from optci.methods.catalogue.registry import BERGER_BOOS, METHODS, PREFERRED

FAR = 5.0
"""A ratio's limit is far out if the approximate limit, and Berger and Boos's, are this many times
as large."""


def note_far_limits(method: Method, counts: Counts, lower: Floats, alpha: float, kind: str) -> None:
    """Say so if any of these lower limits of a ratio is far out.

    The tests of Agresti-Min and Chan-Zhang can accept a value far from the data, through an outcome
    with almost no events whose score is even higher. The interval must then span the gap.
    """
    if not (method.guards_every_nuisance and QUANTITIES[method.measure].scale.is_ratio):
        return
    for name in (PREFERRED[method.measure][-1], BERGER_BOOS):  # The quick one sifts for the other.
        other = METHODS[method.measure][name].with_settings(alpha, kind, None)
        far = other.lower_limits(counts, other.error_rate(alpha, kind)) > FAR * lower
        if not far.any():
            return
        counts, lower = tuple(count[far] for count in counts), lower[far]
    logging.getLogger("optci").warning(
        f"{_each(np.size(lower))} of {method.name} lies far out, since its test also accepts "
        f"values that the data all but rule out. Method {BERGER_BOOS} is exact too, and does not."
    )


def note_weak_limits(
    method: Method, estimate: Floats, lower: Floats, upper: Floats, alpha: float, kind: str
) -> None:
    """Say so if a formula has no variance to go by, or if four decimals have lost a limit."""
    scale, log = QUANTITIES[method.measure].scale, logging.getLogger("optci")
    can_fall = (kind != "less") & (estimate > scale.lowest)
    can_rise = (kind != "greater") & (estimate < scale.highest)
    if method.vectorised and not method.exact and method.error_rate(alpha, kind) < 0.5:
        stuck = (can_fall & (lower >= estimate)) | (can_rise & (upper <= estimate))
        if count := int(stuck.sum()):
            log.warning(
                f"{_each(count)} of {method.name} is the estimate itself, since its variance is 0 "
                "at these counts. That is no sign of precision: use the default method."
            )
    if method.stored and not QUANTITIES[method.measure].is_comparison:
        lost = (can_fall & (lower == scale.lowest)) | (can_rise & (upper == scale.highest))
        if count := int(lost.sum()):
            log.warning(
                f"{_each(count)} of {method.name} is 0 or 1 only because it is rounded outward to "
                f"four decimals. Method blaker is exact{' too' if method.exact else ''}, and "
                "keeps its digits."
            )


def _each(count: int) -> str:
    return "A limit" if count == 1 else f"Each of {count:,} limits"
