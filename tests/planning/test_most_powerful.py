import numpy as np
import pytest

from optci.core.parts.measure import measure_for
from optci.planning.most_powerful import most_power, nearest_null_point
from optci.planning.study import PlannedStudy


@pytest.mark.parametrize(
    ("name", "sizes", "point", "null"),
    [
        ("difference", (30, 17), (0.6, 0.3), 0),
        ("difference", (20, 20), (1, 1), -0.1),
        ("ratio", (40, 25), (0, 0.1), 0.7),
        ("odds-ratio", (15, 30), (0.3, 0.6), 1.5),
        ("paired", (40,), (0.1, 0.1), -0.15),
        ("paired", (12,), (0.8, 0.2), 0),
        ("proportion", (50,), (0.1, None), 0.2),
    ],
)
def test_it_is_the_power_of_neyman_and_pearsons_test(name, sizes, point, null):
    study, measure = (
        PlannedStudy.checked(*point, measure=name, null=null),
        measure_for(name, *sizes),
    )
    nearest = nearest_null_point(study, measure, null)
    assert measure.parameter.value_at(*nearest) == pytest.approx(null, abs=1e-9)
    assumed, under_null = (
        np.array(
            [
                measure.space.probability(one, *map(np.array, at))
                for one in np.eye(measure.space.size)
            ]
        )
        for at in (study.point, nearest)
    )
    order = np.argsort(-assumed / under_null)
    spent, gained = (np.r_[0, np.cumsum(part[order])] for part in (under_null, assumed))
    best = np.interp(0.05, spent, gained)
    assert best <= most_power(study, measure) <= best + 0.002
