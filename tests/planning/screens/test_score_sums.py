import numpy as np
import pytest

from optci.classical.unconditional.tails import Tails
from optci.core.parts.measure import measure_for
from optci.planning.screens.score_sums import borders_at_no_effect


@pytest.mark.parametrize("name", ["difference", "ratio", "odds-ratio", "paired"])
@pytest.mark.parametrize("sizes", [(1, 1), (7, 30), (300, 41), (5000, 5000)])
def test_the_solved_borders_are_those_that_a_search_finds(name, sizes):
    measure = measure_for(name, *sizes[: 1 if name == "paired" else 2])
    totals = range(measure.space.trials + 1)
    for value in (np.pi / 200, np.pi * 0.62, np.pi * 2):  # No score equals these.
        searched = Tails(measure, two_sided=True).borders(measure.scale.null, value, totals)
        assert np.array_equal(borders_at_no_effect(measure.two_counts, value), searched)
