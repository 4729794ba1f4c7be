"""The shortest exact intervals for a model of the user's own."""

from __future__ import annotations

import math
import time

from numpy.typing import ArrayLike

from optci.api.arguments.distributions import check_family
from optci.core.checks import check_alpha, check_positive
from optci.core.results.model_table import ModelTable
from optci.solvers.own_model.solve import shortest_table


def solve_model(
    probabilities: ArrayLike,
    values: ArrayLike,
    *,
    alpha: float = 0.05,
    time_limit: float | None = None,
) -> ModelTable:
    """Compute the shortest exact intervals for any finite family of distributions.

    It minimises the mean of upper - lower over the outcomes, with a coverage of at least 1 - alpha
    at each given point: Problem 2 of Peer & Azriel, *Optimal confidence interval for the difference
    between proportions*. Nothing is promised between the points, or beyond them.

    Parameters
    ----------
    probabilities
        Indexed [point, outcome], with at most 10,000 outcomes and 2,000,000 entries. Each row must
        sum to 1 within 1e-6, and whatever it lacks counts as a miss.
    values
        The parameter at each point, in any order and at any spacing. With a nuisance parameter,
        several points have the same value. Values that differ by at most 1e-14 of the largest
        count as one.
    alpha
        The error rate.
    time_limit
        Search for up to about this many seconds; the table is exact however few they are. Without
        it, counts bound the work, and every run gives the same table. A long limit lifts those
        counts, and so may close a gap.

    Returns
    -------
    ModelTable
        The limits for each outcome, the proven gap, and the lowest coverage.

    Raises
    ------
    InputError
        If an argument is bad, or the model is too large.

    Examples
    --------
    The number of faulty items among 6, if 0, 1 or 2 are found in a sample of 2:

    >>> import optci
    >>> ways = [[15, 0, 0], [10, 5, 0], [6, 8, 1], [3, 9, 3], [1, 8, 6], [0, 5, 10], [0, 0, 15]]
    >>> table = optci.solve_model([[w / 15 for w in row] for row in ways], range(7), alpha=0.1)
    >>> table.lower.tolist(), table.upper.tolist(), table.gap
    ([0.0, 1.0, 3.0], [3.0, 5.0, 6.0], 0.0)
    """
    alpha = check_alpha(alpha)
    seconds = math.inf if time_limit is None else check_positive(time_limit, "time_limit")
    deadline = time.monotonic() + seconds
    return shortest_table(*check_family(probabilities, values, alpha), alpha, deadline)
