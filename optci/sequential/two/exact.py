"""Fixed-size and two-stage performance by summation (Erazo & Goldsman, sections 2 and 3.2)."""

from __future__ import annotations

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.checks import InputError, check_count, check_probability
from optci.sequential.sources import two_sided_z
from optci.sequential.two.allocation import allocate
from optci.sequential.two.procedure import ONE_SHOT, GroupCounts, Procedure

LEAST_STATE_PROBABILITY = 1e-13
MOST_TERMS = 3e9
REPORTED = "coverage", "width_achieved", "mean_half_width", "mean_observations", "mean_cost"


def exact_performance(
    procedure: Procedure, p1: float, p2: float, *, sizes: tuple[int, int] | None = None
) -> dict[str, float]:
    """Coverage, half-width, observations and cost, summed over outcomes and not simulated.

    Parameters
    ----------
    procedure
        "conservative", "two-stage" or "two-stage-cost"; or any, with `sizes`.
    p1, p2
        The true proportions.
    sizes
        Fixed sizes (n, m) of the groups. The procedure then gives only its interval.

    Returns
    -------
    dict
        The probabilities `coverage` and `width_achieved`; `mean_half_width`, `mean_observations`
        and `mean_cost`; and `neglected`, the total probability of the terms below 1e-13, which are
        left out.

    Raises
    ------
    InputError
        If the procedure has more than two stages and there are no `sizes`, a number is out of
        range, or the sum would be too large.

    References
    ----------
    Erazo & Goldsman (2021), Efficient Confidence Intervals for the Difference of Two Bernoulli
    Distributions' Success Parameters, sections 2 and 3.2.

    Examples
    --------
    >>> round(exact_performance(Procedure("conservative", 0.05), 0.3, 0.2)["mean_observations"])
    1538
    """
    p1, p2 = check_probability(p1, "p1"), check_probability(p2, "p2")
    if sizes is None and procedure.name not in ONE_SHOT:
        raise InputError(f"exact figures are for {', '.join(ONE_SHOT)}; simulate {procedure.name}")
    first = 0 if sizes or procedure.name == "conservative" else procedure.initial
    (i, chance_i), (j, chance_j) = _likely(first, p1), _likely(first, p2)
    x, y = (count.ravel() for count in np.meshgrid(i, j, indexing="ij"))
    counts = GroupCounts(x, np.full_like(x, first), y, np.full_like(x, first))
    if sizes:
        take_x, take_y = (np.array([check_count(size, "a size", least=1)]) for size in sizes)
    else:
        take_x, take_y = (
            np.maximum(take, procedure.initial - first) for take in allocate(procedure, counts)
        )
    if 50 * np.sqrt(take_x * 1.0 * take_y).sum() > MOST_TERMS:
        raise InputError("the exact sum is too large at this half-width and initial size; simulate")

    totals = np.zeros(len(REPORTED) + 1)
    for at, weight in enumerate(np.outer(chance_i, chance_j).ravel()):
        if weight >= LEAST_STATE_PROBABILITY:
            groups = (x[at], take_x[at], p1), (y[at], take_y[at], p2)
            totals += weight * _second_stage_sums(procedure, first, *groups)
    *means, mass = totals.tolist()
    return dict(zip(REPORTED, means, strict=True)) | {"neglected": max(0.0, 1 - mass)}


def _second_stage_sums(
    procedure: Procedure,
    first: int,
    group_1: tuple[int, int, float],
    group_2: tuple[int, int, float],
) -> Floats:
    """`REPORTED` after one result of the first stage, and then the probability summed over.

    A group is its successes in the `first` trials, the trials still to take, and its proportion.
    """
    (x, take_x, p1), (y, take_y, p2) = group_1, group_2
    n, m = first + take_x, first + take_y
    (more_x, chance_x), (more_y, chance_y) = _likely(take_x, p1), _likely(take_y, p2)
    centre_x, variance_x = procedure.group_terms(x + more_x, np.full_like(more_x, n))
    centre_y, variance_y = procedure.group_terms(y + more_y, np.full_like(more_y, m))
    half_width = two_sided_z(procedure.alpha) * np.sqrt(variance_x[:, None] + variance_y)
    covered = np.abs(centre_x[:, None] - centre_y - (p1 - p2)) <= half_width
    achieved = half_width <= procedure.half_width
    means = [chance_x @ values @ chance_y for values in (covered, achieved, half_width)]
    mass, cost = chance_x.sum() * chance_y.sum(), n * procedure.cost_x + m * procedure.cost_y
    return np.array([*means, mass * (n + m), mass * cost, mass])


def _likely(n: int, p: float) -> tuple[Ints, Floats]:
    from scipy.special import gammaln, xlog1py, xlogy

    reach = 9 * (n * p * (1 - p)) ** 0.5 + 30
    k = np.arange(max(0, int(n * p - reach)), min(n, int(n * p + reach)) + 1)
    chance = np.exp(
        gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1) + xlogy(k, p) + xlog1py(n - k, -p)
    )
    return k[chance > LEAST_STATE_PROBABILITY], chance[chance > LEAST_STATE_PROBABILITY]
