"""The six criteria of Peer & Azriel, section 5.2, by deterministic integration."""

import numpy as np

from optci.core.arrays import Floats
from optci.core.parts.measure import Measure
from optci.core.results.table import IntervalTable
from optci.coverage.certify import limits_of

WIDEST_SLICE = 0.001
POSITIONS = 256
SUBSTANTIAL = 0.01


def criteria(table: IntervalTable) -> dict[str, float]:
    """The criteria as plain fractions, and the lowest coverage on the integration points.

    Coverage is smooth between two neighbouring limits, so each such strip is cut into thin slices
    and integrated by the midpoint rule. No point falls on a jump.
    """
    limits = limits_of(table)
    measure = limits.measure
    positions, widest = (np.arange(POSITIONS) + 0.5) / POSITIONS, WIDEST_SLICE
    if len(measure.space.point_names) == 1:
        positions, widest = positions[:1], WIDEST_SLICE / 50
    area, totals, lowest = 0.0, np.zeros(4), 1.0
    for strips in limits.strips():
        for missed, near, far in zip(strips.missed, strips.near, strips.far, strict=True):
            slices = int(np.ceil((far - near) / widest))
            effect = strips.sign * (
                near + (np.arange(slices)[:, None] + 0.5) * (far - near) / slices
            )
            weight = (far - near) / slices * _density(measure, effect, positions)
            miss = measure.space.probability(missed, *measure.parameter.point(effect, positions))
            short = miss - table.alpha
            values = np.stack([short > 1e-12, short > SUBSTANTIAL, np.maximum(short, 0), 1 - miss])
            totals += (values * weight).sum(axis=(1, 2))
            area, lowest = area + weight.sum(), min(lowest, 1 - miss.max())
    under, substantial, deviation, average = (totals / area).tolist()
    return {
        "average_length": table.average_length,
        "undercoverage": under,
        "substantial_undercoverage": substantial,
        "average_deviation": deviation,
        "sampled_min_coverage": float(lowest),
        "average_coverage": average,
    }


def _density(measure: Measure, effect: Floats, position: Floats) -> Floats:
    """The area in (p1, p2) of a unit of effect and position, by differences towards no effect."""
    if len(measure.space.point_names) == 1:
        return np.ones_like(effect)
    here, step = np.array(measure.parameter.point(effect, position)), 1e-7
    a, b = np.array(measure.parameter.point(effect - np.copysign(step, effect), position)) - here
    c, d = np.array(measure.parameter.point(effect, position + step)) - here
    density: Floats = np.abs(a * d - b * c) / step**2
    return density


def coverage_at(table: IntervalTable, *point: Floats) -> Floats:
    """The coverage at each point, whose coordinates are flat arrays."""
    limits = limits_of(table)
    value = limits.measure.parameter.value_at(*point)
    if point[1:]:  # A value that is worked out can be a hair off the limit that it equals.
        value = np.round(value, 12)
    coverage = np.empty(len(value))
    # The same outcomes cover all points between two neighbouring limits, or on one limit.
    edges = np.unique([limits.lower, limits.upper])
    place = np.searchsorted(edges, value) + np.searchsorted(edges, value, side="right")
    order = np.argsort(place)
    for at in np.split(order, np.flatnonzero(np.diff(place[order])) + 1):
        coverage[at] = limits.measure.space.probability(
            ~limits.missing(value[at[0]]), *(p[at] for p in point)
        )
    return coverage
