"""What a table gains and loses: by outcome against another table, and at one parameter point."""

import numpy as np

from optci.core.arrays import Floats
from optci.core.results.table import IntervalTable, lengths_of, measure_of
from optci.coverage.certify import limits_of


def against(table: IntervalTable, reference: IntervalTable) -> dict[str, float]:
    """The share of outcomes whose interval is longer than the reference's, and the worst ratio."""
    ours, theirs = lengths_of(table), lengths_of(reference)
    return {
        "longer_share": float((ours > theirs + 1e-12).mean()),
        "worst_ratio": round(float((ours / np.maximum(theirs, 1e-12)).max()), 12),
    }


def expected_length(table: IntervalTable, *point: Floats) -> Floats:
    """The mean length of the interval at each point."""
    return measure_of(table).space.probability(lengths_of(table), *point)


def at_point(table: IntervalTable, point: tuple[float, ...], null: float) -> dict[str, float]:
    """The expected length, and the power: the probability that the interval excludes the null."""
    limits, place = limits_of(table), np.array(point)
    power = limits.measure.space.probability(limits.missing(null), *place)
    return {
        "expected_length": float(expected_length(table, *place)),
        "power": min(float(power), 1),
        "null": null,
    }
