"""Prepare the rows of the step model: what each check needs, and what each binary gives it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.models.step_table import CoverageCheck, Levels, StepTable

MOST_ENUMERATED = 10

Binary: TypeAlias = tuple[int, int]
"""A variable, and the number of one of its levels."""


@dataclass(frozen=True)
class Shortfall:
    """One check, seen from the free variables.

    With every binary at 0, the miss probability is too high at some points. `shares[point, binary]`
    is the share of that excess which the binary removes, by making `outcomes[binary]` outcomes
    cover. `lacking` more outcomes must cover to reach the optimum of Problem 1.
    """

    binaries: list[Binary]
    shares: Floats
    outcomes: list[int]
    lacking: int


def shortfalls_of(
    table: StepTable, levels: Levels, checks: list[CoverageCheck], alpha: float
) -> list[Shortfall]:
    """What each check asks of the free variables."""
    entries = {v: np.argwhere(table.variable == v).tolist() for v in levels}
    worst = table.with_values({v: int(values[-1]) for v, values in levels.items()})
    outcome = table.outcome

    def rescued_by_binary(check: CoverageCheck) -> dict[Binary, list[int]]:
        """The outcomes that pass the check once a binary is 1, and fail it otherwise."""
        rescued: dict[Binary, list[int]] = {}
        for v, values in levels.items():
            for layer, at in entries[v]:
                if values[0] <= check.threshold[layer] < values[-1]:
                    k = int(np.searchsorted(values, check.threshold[layer], side="right")) - 1
                    rescued.setdefault((v, k), []).append(int(outcome[layer, at]))
        return rescued

    return [_need(worst, check, rescued_by_binary(check), alpha) for check in checks]


def _need(
    worst: StepTable, check: CoverageCheck, rescued: dict[Binary, list[int]], alpha: float
) -> Shortfall:
    sizes = [len(outcomes) for outcomes in rescued.values()]
    if not rescued:
        return Shortfall([], np.empty((0, 0)), sizes, 0)
    measure, missed = worst.measure, worst.missed(check)
    rescuable = [outcome for outcomes in rescued.values() for outcome in outcomes]
    miss, each = measure.two_counts.probability_and_parts(missed, rescuable, check.p1, check.p2)
    excess = miss - alpha
    over = excess > 0
    gains = np.add.reduceat(each[over], np.cumsum([0, *sizes[:-1]]), axis=1)
    # Fixed decimals keep the last bits of a matrix product from steering the solver.
    shares = np.round(np.minimum(gains / excess[over, None], 1), 10)
    return Shortfall(list(rescued), shares, sizes, check.fewest - int((~missed).sum()))


def coverage_rows(needs: list[Shortfall]) -> Iterator[dict[Binary, float]]:
    """The shares of each row that no other row implies."""
    for need in needs:
        if not need.binaries:
            continue
        for row in _essential(need.shares).tolist():
            if any(row):
                yield {z: share for z, share in zip(need.binaries, row, strict=True) if share}


def _essential(rows: Floats) -> Floats:
    """Few of the rows `row @ z >= 1` that rule out the same binary z as all of them do."""
    count = rows.shape[1]
    if count > MOST_ENUMERATED:
        rows = np.unique(rows, axis=0)
        implied = np.array([(rows <= row).all(axis=1).sum() > 1 for row in rows], dtype=bool)
        return np.compress(~implied, rows, axis=0)
    ruled_out, kept = rows @ every_choice(count) < 1 - 1e-11, []
    while ruled_out.any():
        kept.append(int(ruled_out.sum(axis=1).argmax()))
        ruled_out = ruled_out[:, ~ruled_out[kept[-1]]]
    return rows[kept]


def every_choice(count: int) -> Ints:
    """Every setting of some binaries, as [binary, setting]. Bit b of a setting is binary b."""
    return (np.arange(2**count) >> np.arange(count)[:, None]) & 1


def monotone_pairs(table: StepTable, levels: Levels) -> list[tuple[int, int]]:
    """The pairs of free variables in which the first must not be above the second."""
    pairs, measures = set(), (table.measure, table.measure.reflected)
    for variable, free, measure in zip(
        table.variable, table.is_free(levels), measures, strict=True
    ):
        for at in np.flatnonzero(free).tolist():
            higher = (
                int(variable[above]) for above in measure.space.neighbours[1][at] if above >= 0
            )
            pairs |= {(int(variable[at]), high) for high in higher if high in levels}
    return sorted(pairs)
