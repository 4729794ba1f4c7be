import numpy as np
import pytest

from optci.core.parts.measure import measure_for
from optci.coverage.mean import mean_miss
from optci.solvers.posterior import MissCurves, chances_below

CASES = [(measure_for("difference", 5, 3), (2, 1, 1, 4)), (measure_for("proportion", 9), (1, 3))]


@pytest.mark.parametrize(("measure", "prior"), CASES)
def test_the_curves_agree_with_the_proof(measure, prior):
    size, chance = measure.space.size, np.random.default_rng(0)
    effects = chance.integers(-5000, 5000, size) / 5000
    limits = measure.scale.natural(effects), np.ones(size)
    found = MissCurves(measure, prior).at(np.arange(size), effects).sum()
    assert found == pytest.approx(mean_miss(measure, *limits, prior)[1], abs=1e-6)


@pytest.mark.parametrize(("measure", "prior"), CASES)
def test_coarse_chances_bound_the_true_ones(measure, prior):
    size, weights = measure.space.size, measure.space.prior_probabilities(prior)
    least, most = (
        weights @ np.vstack(part) for part in zip(*chances_below(measure, prior, 5), strict=True)
    )
    for knot, limit in enumerate(measure.scale.natural(np.arange(-5, 6), 5)):
        low, high = mean_miss(measure, np.full(size, limit), np.ones(size), prior)
        assert least[knot] <= high + 1e-12
        assert most[knot] >= low - 1e-12
