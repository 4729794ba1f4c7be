"""The compiled inner loop of the lower bound: weak duality in each of many cells."""

from typing import NamedTuple

import numpy as np

from optci.core.arrays import Floats
from optci.core.running.compiled import compiled
from optci.solvers.factors import Factors, Terms, fill_terms

SHRINK = 1 - 1e-10
"""Probabilities are lowered by more than their rounding error."""
LEAST_CHARGED = 1e-13
"""A row of outcomes that is less likely than this is not charged."""


class RejectionRules(NamedTuple):
    """For each outcome: its worth, and where it may and where it must be rejected.

    It may be rejected in a cell that starts below `open_below`. It must be rejected in one that
    lies outside the range from `inside_from` to `inside_to`.
    """

    worth: Floats
    open_below: Floats
    inside_from: Floats
    inside_to: Floats


class Scratch(NamedTuple):
    """Room for powers; the factors at two edges, as [edge, position, term]; and sums by outcome."""

    powers: Floats
    terms: Floats
    first: Floats
    second: Floats
    cost: Floats
    peak: Floats

    @classmethod
    def of(cls, factors: Factors, positions: int) -> "Scratch":
        """Room for the factors at some positions."""
        rows, columns, size = (
            len(factors.first.choose),
            len(factors.second.choose),
            len(factors.order),
        )
        most = max(rows, columns)
        shapes = (
            (2, most, positions),
            (most, positions),
            (2, positions, rows),
            (2, positions, columns),
        )
        return cls(*(np.empty(shape) for shape in (*shapes, (size,), (size,))))


@compiled
def bound_cells(
    chances: tuple[Floats, Floats],
    edges: Floats,
    prices: Floats,
    alpha: float,
    factors: Factors,
    rules: RejectionRules,
    scratch: Scratch,
    most: Floats,
) -> None:
    """Write the most worth that each cell can reject. The rules are in the factors' order.

    The chances of the two factors are indexed [edge, position].
    """
    cost, peak = scratch.cost, scratch.peak
    for edge in range(edges.size):
        _fill_by_position(factors.first, chances[0][edge], scratch, scratch.first[edge % 2])
        _fill_by_position(factors.second, chances[1][edge], scratch, scratch.second[edge % 2])
        if edge == 0:
            continue
        for at in range(cost.size):
            cost[at] = peak[at] = 0
        for position in range(prices.size):
            _charge(scratch, position, prices[position], factors)
        left, right, priced, all_possible = edges[edge - 1], edges[edge], alpha * prices.sum(), 0.0
        for at in range(cost.size):
            worth = rules.worth[at]
            if right <= rules.inside_from[at] or left >= rules.inside_to[at]:
                priced, all_possible = priced + worth - cost[at], all_possible + worth
            elif peak[at] <= alpha and left < rules.open_below[at]:
                priced, all_possible = priced + max(worth - cost[at], 0), all_possible + worth
        most[edge - 1] = min(priced, all_possible)


@compiled
def _fill_by_position(terms: Terms, p: Floats, scratch: Scratch, values: Floats) -> None:
    fill_terms(terms, p, scratch.powers, scratch.terms)
    for position in range(p.size):
        for term in range(terms.choose.size):
            values[position, term] = scratch.terms[term, position]


@compiled
def _charge(scratch: Scratch, position: int, price: float, factors: Factors) -> None:
    """Charge each outcome for its least probability across the cell, which is at an edge."""
    first, second, cost, peak = scratch.first, scratch.second, scratch.cost, scratch.peak
    for row in range(factors.columns.size):
        start, column = np.uint64(factors.starts[row]), np.uint64(factors.columns[row])
        f0, f1 = first[0, position, row] * SHRINK, first[1, position, row] * SHRINK
        if max(f0, f1) < LEAST_CHARGED:  # Charging less only loosens the bound.
            continue
        for at in range(np.uint64(factors.starts[row + 1]) - start):
            least = min(
                f0 * second[0, position, column + at], f1 * second[1, position, column + at]
            )
            cost[start + at] += price * least
            peak[start + at] = max(peak[start + at], least)


def ordered(rules: RejectionRules, factors: Factors) -> RejectionRules:
    """The rules in the factors' order."""
    return RejectionRules(
        *(np.ascontiguousarray(part[factors.order], dtype=float) for part in rules)
    )
