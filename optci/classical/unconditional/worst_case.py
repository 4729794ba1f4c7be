"""A proven bound on the probability of a region, over a range of null values and every nuisance.

Branch and bound over boxes of (null value, position), depth first. The four corners of a box, and
a bound on the rise between them, bound the whole box. docs/certificate.md derives the rise.

A position here is the logit of `Parameter`'s, so that a tiny probability keeps its digits.
"""

import math
from typing import NamedTuple

import numpy as np

from optci.classical.unconditional.border_sums import region_probability
from optci.classical.unconditional.ordering import Ordering, Region
from optci.core.binomial import bernstein_reach
from optci.core.parts.parameter import Cells
from optci.core.running.compiled import call_at, compiled

FURTHEST = 210.0
"""Past this position, a cell's probability is below 1e-30, so a region's no longer changes."""
FIRST_POSITIONS = 64
"""Points tried before a search for the maximum, so that its first box has a value to beat."""
DEEPEST, MOST_BOXES = 400, 2_000_000

_reach = compiled(bernstein_reach)


class Domain(NamedTuple):
    """The points to search.

    Attributes
    ----------
    cells_at
        The address of the measure's compiled `NullLine.cells`.
    least
        The least value that p1, 1 - p1, p2 and 1 - p2 may each have.
    shear
        For lines that are straight in the logits: the multiple of the log of the null value that
        is added to a position. It makes a change of the null move the less precise group most.
    """

    cells_at: int
    straight_in_logits: bool
    is_ratio: bool
    last_position: float
    least: Cells
    shear: float = 0.0


class Stopping(NamedTuple):
    """When to stop.

    A box is settled if its bound is at most `level`. With no `tolerance`, the search ends at the
    first value above that. Otherwise a box is also settled if its bound is within that fraction of
    the highest value found, plus `slack`. Terms below `negligible` are left out of a sum.
    """

    level: float
    tolerance: float
    negligible: float
    slack: float = 0.0


class Found(NamedTuple):
    """A proven bound, the highest value seen, a position near it, and the boxes that it took.

    The bound is infinite if the search gave up.
    """

    bound: float
    highest: float
    position: float
    boxes: int


class _Work(NamedTuple):
    ordering: Ordering
    region: Region
    domain: Domain
    negligible: float
    scratch: np.ndarray


class _Box(NamedTuple):
    """Two null values, two positions, and the probability at each corner."""

    left: float
    right: float
    start: float
    stop: float
    left_start: float
    right_start: float
    left_stop: float
    right_stop: float


def new_stack() -> np.ndarray:
    """A row for each waiting box."""
    return np.empty((DEEPEST + 2, 8))


@compiled
def _cells(domain: Domain, null: float, position: float) -> Cells:
    if domain.shear:
        position += domain.shear * math.log(null)
    return call_at(domain.cells_at, (null, position))


@compiled
def _position_limit(ordering: Ordering, region: Region, domain: Domain, top: bool) -> float:
    """The position beyond which no point is allowed. Both p1 and p2 rise with the position."""
    least_1, least_2 = (domain.least[1], domain.least[3]) if top else domain.least[::2]
    excluded, allowed = (FURTHEST, -FURTHEST) if top else (-FURTHEST, FURTHEST)
    if least_1 == 0 and least_2 == 0:
        return excluded
    for _ in range(56):
        middle, most_1, most_2 = (excluded + allowed) / 2, 0.0, 0.0
        for null in (region.left, region.right):
            p1, q1, p2, q2 = _cells(domain, null, middle)
            if ordering.is_split:
                q1, q2 = q1 + p2, q1 + p1
            most_1, most_2 = max(most_1, q1 if top else p1), max(most_2, q2 if top else p2)
        if most_1 >= least_1 and most_2 >= least_2:
            allowed = middle
        else:
            excluded = middle
    return excluded


@compiled
def _bound_between(
    ordering: Ordering,
    domain: Domain,
    sides: tuple[Cells, Cells, Cells, Cells],
    highest: float,
    negligible: float,
) -> tuple[float, float]:
    """A bound on each line that runs between two sides, from `highest` at its ends.

    `sides` is the start and the end of one side, and then of the other. The second result is how
    loose the bound is, which stays finite and so can say where to split.
    """
    a, b, c, d = sides
    curvature = moves = 0.0
    if domain.straight_in_logits:
        for size, p, q in ((ordering.n, 0, 1), (ordering.m, 2, 3)):
            most_p, most_q = max(a[p], b[p], c[p], d[p]), max(a[q], b[q], c[q], d[q])
            change = math.log(a[p] / b[p]) - math.log(a[q] / b[q])
            curvature += size * min(most_p, most_q, most_p * most_q, 0.25) * change**2
        bound = highest * math.exp(min(curvature / 8, 100.0))
        return bound, curvature
    exponent = -math.log(negligible)
    for cell in range(3 if ordering.is_split else 4):
        size, most = ordering.n if cell < 2 else ordering.m, max(a[cell], b[cell], c[cell], d[cell])
        factor = max(a[cell] / b[cell], b[cell] / a[cell], c[cell] / d[cell], d[cell] / c[cell])
        likely = min(size, size * most + _reach(size * min(most, 0.25), exponent))
        curvature += likely * math.log(factor) ** 2
        moves += size * max(abs(a[cell] - b[cell]), abs(c[cell] - d[cell]))
    by_factor = highest * math.expm1(min(curvature / 8, 100.0))
    rise = min(by_factor, moves * moves / 16)
    return highest + rise + 4 * negligible, rise


@compiled
def _bound_over(work: _Work, box: _Box) -> tuple[float, bool]:
    """A bound on the whole box, and whether it is looser across the null values than along."""
    ordering, _, domain, negligible, _ = work
    a = _cells(domain, box.left, box.start)
    b = _cells(domain, box.left, box.stop)
    c = _cells(domain, box.right, box.start)
    d = _cells(domain, box.right, box.stop)
    bound, along = _bound_between(ordering, domain, (a, b, c, d), max(box[4:]), negligible)
    if box.left == box.right:
        return bound, False
    bound, across = _bound_between(ordering, domain, (a, c, b, d), bound, negligible)
    return bound, across > along


@compiled
def _value(work: _Work, null: float, position: float) -> float:
    cells = _cells(work.domain, null, position)
    return region_probability(work.ordering, work.region, cells, work.negligible, work.scratch)


@compiled
def _at_both(work: _Work, left: float, right: float, position: float) -> tuple[float, float]:
    first = _value(work, left, position)
    return first, _value(work, right, position) if left < right else first


@compiled
def _halves(work: _Work, box: _Box, across: bool) -> tuple[_Box, _Box]:
    left, right, start, stop, left_start, right_start, left_stop, right_stop = box
    if across:
        null = math.sqrt(left * right) if work.domain.is_ratio else (left + right) / 2
        at_start, at_stop = _value(work, null, start), _value(work, null, stop)
        return (
            _Box(left, null, start, stop, left_start, at_start, left_stop, at_stop),
            _Box(null, right, start, stop, at_start, right_start, at_stop, right_stop),
        )
    middle = (start + stop) / 2
    at_left, at_right = _at_both(work, left, right, middle)
    return (
        _Box(left, right, start, middle, left_start, right_start, at_left, at_right),
        _Box(left, right, middle, stop, at_left, at_right, left_stop, right_stop),
    )


@compiled
def _store(box: _Box, row: np.ndarray) -> None:
    for at in range(len(box)):
        row[at] = box[at]


@compiled
def _best_of_grid(work: _Work, start: float, stop: float) -> float:
    best = 0.0
    for step in range(FIRST_POSITIONS):
        position = 2 * math.log(math.tan(math.pi / 2 * (step + 0.5) / FIRST_POSITIONS))
        if start < position < stop:
            best = max(best, max(_at_both(work, work.region.left, work.region.right, position)))
    return best


@compiled
def largest_probability(
    ordering: Ordering,
    region: Region,
    domain: Domain,
    stopping: Stopping,
    guess: float,
    scratch: np.ndarray,
    stack: np.ndarray,
) -> Found:
    """The search. The position `guess` is tried first."""
    level, tolerance, negligible, slack = stopping
    work = _Work(ordering, region, domain, negligible, scratch)
    left, right = region.left, region.right
    start = _position_limit(ordering, region, domain, False)
    stop = min(_position_limit(ordering, region, domain, True), domain.last_position)
    if start > stop:
        return Found(0.0, 0.0, guess, 0)
    worst = min(max(guess, start), stop)
    found = max(_at_both(work, left, right, worst))
    if tolerance > 0:
        found = max(found, _best_of_grid(work, start, stop))
    elif found > level:
        return Found(1.0, found, worst, 0)
    first, last = _at_both(work, left, right, start), _at_both(work, left, right, stop)
    _store(_Box(left, right, start, stop, first[0], first[1], last[0], last[1]), stack[0])
    waiting, proven = 1, 0.0
    for boxes in range(MOST_BOXES):
        if waiting == 0:
            return Found(min(proven, 1.0), found, worst, boxes)
        waiting -= 1
        row = stack[waiting]
        box = _Box(row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7])
        highest = max(box[4:])
        if highest > found:
            found, worst = highest, box.start if highest == max(box[4:6]) else box.stop
        if tolerance == 0 and found > level:
            return Found(1.0, found, worst, boxes)
        bound, across = _bound_over(work, box)
        good_enough = min(bound, 1.0) <= max(found, level) * (1 + tolerance) + slack
        at_rounding = bound <= highest * (1 + 1e-14) + 16 * negligible
        if good_enough or at_rounding or waiting >= DEEPEST:
            proven = max(proven, bound)
            continue
        later, next_box = _halves(work, box, across)
        if sum(later[4:]) > sum(next_box[4:]):  # The higher half is searched first.
            later, next_box = next_box, later
        _store(later, stack[waiting])
        _store(next_box, stack[waiting + 1])
        waiting += 2
    return Found(math.inf, found, worst, MOST_BOXES)
