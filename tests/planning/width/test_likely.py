import numpy as np
import pytest

from optci.core.parts.measure import measure_for
from optci.planning.width.likely import likeliest_outcome, likely_outcomes


@pytest.mark.parametrize("point", [(0.31, 0.12), (0.0, 0.4), (0.62, 0.38), (1.0, 0.0)])
@pytest.mark.parametrize(("name", "sizes"), [("difference", (150, 90)), ("paired", (120,))])
def test_they_are_those_of_the_sample_space(name, sizes, point):
    measure = measure_for(name, *sizes)
    every = measure.space.probabilities(*map(np.array, point))
    outcomes, chances = likely_outcomes(measure, point)
    found = np.zeros_like(every)
    found[measure.space.index[outcomes]] = chances
    assert np.abs(found - every).sum() < 4e-9
    assert measure.space.index[likeliest_outcome(measure, point)] == every.argmax()
