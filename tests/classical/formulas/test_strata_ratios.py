import math

import pytest

from optci.classical.formulas import strata_ratios


def test_of_several_crossings_the_outermost_is_the_limit():
    accepted = [(-9, -7), (-1.2, -0.8), (0.5, math.inf)]

    def score(*arguments):
        log = math.log(arguments[-1])
        return (0.0 if any(start <= log <= stop for start, stop in accepted) else 10.0), 1.0

    assert strata_ratios._score_limit(score, (), 0.025) == pytest.approx(math.exp(-9))
