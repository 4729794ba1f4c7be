"""The outcomes that hold nearly all the probability at a point."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.binomial import bernstein_reach
from optci.core.parts.measure import Measure
from optci.core.parts.quantity import Counts
from optci.planning.outcomes import counts_at, has_two_counts
from optci.planning.probability import positive_cells

LEFT_OUT = 1e-9
"""The most probability that is dropped from the ends of the counts, and again from within."""
OUTCOMES_PER_DEVIATION = 12.5
"""About how many values of a count are kept, for each unit of its standard deviation."""


class Likely(NamedTuple):
    """x, and y if there is one, with the probability of each outcome."""

    outcomes: tuple[Ints, ...]
    probabilities: Floats


def likely_outcomes(measure: Measure, point: Sequence[float]) -> Likely:
    """In rising order of x."""
    exponent = math.log(4 / LEFT_OUT)
    # Bernstein's bound holds for a sample without replacement too (Hoeffding, Theorem 4).
    windows = [
        _window(size, p, bernstein_reach(size * p * (1 - p), exponent))
        for size, p in _groups(measure, point)
    ]
    if has_two_counts(measure):
        weights = _weights(measure, point, *windows)
    else:
        of_run = measure.ordered.run_probability
        weights = np.array([of_run(x, x + 1, point[0]) for x in windows[0].tolist()])
    kept = np.nonzero(weights > weights.sum() * LEFT_OUT / weights.size)
    outcomes = tuple(window[at] for window, at in zip(windows, kept, strict=True))
    return Likely(outcomes, weights[kept] / weights[kept].sum())


def likely_count(measure: Measure, point: Sequence[float]) -> float:
    """About how many outcomes those are."""
    deviations = (math.sqrt(size * p * (1 - p)) for size, p in _groups(measure, point))
    return math.prod(1 + OUTCOMES_PER_DEVIATION * deviation for deviation in deviations)


def likeliest_outcome(measure: Measure, point: Sequence[float]) -> tuple[Ints, ...]:
    """Of two counts. Each lies within 2 of its mean."""
    x, y = (_window(size, p, 2) for size, p in _groups(measure, point))
    row, column = divmod(int(_weights(measure, point, x, y).argmax()), len(y))
    return x[row : row + 1], y[column : column + 1]


def counts_of(measure: Measure, outcomes: tuple[Ints, ...]) -> Counts:
    """The counts of a study with each outcome."""
    x, *y = outcomes
    return counts_at(measure, x + y[0] if y else 0 * x, x)


def _groups(measure: Measure, point: Sequence[float]) -> list[tuple[int, float]]:
    """The trials and the chance of each count. Those of pairs have the same trials."""
    sizes = measure.space.sizes
    return list(zip((sizes[0], sizes[-1]), point, strict=False))


def _window(size: int, p: float, reach: float) -> Ints:
    least, most = math.floor(size * p - reach), math.ceil(size * p + reach)
    return np.arange(max(least, 0), min(most, size) + 1)


def _weights(measure: Measure, point: Sequence[float], x: Ints, y: Ints) -> Floats:
    """Proportional to the probabilities, by [x, y]. Ratios of neighbours keep their digits."""
    p1, q1, p2, q2 = positive_cells(measure, point)
    n, m = measure.space.sizes[0], measure.space.sizes[-1]

    def running_logs(ratios: Floats) -> Floats:
        return np.concatenate([[0.0], np.cumsum(np.log(ratios))])

    if measure.two_counts.is_split:
        total = np.arange(x[0] + y[0], min(x[-1] + y[-1], n))
        by_total = np.full(len(x) + len(y), -np.inf)
        by_total[: len(total) + 1] = running_logs((n - total) / q1)
        logs = np.add.outer(running_logs(p1 / x[1:]), running_logs(p2 / y[1:]))
        logs += by_total[np.add.outer(x - x[0], y - y[0])]
    else:
        first = running_logs((n - x[:-1]) / x[1:] * (p1 / q1))
        logs = np.add.outer(first, running_logs((m - y[:-1]) / y[1:] * (p2 / q2)))
    return np.asarray(np.exp(np.maximum(logs - logs.max(), -200.0)))
