from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optci.core.binomial import rounding_allowance
from optci.core.parts.measure import measure_for
from optci.coverage.peaks import ListedRegions, find_peaks
from tests.support.intervals import NEW, sized
from tests.support.oracles import along_line, chances_of, exact_coverage, points_of
from tests.support.tables import table_of


@given(
    st.integers(1, 30), st.integers(1, 30), st.integers(0, 2**32), st.sampled_from([1, 0.01, 1e-6])
)
def test_bound_holds_for_any_region_at_any_depth(n, m, seed, slack):
    random = np.random.default_rng(seed)
    region = random.random((n + 1, m + 1)) < random.random() ** 2
    left, right = np.sort(random.choice([0, 1, *random.random(3)], 2))
    peaks = find_peaks(
        ListedRegions(measure_for("difference", n, m), region.reshape(1, -1)),
        np.array([left]),
        np.array([right]),
        lambda found: found + slack,
    )
    highest = max(along_line(region, delta).max() for delta in np.linspace(left, right, 25))
    assert min(highest, 1) <= peaks.bound[0] <= peaks.value[0] + slack + 1e-11


def test_rounding_stays_within_its_allowance():
    table = table_of(np.triu(np.ones((151, 121)), -20) - 1, np.ones((151, 121)))
    table = table_of(np.where(table.lower < 0, 0.5, -1), table.upper)
    found = measure_for("difference", 150, 120).space.probability(
        table.lower.ravel() < 0, np.array(0.52), np.array(0.49)
    )
    assert 0.01 < found < 0.99
    assert (
        abs(Fraction(float(found)) - exact_coverage(table, 0.52, 0.49))
        < rounding_allowance(150 + 120) / 10
    )


@pytest.mark.parametrize("name", [*NEW, "difference"])
@given(
    st.integers(1, 25), st.integers(1, 25), st.integers(0, 2**32), st.sampled_from([1, 1e-2, 1e-5])
)
def test_the_bound_holds_for_any_region_at_any_depth(name, n, m, seed, slack):
    measure, random = measure_for(name, *sized(name, n, m)), np.random.default_rng(seed)
    region = random.random(measure.space.size) < random.random() ** 2
    near, far = np.sort(random.choice([0, 1, 0.999, *random.random(3)], 2))
    peaks = find_peaks(
        ListedRegions(measure, region[None]), np.array([near]), np.array([far]), lambda v: v + slack
    )
    values = measure.scale.natural(np.minimum(np.linspace(near, far, 9), 1 - 1e-9))
    highest = max(
        (
            chances_of(name, n, m, *measure.space.outcomes, *points_of(name, value, 101)) @ region
        ).max()
        for value in values
    )
    assert min(highest, 1) - 1e-7 * (far == 1) <= peaks.bound[0] <= peaks.value[0] + slack + 1e-11
