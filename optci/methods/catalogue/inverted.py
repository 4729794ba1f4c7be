"""The methods that invert an exact unconditional test, for arrays of counts and for tables.

Their search is compiled, so it is imported only when it runs.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from optci.core.arrays import Floats
from optci.core.checks import InputError, check_positive
from optci.core.parts.measure import QUANTITIES, Measure, measure_for
from optci.core.running.progress import Progress, silent

USUAL_GAMMA, SMALLEST_GAMMA = 1e-6, 1e-15


def check_gamma(gamma: object, alpha: float, kind: str) -> float:
    """Berger and Boos's gamma: by default 1e-6, or alpha / 100 if that is less."""
    if gamma is None:
        return min(USUAL_GAMMA, alpha / 100)
    most = (alpha / 2 if kind == "central" else alpha) / 2
    if not SMALLEST_GAMMA <= (value := check_positive(gamma, "gamma")) <= most:
        raise InputError(
            f"gamma is a part of the error rate, so at alpha {alpha:g} it must be from "
            f"{SMALLEST_GAMMA:g} to {most:g}, not {value:g}"
        )
    return value


@dataclass(frozen=True)
class Inversion:
    """A `Method.function`. With `gamma`, the test is Berger and Boos's."""

    measure: str
    two_sided: bool
    gamma: float = 0.0

    def __call__(self, *arguments: Any, progress: Progress = silent) -> Floats:
        """The lower limits for arrays of counts, which the error rate follows."""
        from optci.classical.unconditional.exact_test import ExactTest
        from optci.classical.unconditional.inversion import lower_limit

        (*counts, alpha), quantity = arguments, QUANTITIES[self.measure]
        oriented = np.stack(quantity.oriented_counts(tuple(counts)))
        cases, back = np.unique(oriented, axis=1, return_inverse=True)
        sizes = np.stack(quantity.sizes_of(tuple(cases)), axis=1).tolist()
        outcomes = np.stack(quantity.outcome_of(tuple(cases)), axis=1).tolist()
        limits = np.empty(len(sizes))
        for at, estimate in enumerate(quantity.estimate_of(tuple(cases)).tolist()):
            progress("exact intervals", at / len(limits))
            measure, (x, y) = measure_for(self.measure, *sizes[at]), outcomes[at]
            test = ExactTest(measure, x, y, two_sided=self.two_sided, gamma=self.gamma)
            limits[at] = lower_limit(test, alpha, estimate)
        return limits[back.ravel()]

    def table(self, measure: Measure, alpha: float, progress: Progress) -> Floats:
        """Every lower limit, good to the digits of a table."""
        from optci.classical.unconditional.table_sweep import table_effects

        counts = measure.space.counts
        if self.gamma:  # Each outcome has a rectangle of its own, so they share no work.
            return self(*counts, alpha, progress=progress)
        limits = measure.scale.natural(table_effects(measure, alpha, self.two_sided, progress))
        if (unsettled := np.isnan(limits)).any():
            some = (count[unsettled] for count in counts)
            limits[unsettled] = self(*some, alpha, progress=progress)
        return limits
