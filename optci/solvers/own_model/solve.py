"""One solve, from the start to the check of the limits that the user gets."""

import time

import numpy as np

from optci.core.arrays import Bools, Floats
from optci.core.checks import SolverError
from optci.core.results.model_table import ModelTable
from optci.solvers.own_model.bound import least_length, sizes_by_point
from optci.solvers.own_model.family import TIE, Family
from optci.solvers.own_model.start import inverted_test


def shortest_table(
    probabilities: Floats, values: Floats, alpha: float, deadline: float
) -> ModelTable:
    """The arguments have been checked. The deadline is on the monotonic clock, or infinite."""
    possible = np.asarray(probabilities.any(axis=0))
    family = Family.of(probabilities[:, possible], values, alpha)
    covers, sizes = inverted_test(family), sizes_by_point(family)
    bound = least_length(family, sizes)
    if family.length(covers) > bound and time.monotonic() < deadline:
        from optci.solvers.own_model.search import improved  # Pyomo is slow to import.

        covers, bound = improved(family, covers, sizes, deadline)
    covers = _with_spare_outcomes_placed(family, covers)

    limits = np.full((2, len(possible)), np.nan)
    limits[:, possible] = lower, upper = family.limits(covers)
    limits.flags.writeable = False
    if not (miss := family.largest_miss(lower, upper)) <= alpha:
        raise SolverError(f"the table failed its check, with a coverage of {1 - miss}")
    length, average = family.length(covers), float((upper - lower).mean())
    gap = 0.0 if bound >= length * (1 - TIE) else 1 - bound / length
    return ModelTable(
        lower=limits[0],
        upper=limits[1],
        alpha=alpha,
        average_length=average,
        lower_bound=average * (1 - gap),
        gap=gap,
        min_coverage=1 - miss,
        total=int(covers.sum()),
        points=len(values),
    )


def _with_spare_outcomes_placed(family: Family, covers: Bools) -> Bools:
    """An outcome that no value needs costs nothing anywhere, so it goes where it is likeliest."""
    covers = covers.copy()
    alone = covers.sum(axis=0) == 1
    misplaced = alone & (covers.argmax(axis=0) != family.likeliest)
    missed = family.shares.sum(axis=1, where=~covers[family.value_of_point])
    for outcome in np.flatnonzero(misplaced):
        value = covers[:, outcome].argmax()
        points = slice(family.edges[value], family.edges[value + 1])
        without = missed[points] + family.shares[points, outcome]
        if (without <= 1).all():
            missed[points] = without
            covers[value, outcome], covers[family.likeliest[outcome], outcome] = False, True
    return covers
