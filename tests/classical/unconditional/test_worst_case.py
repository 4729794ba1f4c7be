import numpy as np
import pytest

from optci.classical.unconditional import ordering, worst_case
from optci.core.parts.measure import measure_for
from tests.support import brute_force
from tests.support.intervals import TWO_SAMPLE, sized


@pytest.mark.parametrize("n", [2, 30, 260])
@pytest.mark.parametrize("name", TWO_SAMPLE)
def test_no_outcome_rises_above_the_bound_between_its_corners(name, n):
    """A single outcome has the sharpest peak that a region can have."""
    m, random = n if name == "paired" else 1 + n // 9, np.random.default_rng(n)
    measure = measure_for(name, *sized(name, n, m))
    line = measure.parameter.null_line
    order = ordering.Ordering(n, m, name == "paired", 0, False, False)
    domain = worst_case.Domain(0, line.straight_in_logits, False, 0.0, (0.0,) * 4)
    for _ in range(12):
        sign, width = random.choice([-1, 1]), 10 ** random.uniform(-1.5, 0.5, 2)
        start = random.uniform(-9, 5)
        effects = sign * np.tanh(random.uniform(0, 2) + np.linspace(0, width[0], 7))
        nulls, logits = measure.scale.natural(effects), start + np.linspace(0, width[1], 7)
        cells = np.array([[line.cells(null, logit) for logit in logits] for null in nulls])
        for lines in (cells, cells.transpose(1, 0, 2)):
            sides = tuple(tuple(lines[at]) for at in ((0, 0), (0, -1), (-1, 0), (-1, -1)))
            points = lines[::3].reshape(-1, 4).T[: 3 if name == "paired" else 4]
            chances = brute_force.chances(name, n, m, points).reshape(3, 7, -1)
            ends, peaks = chances[:, [0, -1]].max(axis=1), chances.max(axis=1)
            steepest = (peaks / (ends + 1e-18)).argmax(), (peaks - ends).argmax()
            for at in steepest:
                bound, _ = worst_case._bound_between(order, domain, sides, ends.flat[at], 1e-23)
                assert peaks.flat[at] <= bound * (1 + 1e-11)
