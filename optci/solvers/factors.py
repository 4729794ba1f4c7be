"""The two binomial factors of every outcome's probability, for compiled loops."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optci.core.arrays import Bools, Floats, Ints
from optci.core.parts.measure import Measure
from optci.core.running.compiled import compiled

TINY = 1e-100
"""Smaller powers are raised to this, which keeps slow subnormal numbers out of products."""
CACHE_LINE = 64
"""In bytes. A vector that straddles two lines takes twice as long to load."""


class Terms(NamedTuple):
    """Binomial terms `choose * p^successes * (1 - p)^failures`."""

    choose: np.ndarray
    successes: np.ndarray
    failures: np.ndarray


class Factors(NamedTuple):
    """The terms of both factors, and the outcomes in `order` of their rows and then their columns.

    Row r has the outcomes from `starts[r]` on in that order, and the columns from `columns[r]` on.
    """

    first: Terms
    second: Terms
    order: Ints
    starts: Ints
    columns: Ints


@lru_cache(maxsize=8)
def factors_of(measure: Measure) -> Factors:
    """The factors of a measure's outcomes."""
    rows, columns = measure.two_counts.rows_and_columns
    order = np.lexsort((columns, rows))
    starts = np.searchsorted(rows[order], np.arange(measure.space.sizes[0] + 2))
    return Factors(
        _terms((measure.space.sizes[0],)),
        _terms(measure.two_counts.second_sizes),
        order,
        starts,
        columns[order][starts[:-1]],
    )


def _terms(sizes: Iterable[int]) -> Terms:
    pairs = [(count, size - count) for size in sizes for count in range(size + 1)]
    choose = np.array([float(math.comb(a + b, a)) for a, b in pairs])
    return Terms(choose, *np.array(pairs, dtype=np.uint64).T.copy())


def aligned(shape: tuple[int, ...], dtype: type = np.float64) -> np.ndarray:
    """An empty array that starts on a cache line, which NumPy does not promise."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    room = np.empty(size + CACHE_LINE, np.uint8)
    start = -room.ctypes.data % CACHE_LINE
    return room[start : start + size].view(dtype).reshape(shape)


@compiled
def fill_terms(terms: Terms, p: np.ndarray, powers: np.ndarray, values: np.ndarray) -> None:
    """Write each term at each p into `values[term, point]`. `powers` is room for the work."""
    for point in range(p.size):
        powers[0, 0, point] = powers[1, 0, point] = 1.0
    for k in range(1, int(terms.successes[-1]) + 1):
        for point in range(p.size):
            powers[0, k, point] = max(powers[0, k - 1, point] * p[point], TINY)
        for point in range(p.size):
            powers[1, k, point] = max(powers[1, k - 1, point] * (1 - p[point]), TINY)
    for term in range(terms.choose.size):
        choose, up, down = terms.choose[term], terms.successes[term], terms.failures[term]
        for point in range(p.size):
            values[term, point] = max(choose * powers[0, up, point] * powers[1, down, point], TINY)


@compiled
def accumulate(values: Floats) -> None:
    """Turn the rows after the first into running sums."""
    for position in range(values.shape[1]):
        values[0, position] = 0
    for at in range(1, len(values)):
        before, row = values[at - 1], values[at]
        for position in range(row.size):
            row[position] += before[position]


@compiled
def find_runs(starts: Ints, columns: Ints, members: Bools, runs: Ints) -> int:
    """Write a set of outcomes as runs of (row, first column, end column), and count those.

    The outcomes, `starts` and `columns` are as in `Factors`.
    """
    count = 0
    for row in range(columns.size):
        at, stop = starts[row], starts[row + 1]
        shift = columns[row] - at
        while at < stop:
            begin = at
            while at < stop and members[np.uint64(at)]:
                at += 1
            if at > begin:
                runs[count, 0], runs[count, 1], runs[count, 2] = row, begin + shift, at + shift
                count += 1
            while at < stop and not members[np.uint64(at)]:
                at += 1
    return count


@compiled
def sum_runs(runs: Ints, first: Floats, running: Floats, sums: Floats) -> None:
    """Write the probability of some runs at each point, from the second factor's running sums."""
    for point in range(sums.size):
        sums[point] = 0
    for at in range(len(runs)):
        factor, before, after = first[runs[at, 0]], running[runs[at, 1]], running[runs[at, 2]]
        for point in range(sums.size):
            sums[point] += factor[point] * (after[point] - before[point])
