"""The chance at the assumed point that the score passes a value, for any sizes."""

import math

import numpy as np

from optci.classical.unconditional.border_sums import new_scratch, region_probability
from optci.classical.unconditional.ordering import BLOCK, Ordering, Region
from optci.core.arrays import Floats, Ints
from optci.core.parts.parameter import Cells
from optci.core.parts.two_counts import TwoCounts
from optci.core.running.compiled import address_of, compiled
from optci.planning.probability import positive_cells
from optci.planning.study import PlannedStudy, measure_at

FINE, ROUGH = 1e-8, 1e-3
"""The smallest terms of a sum that is to be near the truth, and of one that is only above it."""
MARGIN = 1e-6
"""More than a fine sum exceeds the truth by, and more than the error of any power."""


class ScoreSums:
    """For two counts and one null. "Less" is made "greater" by swapping x with y."""

    def __init__(self, study: PlannedStudy, largest: int) -> None:
        measure, (null,) = measure_at(study.quantity.name, 1), study.nulls
        line, alternative = measure.parameter.null_line, study.hypothesis.alternative
        assert line is not None
        self._swapped = alternative == "less"
        self._null = float(measure.scale.opposite(np.array(null))) if self._swapped else null
        self._no_effect = null == measure.scale.null
        self._cells = positive_cells(measure, study.point[::-1] if self._swapped else study.point)
        is_split, two_sided = measure.two_counts.is_split, alternative == "two-sided"
        self._ordering = Ordering(1, 1, is_split, address_of(line.fit), False, two_sided)
        borders = np.zeros((2, 2 * largest + BLOCK), dtype=np.int32)
        known = np.zeros(borders.shape[1] // BLOCK + 1, dtype=np.int64)
        self._region = Region(self._null, self._null, 0.0, borders, known, 0)
        self._scratch = new_scratch(largest)

    def beyond(self, n: Ints, m: Ints, values: Floats, negligible: float) -> Floats:
        """An upper bound for each study. For pairs, m is n."""
        found = np.empty(len(values))
        n, m = (m, n) if self._swapped else (n, m)
        settings = self._cells, negligible, self._no_effect, self._scratch
        _fill_sums(self._ordering, self._region, n, m, values, *settings, found)
        self._region = self._region._replace(serial=self._region.serial + len(values))
        return found


@compiled
def _fill_sums(
    like: Ordering,
    last: Region,
    n: Ints,
    m: Ints,
    values: Floats,
    cells: Cells,
    negligible: float,
    no_effect: bool,
    scratch: np.ndarray,
    found: Floats,
) -> None:
    for at in range(len(found)):
        ordering = Ordering(n[at], m[at], like.is_split, like.fit_at, False, like.two_sided)
        serial = last.serial + 1 + at
        region = Region(
            last.left, last.right, values[at], last.borders, last.known, serial, last.bands
        )
        if no_effect and values[at] > 0:
            _solve_likely_borders(ordering, region, cells, negligible)
        found[at] = region_probability(ordering, region, cells, negligible, scratch)


def borders_at_no_effect(space: TwoCounts, value: float) -> np.ndarray:
    """As in `Tails.borders`, for a positive value. A score that equals it may fall either way."""
    borders = np.empty((2, space.trials + 1), dtype=np.int32)
    _solve_borders(space.sizes[0], space.sizes[-1], space.is_split, value, 0, space.trials, borders)
    return borders


@compiled
def _solve_likely_borders(order: Ordering, region: Region, cells: Cells, negligible: float) -> None:
    """At no effect. The sum itself finds any others that it needs."""
    n, m, (p1, q1, p2, q2) = order.n, order.m, cells
    if order.is_split:
        trials, spread = n, math.sqrt(n * (p1 + p2) * q1)
    else:
        trials, spread = n + m, math.sqrt(n * p1 * q1) + math.sqrt(m * p2 * q2)
    mean, reach = n * p1 + m * p2, spread * math.sqrt(-2 * math.log(negligible)) + BLOCK
    first, last = int(max(mean - reach, 0)) // BLOCK, int(min(mean + reach, trials)) // BLOCK
    greatest = min((last + 1) * BLOCK - 1, trials)
    _solve_borders(n, m, order.is_split, region.level, first * BLOCK, greatest, region.borders)
    for block in range(first, last + 1):
        region.known[block] = region.serial


@compiled
def _solve_borders(
    n: int, m: int, is_split: bool, value: float, first: int, last: int, borders: np.ndarray
) -> None:
    """At no effect the score is linear in x along a diagonal, so its borders need no search."""
    share, upper, lower = n / (n + m), borders[0], borders[1]
    per_event, thinning = value**2 * share * (1 - share), 0.0 if is_split else 1 / (n + m)
    for total in range(first, last + 1):
        # The least distance keeps an outcome with no events, or only events, out of both tails.
        distance = max(math.sqrt(per_event * total * max(1 - total * thinning, 0.0)), 1e-9)
        at = np.uint64(total)
        upper[at] = min(int(total * share + distance), total, n) + 1
        lower[at] = min(int(total - total * share + distance), total, m) + 1
