"""Proven bounds on the largest probability of a set of outcomes over a strip of effects.

Branch and bound over boxes of (effect, position). The four corners of a box, and the measure's
bound on the rise between them, bound the whole box.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from optci.core.arrays import Bools, Floats, Ints
from optci.core.parts.measure import Measure
from optci.core.parts.sample_space import Point

MOST_BOXES = 500_000


class Regions(Protocol):
    """One set of outcomes for each strip."""

    @property
    def measure(self) -> Measure:
        """The problem that the outcomes belong to."""

    @property
    def twinned(self) -> bool:
        """Whether every set holds the twins of its outcomes, so that half the positions do."""

    @property
    def allowance(self) -> float:
        """A bound on the error of `probabilities`."""

    def probabilities(self, strip: Ints, point: Point) -> Floats:
        """The probability of the set of each strip, which come sorted, at its point."""


class ListedRegions:
    """Sets of outcomes given in full, indexed [strip, outcome]."""

    def __init__(self, measure: Measure, members: Bools) -> None:
        self.measure, self.allowance = measure, measure.space.allowance
        twin = measure.parameter.twin
        self.twinned = twin is not None and np.array_equal(members, members[:, twin])
        self._sums = measure.space.region_sums(members)

    def probabilities(self, strip: Ints, point: Point) -> Floats:
        return self._sums(strip, point)


@dataclass(frozen=True)
class Peaks:
    """For each strip: a proven upper bound, and the highest value found with its place."""

    bound: Floats
    value: Floats
    effect: Floats
    position: Floats


class _Boxes(NamedTuple):
    """`spans` is indexed [box, axis, end], and `corners` [box, end of effect, end of position]."""

    strip: Ints
    spans: Floats
    corners: Floats


_Evaluate = Callable[[Ints, Floats, Floats], Floats]


def find_peaks(
    regions: Regions,
    left: Floats,
    right: Floats,
    enough: Callable[[Floats], Floats | float],
    density: float = 4,
) -> Peaks:
    """Bound the probability of each set over its closed strip, with 0 <= left <= right <= 1.

    `enough` maps the values found so far to the bounds that would satisfy the caller; the search
    refines until it has them or rounding stops it. It starts from `density` positions for each
    root of the number of trials.
    """
    measure, allowance, count = regions.measure, regions.allowance, len(left)
    peaks = Peaks(np.zeros(count), np.full(count, -1.0), left.copy(), np.zeros(count))

    def evaluate(strip: Ints, effect: Floats, position: Floats) -> Floats:
        values = regions.probabilities(strip, measure.parameter.point(effect, position))
        np.maximum.at(peaks.value, strip, values)
        best = values == peaks.value[strip]
        peaks.effect[strip[best]], peaks.position[strip[best]] = effect[best], position[best]
        return values

    half = regions.twinned
    knots = measure.parameter.positions(
        3 + int(measure.space.trials**0.5 * density / (1 + half)), half=half
    )
    if half:
        knots[-1] = 0.5
    boxes = _first_boxes(left, right, knots, evaluate)
    while True:
        highest = boxes.corners.max(axis=(1, 2)) + allowance
        rise = measure.parameter.rise(boxes.spans[:, 0].T, boxes.spans[:, 1].T, highest)
        total = rise.sum(axis=1)
        bound = np.minimum(highest + total, 1.0)
        wanted = np.broadcast_to(enough(peaks.value), count)[boxes.strip]
        unsettled = (bound > wanted) & (total > allowance) & (len(bound) < MOST_BOXES)
        np.maximum.at(peaks.bound, boxes.strip[~unsettled], bound[~unsettled])
        if not unsettled.any():
            return peaks
        boxes = _halved(_Boxes(*(part[unsettled] for part in boxes)), rise[unsettled], evaluate)


def _first_boxes(left: Floats, right: Floats, knots: Floats, evaluate: _Evaluate) -> _Boxes:
    """One box between each two knots, as wide as its strip."""
    strips, shape = np.arange(len(left)), (len(left), len(knots), 2)
    effect, position = np.empty(shape), np.empty(shape)
    effect[..., 0], effect[..., 1], position[:] = left[:, None], right[:, None], knots[:, None]
    values = evaluate(strips.repeat(2 * len(knots)), effect.ravel(), position.ravel())
    values = values.reshape(shape)
    spans, corners = np.empty((2, len(left), len(knots) - 1, 2, 2))
    spans[:, :, 0], spans[:, :, 1, 0], spans[:, :, 1, 1] = effect[:, 1:], knots[:-1], knots[1:]
    corners[..., 0], corners[..., 1] = values[:, :-1], values[:, 1:]
    return _Boxes(strips.repeat(len(knots) - 1), spans.reshape(-1, 2, 2), corners.reshape(-1, 2, 2))


def _halved(boxes: _Boxes, rise: Floats, evaluate: _Evaluate) -> _Boxes:
    """Split each box across the direction in which its bound is looser."""
    axis, box = rise.argmax(axis=1), np.arange(len(rise))
    middle = boxes.spans[box, axis].sum(axis=1) / 2
    cut = boxes.spans.copy()
    cut[box, axis] = middle[:, None]
    strip = boxes.strip.repeat(2)
    values = evaluate(strip, cut[:, 0].ravel(), cut[:, 1].ravel()).reshape(-1, 2)
    spans, corners = boxes.spans[:, None].repeat(2, 1), boxes.corners[:, None].repeat(2, 1)
    on_effect = axis == 0
    for child, end in ((0, 1), (1, 0)):
        spans[box, child, axis, end] = middle
        corners[on_effect, child, end, :] = values[on_effect]
        corners[~on_effect, child, :, end] = values[~on_effect]
    return _Boxes(strip, spans.reshape(-1, 2, 2), corners.reshape(-1, 2, 2))
