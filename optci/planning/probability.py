"""The probability of a set of outcomes: at one point, and at its largest over a null hypothesis."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from optci.classical.unconditional import worst_case
from optci.classical.unconditional.border_sums import new_scratch, region_probability
from optci.classical.unconditional.ordering import BLOCK, Ordering, Region
from optci.classical.unconditional.tails import EXTREME_RATIO, SLACK, SMALLEST_TERM, TOLERANCE
from optci.classical.unconditional.worst_case import FURTHEST, Domain, Stopping, new_stack
from optci.core.binomial import bernstein_reach
from optci.core.checks import SolverError
from optci.core.parts.measure import Measure
from optci.core.parts.parameter import Cells
from optci.core.running.compiled import address_of
from optci.planning.outcomes import OutcomeSet, all_totals, ends, has_two_counts

SMALLEST_CELL = 1e-40
"""The sums need positive cells. This stands for 0, and changes no digit."""
UNLIKELY = 32.0
"""exp(-32) is about 1e-14."""
BAND_SLACK = 1e-10
"""A band is a difference of sums near 1, so its error is absolute."""
TAIL_ERROR = 1e-10
"""More than the relative error of a run's probability."""


def probability(measure: Measure, outcomes: OutcomeSet, point: Sequence[float]) -> float:
    """The probability at one point, within 1e-8."""
    return probability_by_point(measure, outcomes)(point)


def probability_by_point(
    measure: Measure, outcomes: OutcomeSet
) -> Callable[[Sequence[float]], float]:
    """`probability`, for one set at many points."""
    if not outcomes:
        return lambda _: 0.0
    if not has_two_counts(measure):
        of_run, runs = measure.ordered.run_probability, _runs(outcomes)
        return lambda point: sum(of_run(*run, point[0]) for run in runs)
    ordering, region = _region(measure, outcomes)
    scratch = new_scratch(max(measure.space.sizes))

    def at(point: Sequence[float]) -> float:
        cells = positive_cells(measure, point)
        return min(region_probability(ordering, region, cells, SMALLEST_TERM, scratch), 1.0)

    return at


def positive_cells(measure: Measure, point: Sequence[float]) -> Cells:
    """A point of two counts, as the compiled sums take it."""
    p1, p2 = point
    cells = (p1, 1 - p1 - p2, p2, 0.0) if measure.two_counts.is_split else (p1, 1 - p1, p2, 1 - p2)
    a, b, c, d = (max(cell, SMALLEST_CELL) for cell in cells)
    return a, b, c, d


def likely_totals(measure: Measure, point: Sequence[float]) -> range:
    """The diagonals that hold all but 1e-13 of the probability at a point."""
    if not has_two_counts(measure):
        return all_totals(measure)
    chances = [min(sum(point), 1.0)] if measure.two_counts.is_split else point
    groups = list(zip(measure.space.sizes, chances, strict=True))
    mean = sum(size * p for size, p in groups)
    reach = bernstein_reach(sum(size * p * (1 - p) for size, p in groups), UNLIKELY)
    return all_totals(measure)[max(math.floor(mean - reach), 0) : math.ceil(mean + reach) + 1]


def largest_probability(
    measure: Measure, outcomes: OutcomeSet, ranges: Sequence[tuple[float, float]]
) -> float:
    """A proven and tight bound, over every point whose value lies in one of the closed ranges."""
    if not outcomes:
        return 0.0
    if not has_two_counts(measure):
        of_run, runs = measure.ordered.largest_of_run, _runs(outcomes)
        largest = max(sum(of_run(*run, *values) for run in runs) for values in ranges)
        return min(largest * (1 + TAIL_ERROR), 1.0)
    line, scale = measure.parameter.null_line, measure.scale
    assert line is not None
    anywhere = 0.0, 0.0, 0.0, 0.0
    domain = Domain(
        address_of(line.cells), line.straight_in_logits, scale.is_ratio, FURTHEST, anywhere
    )
    ordering, region = _region(measure, outcomes)
    work = new_scratch(max(measure.space.sizes)), new_stack()
    # The edges of the null come first: the worst case is usually there, and the rest is then quick.
    edges = {end for values in ranges for end in values if scale.lowest < end < scale.highest}
    searches = [(edge, edge) for edge in sorted(edges)]
    for left, right in ranges:
        if scale.is_ratio:
            left, right = max(left, 1 / EXTREME_RATIO), min(right, EXTREME_RATIO)
        if left < scale.null < right:  # Lines of equal position have a corner at no effect.
            searches += [(left, scale.null), (scale.null, right)]
        elif left < right:
            searches.append((left, right))
    stopping, bound = (
        Stopping(0.0, TOLERANCE, SMALLEST_TERM, BAND_SLACK if len(region.bands) else SLACK),
        0.0,
    )
    for left, right in searches:
        part = region._replace(left=float(left), right=float(right))
        found = worst_case.largest_probability(ordering, part, domain, stopping, 0.0, *work)
        stopping = stopping._replace(level=max(stopping.level, found.highest))
        bound = max(bound, found.bound)
    if math.isinf(bound):
        raise SolverError("the search for the largest type I error did not converge")
    return bound


def _region(measure: Measure, outcomes: OutcomeSet) -> tuple[Ordering, Region]:
    """The outcomes as two tails and some bands, with every border known."""
    space, (total, start, stop) = measure.two_counts, outcomes.runs()
    n, m = space.sizes[0], space.sizes[-1]
    least, past = ends(measure, total)
    upper = stop == past
    lower = (start == least) & ~upper
    band = ~(upper | lower)
    # The first band of each diagonal is in layer 1, the second in layer 2, and so on.
    layer = 1 + np.arange(band.sum()) - np.searchsorted(total[band], total[band])
    every = np.arange(space.trials + 1, dtype=np.int32)
    borders = np.empty((layer.max(initial=0) + 1, 2, len(every)), dtype=np.int32)
    borders[:, 0], borders[0, 1] = np.minimum(every, n) + 1, np.minimum(every, m) + 1
    borders[1:, 1] = np.maximum(every - n, 0)
    borders[0, 0, total[upper]] = start[upper]
    borders[0, 1, total[lower]] = (total - stop + 1)[lower]
    borders[layer, 0, total[band]] = start[band]
    borders[layer, 1, total[band]] = (total - stop + 1)[band]
    two_sided = bool((~upper).any())
    known = np.ones(len(every) // BLOCK + 1, dtype=np.int64)
    ordering = Ordering(n, m, space.is_split, 0, False, two_sided)
    return ordering, Region(0.0, 0.0, 0.0, borders[0], known, 1, borders[1:])


def _runs(outcomes: OutcomeSet) -> list[tuple[int, int]]:
    _, start, stop = outcomes.runs()
    return list(zip(start.tolist(), stop.tolist(), strict=True))
