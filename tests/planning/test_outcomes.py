import numpy as np
import pytest

from optci.core.parts.measure import FINITE, QUANTITIES, measure_for
from optci.planning.outcomes import NO_OUTCOMES
from tests.support.planning import as_outcomes, listed


@pytest.mark.parametrize("name", FINITE)
def test_sets_of_runs_behave_as_sets(name):
    measure = measure_for(name, *((7, 4) if QUANTITIES[name].has_m else (9,)))
    one, other = np.random.default_rng(1).random((2, measure.space.size)) < 0.6
    a, b = as_outcomes(measure, one), as_outcomes(measure, other)
    assert len(listed(a)) == one.sum()
    for found, mask in ((a | b, one | other), (a & b, one & other), (a - b, one & ~other)):
        assert found.edges.tolist() == as_outcomes(measure, mask).edges.tolist()
    assert not a - a
    assert listed(a | NO_OUTCOMES) == listed(a)
    opposite = as_outcomes(measure.reflected, one[measure.parameter.opposites])
    assert listed(a.reversed(measure)) == listed(opposite)
