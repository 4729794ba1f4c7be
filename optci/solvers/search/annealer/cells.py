"""Work out the probabilities and the slack of a range of cells."""

from typing import NamedTuple

import numpy as np

from optci.core.arrays import Bools, Floats, Ints
from optci.core.running.compiled import compiled
from optci.solvers.factors import (
    Factors,
    accumulate,
    aligned,
    factors_of,
    fill_terms,
    find_runs,
    sum_runs,
)
from optci.solvers.search.annealer.moves import Cells
from optci.solvers.search.problem import Problem

LEAST_STORED = 1e-15
"""Single-precision products of smaller numbers are subnormal, and slow."""


class _Edges(NamedTuple):
    """The chances of the two factors, as [edge, position], and how many edges a cell checks."""

    first: Floats
    second: Floats
    checked: int


class _Scratch(NamedTuple):
    """Room for one edge: powers, two factors, a sum at each position, and the outcomes missed."""

    powers: Floats
    first: Floats
    second: Floats
    sums: Floats
    missed: Bools
    runs: Ints


def cells_of(
    problem: Problem,
    lower: Ints,
    start: int,
    points: tuple[Floats, Floats],
    kept: tuple[Ints, Ints],
) -> Cells:
    """The cells from `start`, whose edges have the `points` (p1, p2), as [edge, position].

    Only the rows and the columns that are `kept` are stored, and after them one of zeros. A
    one-sided monotone table misses most at the upper edge of a cell, so it checks that alone.
    """
    factors, (edges, positions) = factors_of(problem.measure), points[0].shape
    chances = _Edges(*problem.measure.two_counts.chances(*points), 2 if problem.two_sided else 1)
    width = chances.checked * positions
    first, second = (aligned((len(part) + 1, edges * positions), np.float32) for part in kept)
    first[-1] = second[-1] = 0
    slack = aligned((edges - 1, width), np.float32)
    cells = Cells(first, second, slack, start, positions, problem.twinned)
    scratch = _Scratch(
        aligned((2, max(problem.measure.space.sizes) + 1, positions)),
        aligned((len(factors.first.choose), positions)),
        aligned((len(factors.second.choose) + 1, positions)),
        aligned((positions,)),
        np.zeros(problem.measure.space.size, dtype=bool),
        np.empty((problem.measure.space.size, 3), dtype=np.int64),
    )
    sides = np.array(problem.sides(lower))[:, factors.order].copy()
    _fill(cells, chances, factors, kept, sides, problem.budget, scratch)
    return cells


@compiled
def _fill(
    cells: Cells,
    edges: _Edges,
    factors: Factors,
    kept: tuple[Ints, Ints],
    sides: Ints,
    budget: float,
    scratch: _Scratch,
) -> None:
    """Each edge serves the cell below it and, if both edges are checked, the cell above it."""
    missed, runs, sums = scratch.missed, scratch.runs, scratch.sums
    positions, count = sums.size, 0
    for edge in range(2 - edges.checked, len(edges.first)):
        fill_terms(factors.first, edges.first[edge], scratch.powers, scratch.first)
        fill_terms(factors.second, edges.second[edge], scratch.powers, scratch.second[1:])
        offset = (edge + edges.checked - 2) * positions
        _store(scratch.first, kept[0], cells.first, offset)
        _store(scratch.second[1:], kept[1], cells.second, offset)
        accumulate(scratch.second)
        for cell in range(max(edge - 1, 0), min(edge + edges.checked - 1, len(cells.slack))):
            if _mark_missed(sides, cells.start + cell, missed):
                count = find_runs(factors.starts, factors.columns, missed, runs)
            sum_runs(runs[:count], scratch.first, scratch.second, sums)
            offset = (edge - cell + edges.checked - 2) * positions
            for position in range(positions):
                cells.slack[cell, offset + position] = budget - sums[position]


@compiled
def _mark_missed(sides: Ints, cell: int, missed: Bools) -> bool:
    """Mark the outcomes that miss a cell, and tell whether they are others than were marked."""
    lower, upper, changed = sides[0], sides[1], False
    for at in range(missed.size):
        misses = (lower[at] > cell) | (upper[at] <= cell)
        changed |= misses != missed[at]
        missed[at] = misses
    return changed


@compiled
def _store(values: Floats, kept: Ints, destination: np.ndarray, offset: int) -> None:
    for at in range(kept.size):
        source, row = values[kept[at]], destination[at, offset:]
        for position in range(source.size):
            value = np.float32(source[position])
            row[position] = value if value > np.float32(LEAST_STORED) else np.float32(0)
