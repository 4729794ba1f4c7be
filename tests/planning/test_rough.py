import math

import pytest

import optci
from optci.planning.rejection import Rejection
from optci.planning.rough import rough_power
from optci.planning.study import PlannedStudy


@pytest.mark.parametrize(
    ("sizes", "point", "options"),
    [
        ((500, 90_000), (0.004, 0.0001), {}),
        ((90_000, 40), (0.5, 0.3), {"alternative": "greater"}),
        ((300, 90_000), (0.99, 0.99), {"null": [-0.02, 0.02]}),
        ((90_000, 900), (0.001, 0.004), {"measure": "ratio", "null": 0.7, "alternative": "less"}),
        ((90_000, 60), (0.9, 0.7), {"measure": "odds-ratio", "null": 1.5}),
        ((90_000,), (0.0002, 0.00005), {"measure": "paired"}),
        ((90_000, 9000), (0.03, 0.025), {}),
    ],
)
def test_it_is_near_the_whole_sum(sizes, point, options):
    study = PlannedStudy.checked(*point, **options)
    method = "tango" if len(sizes) == 1 else "farrington-manning"
    whole = Rejection(study, method, measure := study.measure_for(*sizes)).power_alone()
    assert 0.1 < whole < 0.99
    assert rough_power(study, measure) == pytest.approx(whole, abs=0.01)


def test_no_power_comes_without_an_event():
    plan = optci.power(1001, 2_000_000, p1=1e-4, p2=0)
    assert (plan.power, plan.approximation) == (pytest.approx(1 - 0.9999**1001), "coarse sum")
    assert "from a coarse sum" in plan.sentence
    least = optci.power(1001, 2_000_000, p2=0, power=0.8).p1
    assert least == pytest.approx(1 - 0.2 ** (1 / 1001), rel=1e-5)


def test_a_size_for_rare_events_waits_for_one():
    plan = optci.sample_size(p1=1e-4, p2=0, power=0.8, allocation=0.001)
    assert plan.n == math.ceil(math.log(0.2) / math.log(0.9999))
    with pytest.raises(optci.InputError, match="more than 1,000,000,000"):
        optci.sample_size(p1=1e-7, p2=0, power=0.8, allocation=0.001)
