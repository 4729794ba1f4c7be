"""The posterior distribution of the effect, for every outcome and at every knot of a grid."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.parts.measure import Measure
from optci.coverage.mean import posteriors

STORED_NUMBERS, FEWEST_STEPS, MOST_STEPS = 5_000_000, 500, 2500
"""A table of the distributions has about so many numbers on each side of no effect."""
PRICED_NUMBERS = 1_000_000
"""About how many of them are sorted to find a price."""


def chances_below(
    measure: Measure, prior: Sequence[float], steps: int
) -> Iterator[tuple[Floats, Floats]]:
    """The least and the most that the chance of an effect below each knot can be, but for rounding.

    Both are indexed [outcome, knot], for a few outcomes at a time. Knots are 1/steps apart.
    """
    sizes = measure.space.sizes
    if len(sizes) == 1:
        below = posteriors(sizes[0], prior[0], prior[1], 2 * steps).below
        yield below, below
        return
    first = posteriors(sizes[0], prior[0], prior[1], steps).mass
    second = np.fft.rfft(posteriors(sizes[1], prior[2], prior[3], steps).mass[:, ::-1], 2 * steps)
    for row in np.fft.rfft(first, 2 * steps):
        # The chance that the cell of p1 is at most so many cells above that of p2.
        running = np.zeros((len(second), 2 * steps + 2))
        np.cumsum(np.fft.irfft(row * second), axis=1, out=running[:, 2:])
        yield running[:, :-1], running[:, 1:]


class MissCurves:
    """What each outcome's lower limit adds to the mean miss, closely enough to steer a search."""

    def __init__(self, measure: Measure, prior: Sequence[float]) -> None:
        self._weights = measure.space.prior_probabilities(prior)
        self._steps = min(max(STORED_NUMBERS // measure.space.size, FEWEST_STEPS), MOST_STEPS)
        # Fixed digits keep the last bits of a transform from steering the search.
        parts = chances_below(measure, prior, self._steps)
        self._below = np.concatenate(
            [((least + most) / 2).round(10).astype(np.float32) for least, most in parts]
        )

    def at(self, outcomes: Ints, effects: Floats) -> Floats:
        """For outcomes and their limits, which broadcast. It interpolates by Bessel's parabola."""
        place, last = (effects + 1) * self._steps, 2 * self._steps
        knot = np.clip(place.astype(np.int64), 0, last - 1)
        before, left, right, after = (
            self._below[outcomes, np.clip(knot + shift, 0, last)].astype(float)
            for shift in (-1, 0, 1, 2)
        )
        part, bend = place - knot, (before - left - right + after) / 4
        below = np.clip(left + part * (right - left) - part * (1 - part) * bend, left, right)
        return np.asarray(self._weights[outcomes] * below)

    def free_price(self, alpha: float) -> float:
        """The price of the mean miss, in length, at which it is alpha if there is no floor.

        Each interval then holds the effects whose posterior density is above 1 over the price.
        """
        densities, misses = self._by_density
        return float(1 / densities[min(int(misses.searchsorted(alpha)), len(misses) - 1)])

    @cached_property
    def _by_density(self) -> tuple[Floats, Floats]:
        """The densities of all outcomes' cells in rising order, and the mean miss up to each."""
        stride = 1 + self._below.size // PRICED_NUMBERS
        knots = np.union1d(np.arange(0, 2 * self._steps, stride), [2 * self._steps])
        masses = np.diff(self._below[:, knots].astype(float))
        densities = (masses * self._steps / np.diff(knots)).ravel()
        order = np.argsort(densities, kind="stable")
        return densities[order], (masses * self._weights[:, None]).ravel()[order].cumsum()
