"""Problem 1 as a matrix, for loops that solve it thousands of times.

It is `models.region.region_model` written for the rejected outcomes; a test ties the two together.
"""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from optci.core.arrays import Bools, Floats, Ints
from optci.core.checks import SolverError
from optci.solvers.highs import programme as highs
from optci.solvers.highs.options import SMALL_MODEL_OPTIONS
from optci.solvers.run import HighsOptions

ROW_SCALE = 1000.0
"""Alpha is scaled to this, which makes HiGHS's absolute tolerances small beside it."""
ROW_DIGITS = 1e7
"""Scaled weights are rounded down to one part in this, so that their last bits steer nothing."""
WORTH_TOLERANCE = 1e-4
"""More than HiGHS's error in a total worth."""
BOUND_TOLERANCE = 1e-6
"""Where worths are not whole, a bound is raised by this share of the largest."""
SUM_ERROR = 1e-12
"""More than the rounding error of a sum of probabilities."""
LINEAR_METHODS: tuple[HighsOptions, ...] = ({}, {"simplex_strategy": 4}, {"solver": "ipm"})
"""The dual simplex, which now and then ends with no verdict; the primal; and the interior point."""


@dataclass(frozen=True)
class RejectedSet:
    """The rejected set of most worth that was found, and a proven bound on the worth of any."""

    rejected: Bools
    most: float


def largest_rejection(
    weights: Floats,
    alpha: float,
    nodes: int,
    *,
    spent: Floats | float = 0.0,
    worth: Floats | None = None,
    implied: Ints | None = None,
    start: Bools | None = None,
    beyond: float | None = None,
    large: bool = False,
) -> RejectedSet:
    """Reject as many outcomes as keep `spent + weights @ rejected` at most alpha in every row.

    With `worth`, their total worth counts in place of their number. In each pair of `implied`,
    rejecting the first outcome rejects the second. With `beyond`, only sets of more worth are
    sought, so `most` allows for any up to that. A `large` model is worth presolving. The
    solver's tolerances only loosen these rows, so they cannot make `most` too small.
    """
    worth = np.ones(weights.shape[1]) if worth is None else worth
    room = np.maximum(alpha - np.broadcast_to(spent, len(weights)), 0)
    rejected = np.zeros(weights.shape[1], dtype=bool)
    possible = np.asarray((weights <= (room + alpha * SUM_ERROR)[:, None]).all(axis=0))
    pairs = np.empty((0, 2), dtype=np.int64) if implied is None else implied
    while (lost := possible[pairs[:, 0]] & ~possible[pairs[:, 1]]).any():
        possible[pairs[lost, 0]] = False
    if not possible.any():
        return RejectedSet(rejected, max(0, beyond or 0))
    rows, bounds = _scaled(weights[:, possible], alpha, room)
    pairs = (possible.cumsum() - 1)[pairs[possible[pairs[:, 0]]]]
    order = np.zeros((len(pairs), rows.shape[1]))
    order[np.arange(len(pairs))[:, None], pairs] = 1, -1
    rows = np.vstack([rows, order])
    bounds = np.c_[bounds, np.repeat([[-np.inf], [0]], len(order), 1)]
    given = None if start is None else start[possible].astype(float)
    whole, options = (worth % 1 == 0).all(), {"presolve": "on" if large else "off"}
    if beyond is not None:  # As a row: HiGHS ignores its option objective_bound in a MILP.
        rows = np.vstack([rows, worth[possible]])
        bounds = np.c_[bounds, [beyond // 1 + 1 if whole else beyond, np.inf]]
    found = _solve_binary(-worth[possible], rows, bounds, nodes, given, options)
    if found.bound == math.inf and beyond is None:
        raise SolverError("HiGHS called Problem 1 infeasible, though rejecting nothing solves it")
    if found.point is not None:
        rejected[possible] = found.point > 0.5
    most = max(min(-found.bound, worth[possible].sum()), beyond or 0)
    most = math.floor(most + WORTH_TOLERANCE) if whole else most + BOUND_TOLERANCE * worth.max()
    return RejectedSet(rejected, max(most, float(worth @ rejected)))


def preferred_rejection(
    weights: Floats, alpha: float, rejected: Bools, merit: Floats, nodes: int
) -> Bools:
    """Of the sets as large as `rejected` that keep the rows, the one of most total merit found."""
    possible = (weights.max(axis=0) <= alpha) | rejected
    if rejected.sum() in (0, possible.sum()):
        return rejected
    rows, room = _scaled(weights[:, possible], alpha, np.full(len(weights), alpha))
    rows = np.vstack([rows, np.ones(possible.sum())])
    room = np.c_[room, np.full(2, rejected.sum())]
    point = _solve_binary(
        -merit[possible], rows, room, nodes, rejected[possible].astype(float)
    ).point
    if point is None:
        return rejected
    found = np.zeros_like(rejected)
    found[possible] = point > 0.5
    holds = found.sum() == rejected.sum() and (weights @ found).max() <= alpha + SUM_ERROR
    return found if holds else rejected


def row_prices(weights: Floats, alpha: float, spent: Floats, worth: Floats) -> Floats:
    """The multipliers of the rows in the linear relaxation, per unit of probability."""
    rows = _scaled(weights, alpha, np.maximum(alpha - spent, 0))
    programme = highs.Programme.of_unit_columns(-worth, *rows, integer=False)
    for method in LINEAR_METHODS:
        with suppress(SolverError):
            if (prices := highs.solve(programme, {"presolve": "off", **method}).prices) is not None:
                return np.abs(prices) * (ROW_SCALE / alpha)
    raise SolverError("HiGHS failed on the relaxation of Problem 1, by each of its methods")


def _solve_binary(
    cost: Floats,
    rows: Floats,
    room: Floats,
    nodes: int,
    start: Floats | None,
    options: HighsOptions | None = None,
) -> highs.Solution:
    programme = highs.Programme.of_unit_columns(cost, rows, room, integer=True)
    return highs.solve(
        programme,
        {**SMALL_MODEL_OPTIONS, "mip_max_nodes": nodes, **(options or {})},
        start,
    )


def _scaled(weights: Floats, alpha: float, room: Floats) -> tuple[Floats, Floats]:
    """The rows, rounded so that they only loosen, and their bounds."""
    rows = np.floor(weights * (ROW_SCALE / alpha) * ROW_DIGITS) / ROW_DIGITS
    return rows, np.stack([np.full(len(rows), -np.inf), room / alpha * ROW_SCALE])
