"""Prove or refute the coverage of a table."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from optci.core.arrays import Floats
from optci.core.parts.ordered import CountedValues
from optci.core.results.certificate import Certificate
from optci.core.results.table import IntervalTable, flat_limits, measure_of
from optci.core.running.progress import Progress, silent
from optci.coverage.counts import worst_count
from optci.coverage.mean import mean_miss
from optci.coverage.peaks import Peaks
from optci.coverage.strips import Limits, Strips
from optci.coverage.ties import as_written, proves_at_most

TOLERANCE = 1e-8
HAIRLINE = 1e-13
"""No point with printable digits lies inside a strip this narrow."""


@dataclass(frozen=True)
class Place:
    """The worst point found in a strip, whose edges are `values` as the table writes them."""

    miss: float
    effect: float
    position: float
    values: tuple[float, float]


@dataclass(frozen=True)
class _Verdict:
    status: str
    bound: float
    value: float
    witness: tuple[float, ...]
    hairline: tuple[float, float] | None


def limits_of(table: IntervalTable) -> Limits:
    """The table's limits by outcome."""
    measure = measure_of(table)
    (lower, upper), space = flat_limits(table), measure.space
    if isinstance(space, CountedValues):  # Each becomes the very value of the count that it admits.
        lower = space.count_above(np.clip(lower, -1, 2)) / space.total
        upper = space.count_below(np.clip(upper, -1, 2)) / space.total
    return Limits(measure, lower, upper, measure.scale)


def certify(table: IntervalTable, progress: Progress = silent) -> Certificate:
    """Decide whether the table keeps its level for every parameter value, or its floor and mean."""
    if table.floor is None:
        return _at_every_point(table, as_written(table.alpha), progress)
    certificate = _at_every_point(table, 1 - as_written(table.floor), progress)
    least, most = mean_miss(measure_of(table), *flat_limits(table), table.settings.get("prior"))
    # No mean is below the lowest coverage.
    mean = max(1 - as_written(most), as_written(certificate.min_coverage))
    if certificate.certified and mean < 1 - as_written(table.alpha):
        certificate = replace(certificate, status="refuted" if least > table.alpha else "undecided")
    return replace(certificate, floor=table.floor, mean_coverage=float(mean))


def _at_every_point(table: IntervalTable, alpha: Fraction, progress: Progress) -> Certificate:
    limits = limits_of(table)
    overall = deciding = _verdict(limits, alpha, progress)
    max_tail = None
    if table.kind == "central":
        tails = [_verdict(tail, alpha / 2, progress) for tail in _tails(limits)]
        max_tail = max(tail.bound for tail in tails)
        deciding = max(tails, key=lambda tail: (tail.status == "refuted", tail.bound))
        if deciding.status == "certified":
            deciding = replace(overall, status="certified", hairline=None)
            overall = replace(overall, bound=min(overall.bound, table.alpha))
    return Certificate(
        status=deciding.status,
        min_coverage=float(1 - as_written(overall.bound)),
        witness=deciding.witness,
        witness_coverage=round(1 - _miss_at(limits, deciding.witness)[0], 15),
        tolerance=max(overall.bound - overall.value, deciding.bound - deciding.value),
        max_tail=max_tail,
        hairline=deciding.hairline,
    )


def certified(table: IntervalTable, progress: Progress = silent) -> IntervalTable:
    """The table with its certificate attached, whatever the verdict."""
    return replace(table, certificate=certify(table, progress))


def violations(limits: Limits, alpha: float, start: float = -1, stop: float = 1) -> list[Place]:
    """The worst point of each strip between two effects that is not proven."""
    found = []
    for strips in limits.strips(start, stop):
        peaks = strips.peaks(lambda v: np.where(v > alpha, v + (v - alpha) / 8 + 1e-9, alpha))
        found += [_place(strips, peaks, int(at)) for at in np.flatnonzero(peaks.bound > alpha)]
    return found


def _tails(limits: Limits) -> list[Limits]:
    """Each side alone. The two sides of a symmetric table are alike."""
    below = replace(limits, upper=np.full_like(limits.upper, limits.scale.highest))
    above = replace(limits, lower=np.full_like(limits.lower, limits.scale.lowest))
    return [below] if limits.symmetric else [below, above]


def _place(strips: Strips, peaks: Peaks, at: int) -> Place:
    left, right = strips.values[at].tolist()
    found = peaks.value[at], peaks.effect[at], peaks.position[at]
    return Place(*map(float, found), (left, right))  # type: ignore[arg-type, call-arg]


def _verdict(limits: Limits, level: Fraction, progress: Progress) -> _Verdict:
    """Hairline strips are searched apart, so that one cannot hide a fault that has a witness."""
    if isinstance(space := limits.measure.space, CountedValues):
        holds, bound, miss, value = worst_count(space, limits.lower, limits.upper, level)
        return _Verdict("certified" if holds else "refuted", bound, miss, (value,), None)
    alpha = float(level)
    clearly_over = alpha + limits.measure.space.allowance
    wide, hairlines = _Search(level, clearly_over), _Search(level, clearly_over)
    for strips in limits.strips():
        progress("certificate", strips.done)
        narrow = strips.far - strips.near < HAIRLINE
        wide.add(strips.only(~narrow))
        hairlines.add(strips.only(narrow))
    bound, worst = max(wide.bound, hairlines.bound), wide.worst
    floor = max(worst.miss - 10 * TOLERANCE, clearly_over if worst.miss > clearly_over else -1)
    miss, witness = _witness(limits, worst, floor)
    gap = hairlines.worst
    if miss <= clearly_over < gap.miss and _has_room(limits, gap):
        miss, witness = _witness(limits, gap, clearly_over)
        worst = gap if miss > clearly_over else worst
    status = "certified" if bound <= alpha else "refuted" if miss > clearly_over else "undecided"
    hairline = gap.values if gap.miss > max(clearly_over, worst.miss + TOLERANCE) else None
    return _Verdict(status, bound, min(max(worst.miss, gap.miss), bound), witness, hairline)


class _Search:
    """A proven bound on the miss probability over the strips so far, and their worst point."""

    def __init__(self, level: Fraction, clearly_over: float) -> None:
        self.level, self.clearly_over = level, clearly_over
        self.bound, self.worst = 0.0, Place(-1.0, 0.0, 0.0, (0.0, 0.0))

    def add(self, strips: Strips) -> None:
        if not len(strips.values):
            return
        peaks, alpha = strips.peaks(self._enough), float(self.level)
        if peaks.value.max() > self.worst.miss:
            self.worst = _place(strips, peaks, int(peaks.value.argmax()))
        for tie in np.flatnonzero((peaks.bound > alpha) & (self.worst.miss <= self.clearly_over)):
            if proves_at_most(strips.measure, strips.missed[tie], *strips.values[tie], self.level):  # type: ignore[call-arg]
                peaks.bound[tie] = alpha
        self.bound = max(self.bound, float(peaks.bound.max()))

    def _enough(self, values: Floats) -> float:
        """Close to the worst value, and within the level unless that is clearly broken."""
        best = max(self.worst.miss, float(values.max()))
        close = best + TOLERANCE
        return close if best > self.clearly_over else min(close, float(self.level))


def _has_room(limits: Limits, place: Place) -> bool:
    """Ratios of 1e17 and 1e18 are a hairline apart on the bounded scale, but not as written."""
    return limits.scale.is_ratio and place.values[1] > 1.001 * place.values[0]


def _witness(limits: Limits, place: Place, floor: float) -> tuple[float, tuple[float, ...]]:
    """A point with few digits, strictly inside the strip, whose miss probability is over `floor`.

    If there is none, it is the worst point that was tried.
    """
    worst = -1.0, (0.5,) * len(limits.measure.space.point_names)
    for point in _points_near(limits, place):
        miss, value = _miss_at(limits, point)
        if miss > floor and place.values[0] < value < place.values[1]:
            return miss, point
        if miss > worst[0] and not math.isnan(value):
            worst = miss, point
    return worst


def _points_near(limits: Limits, place: Place) -> Iterator[tuple[float, ...]]:
    """Points beside a peak, those with the fewest digits first.

    The peak itself usually lies on a limit, where the interval still covers. It may also lie at
    the very end of a line, where a ratio is undefined and rounding can leave the triangle of pairs.
    """
    point_at = limits.measure.parameter.point
    left, right = limits.scale.bounded(np.array(place.values)).tolist()
    for decimals in range(4, 16):
        nudge = min(2 * 10.0**-decimals, (right - left) / 2)
        effect = min(max(place.effect, left + nudge), right - nudge)
        inset = 10.0 ** -(decimals // 2)
        for position in (place.position, min(max(place.position, inset), 1 - inset)):
            yield tuple(round(float(p), decimals) for p in point_at(effect, position))
    # Every ratio meets at the end of the lines, so a peak there belongs to the whole strip.
    for inset in (1e-9, 1e-11, 1e-6):
        point = point_at((left + right) / 2, min(max(place.position, inset), 1 - inset))
        for digits in range(1, 16):
            yield tuple(_with_digits(float(p), digits) for p in point)
    line, (low, high) = limits.measure.parameter.null_line, place.values
    if line is not None and _has_room(limits, place) and (low > 0 or math.isfinite(high)):
        ratio = math.sqrt((low or high / 100) * (high if math.isfinite(high) else 100 * low))
        for logit in (-21 - abs(math.log(ratio)) / 2, 0.0, 21.0):
            p1, _, p2, _ = line.cells(ratio, logit)
            yield _with_digits(p1, 6), _with_digits(p2, 6)


def _with_digits(p: float, digits: int) -> float:
    """A probability, with this many significant digits in the smaller of p and 1 - p."""
    return round(p, digits - 1 - math.floor(math.log10(max(min(p, 1 - p), 1e-300))))


def _miss_at(limits: Limits, point: tuple[float, ...]) -> tuple[float, float]:
    """The miss probability at a point as it prints, and its value; NaN if it has none."""
    measure, exact = limits.measure, [as_written(p) for p in point]
    try:
        value = (
            float(measure.parameter.value_at(*exact))
            if min(measure.space.cells(*exact)) >= 0
            else math.nan
        )
    except ZeroDivisionError:
        value = math.nan
    return float(measure.space.probability(limits.missing(value), *map(np.array, point))), value
