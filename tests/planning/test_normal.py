import math

import pytest
from scipy.stats import norm

from optci.planning.normal import normal_power
from optci.planning.search import Search
from optci.planning.study import PlannedStudy


def test_the_size_at_no_effect_is_the_textbooks():
    study = PlannedStudy.checked(0.021, 0.02, alternative="greater", alpha=0.025)
    pooled, apart = math.sqrt(2 * 0.0205 * 0.9795), math.sqrt(0.021 * 0.979 + 0.02 * 0.98)
    size = ((norm.ppf(0.975) * pooled + norm.ppf(0.8) * apart) / 0.001) ** 2
    assert Search(study, "barnard", 1).normal_size(0.8) == math.ceil(size)


@pytest.mark.parametrize(
    ("point", "options", "sizes"),
    [
        ((0.3, 0.3), {"null": (-0.01, 0.015)}, (30_000, 20_000)),
        ((0.3, 0.2), {"measure": "ratio", "null": 1.55, "alternative": "less"}, (30_000, 20_000)),
        ((0.3, 0.2), {"measure": "odds-ratio", "null": 1.65}, (30_000, 20_000)),
        ((0.3, 0.1), {"measure": "paired", "null": 0.19}, (30_000,)),
        ((0.305, None), {"null": 0.3, "population": 50_000}, (30_000,)),
    ],
)
def test_it_is_near_the_sum_in_large_studies(point, options, sizes):
    study = PlannedStudy.checked(*point, **options)
    at = Search(study, study.method_for(10**9), sizes[0] / sizes[-1]).at(sizes[-1])
    assert 0.3 < at.power_alone() < 0.95
    assert normal_power(study, at.measure) == pytest.approx(at.power_alone(), abs=0.004)
