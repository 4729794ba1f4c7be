"""An exact table from an inverted test, with no solver."""

import numpy as np

from optci.core.arrays import Bools, Floats
from optci.solvers.own_model.family import TIE, Family, filled


def inverted_test(family: Family) -> Bools:
    """The shorter table of two tests: by probability, as Sterne's, and by the likelihood ratio.

    Both take an outcome's largest probability over the nuisance parameter.
    """
    statistics = family.peaks, family.peaks / family.peaks.max(axis=0)
    return min((_inverted(family, statistic) for statistic in statistics), key=family.length)


def _inverted(family: Family, statistic: Floats) -> Bools:
    """Each value rejects outcomes from the smallest statistic up, while all its points allow."""
    order = np.argsort(statistic, axis=1, kind="stable")
    missed = np.take_along_axis(family.shares, order[family.value_of_point], axis=1).cumsum(axis=1)
    # The margin allows for summing in another order, and still lets a tie through.
    accepted = np.maximum.reduceat(missed, family.edges[:-1]) > 1 - TIE / 2
    covers = np.empty_like(accepted)
    np.put_along_axis(covers, order, accepted, axis=1)
    unneeded = np.flatnonzero(~covers.any(axis=0))
    covers[family.likeliest[unneeded], unneeded] = True
    return filled(covers)
