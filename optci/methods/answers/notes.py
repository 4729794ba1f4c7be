"""A note for the rare study at which Agresti-Min or Chan-Zhang is far wider than it need be.

Their tests can accept a value far from the data, through an outcome with almost no events whose
score is even higher. The interval then spans the gap, as it must to be exact.
"""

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
    """Say so if any of these lower limits of a ratio is far out."""
    if not (method.guards_every_nuisance and QUANTITIES[method.measure].scale.is_ratio):
        return
    for name in (PREFERRED[method.measure][-1], BERGER_BOOS):  # The quick one sifts for the other.
        other = METHODS[method.measure][name].with_settings(alpha, kind, None)
        far = other.lower_limits(counts, other.error_rate(alpha, kind)) > FAR * lower
        if not far.any():
            return
        counts, lower = tuple(count[far] for count in counts), lower[far]
    limits = "A limit" if np.size(lower) == 1 else f"Each of {np.size(lower):,} limits"
    logging.getLogger("optci").warning(
        f"{limits} of {method.name} lies far out, since its test also accepts values that the data "
        f"all but rule out. Method {BERGER_BOOS} is exact too, and does not."
    )
