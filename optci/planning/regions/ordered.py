"""A one-sided test by the tail of ordered outcomes."""

from collections.abc import Iterator

import numpy as np

from optci.core.search import first_true
from optci.planning.regions.side import ROUNDING, Bracket, Side


def brackets(side: Side) -> Iterator[Bracket]:
    """One bracket, which leaves no doubt: the p-value is monotone in the outcome."""
    space, null, level = side.measure.ordered, side.null, side.level * (1 + ROUNDING)
    upper, lower, guess = space.size, 0, round(space.size * null)
    if side.alternative == "greater":
        upper = first_true(lambda at: space.at_least(at, null) <= level, 0, space.size, guess)
    else:
        lower = first_true(lambda at: space.at_most(at, null) > level, 0, space.size, guess)
    region = side.tails(np.array([upper]), np.array([lower]))
    yield Bracket(region, region)
