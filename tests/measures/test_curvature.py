"""Each measure's `rise`, one direction at a time, for the regions that rise most."""

from itertools import product

import numpy as np
import pytest
from scipy.stats import binom

from optci.core.parts.measure import FINITE, QUANTITIES, measure_for
from optci.measures.curvature import likely_counts


def chances_along(measure, effects, positions):
    """Indexed [point, outcome]."""
    point = np.broadcast_arrays(*measure.parameter.point(effects, positions))
    if len(point) == 1:
        return binom.pmf(measure.space.outcomes[0], measure.space.trials, point[0][:, None])
    return measure.space.probabilities(*point)


def sharpest(chances):
    """The ends and the peak of each outcome, and of the set that bulges most in the middle."""
    bulging = chances[len(chances) // 2] > (chances[0] + chances[-1]) / 2
    regions = np.c_[chances, chances @ bulging]
    return regions[[0, -1]].max(axis=0), regions.max(axis=0)


def boxes(random, count):
    """Some that touch an edge of the parameter space, where a cell is empty; and random ones."""
    yield from product([(0, 0.3), (0.6, 1)], [(0, 0.2), (0.95, 1)])
    for _ in range(count):
        starts = random.random(2) ** random.choice([0.3, 1, 4], 2)
        stops = starts + (1 - starts) * random.choice([1, 0.9, 0.4, 0.1, 0.02], 2)
        yield zip(starts, stops, strict=True)


def rises(measure, effects, positions, highest):
    ends = (np.repeat(np.array(pair)[:, None], len(highest), 1) for pair in (effects, positions))
    return measure.parameter.rise(*ends, highest)


@pytest.mark.parametrize("sizes", [(1, 1), (1, 12), (12, 1), (8, 8), (3, 230), (230, 3)], ids=str)
@pytest.mark.parametrize("name", FINITE)
def test_no_line_of_a_box_rises_more_than_its_share(name, sizes):
    sizes = sizes[: len(QUANTITIES[name].size_names)]
    measure, random = measure_for(name, *sizes), np.random.default_rng(sum(sizes))
    for effects, positions in boxes(random, 60 if measure.space.size < 2000 else 8):
        across, along = np.linspace(*effects, 9), np.linspace(*positions, 9)
        for at in (0, 4, 8):
            for axis, line in enumerate([(across, along[at]), (across[at], along)]):
                if axis == 1 and at == 4 and name == "odds-ratio":
                    continue  # Its bound goes along the two sides first.
                ends, peaks = sharpest(chances_along(measure, *line))
                ends += measure.space.allowance
                assert (peaks <= ends + rises(measure, effects, positions, ends)[:, axis]).all()


def test_an_odds_ratios_lines_rise_from_the_bound_on_its_sides():
    measure, effects, positions = measure_for("odds-ratio", 60, 60), (0, 0.1), (0.42, 0.58)
    ends, peaks = sharpest(chances_along(measure, np.linspace(*effects, 9), 0.5))
    corners = ends / (1 + rises(measure, effects, positions, np.array([1e-9]))[0, 1] / 1e-9)
    rise = rises(measure, effects, positions, corners)
    assert (ends <= (corners + rise[:, 1]) * (1 + 1e-9))[:-1].all()
    assert (peaks <= (corners + rise.sum(axis=1)) * (1 + 1e-9))[:-1].all()


@pytest.mark.parametrize("size", [201, 5000, 10**6])
def test_counts_past_the_likely_ones_are_covered_by_the_allowance(size):
    p = np.r_[10 ** np.linspace(-9, 0, 50), 0.25, 0.5]
    assert (binom.sf(likely_counts(size, p), size, p) < 1e-16).all()
