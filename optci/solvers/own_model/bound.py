"""Lower bounds on the length of any exact table, from the sizes of acceptance regions."""

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.solvers.own_model.family import TIE, Family, without_specks


def sizes_by_point(family: Family) -> Ints:
    """For each value, the most outcomes that any one of its points must accept.

    A point does best to reject its least likely outcomes, so where a value has one point, this is
    the optimum of Problem 1.
    """
    shares = np.where(family.needed[family.value_of_point], np.inf, without_specks(family.shares))
    accepted = (np.sort(shares, axis=1).cumsum(axis=1) > 1 + TIE).sum(axis=1)
    return np.maximum.reduceat(accepted, family.edges[:-1])


def least_length(family: Family, sizes: Ints) -> float:
    """In units, for a table in which at least `sizes[k]` outcomes cover value k."""
    outcomes = family.probabilities.shape[1]
    upward = _unless_ended(family.steps, sizes, outcomes)
    downward = _unless_ended(family.steps[::-1], sizes[::-1], outcomes)
    return max(upward, downward, family.length(family.needed))


def _unless_ended(steps: Floats, sizes: Ints, outcomes: int) -> float:
    """Each interval that covers a value pays for the next step, unless it ends there.

    An interval ends once, and all that cover the last value end there. At best, the others end
    just before the longest steps.
    """
    order = np.argsort(-steps)
    ends_left = outcomes - sizes[-1]
    paying = np.clip(sizes[order].cumsum() - ends_left, 0, sizes[order])
    return float((steps[order] * paying).sum())
