import numpy as np
import pytest
from scipy.stats import binom, hypergeom

import optci


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"alternative": "greater", "null": -0.1},
        {"alternative": "less", "measure": "ratio", "null": 0.9},
        {"alternative": "greater", "measure": "odds-ratio", "method": "fisher"},
    ],
)
def test_it_is_the_nearest_p1_by_plain_sums(options):
    n, m, p2 = 12, 15, 0.55
    plan = optci.power(n, m, p2=p2, power=0.6, **options)
    rejects = [
        [optci.p_value(x, n, y, m, **options).p_value <= 0.05 for y in range(m + 1)]
        for x in range(n + 1)
    ]
    by_x = np.array(rejects) @ binom.pmf(np.arange(m + 1), m, p2)
    null = {None: p2, -0.1: p2 - 0.1, 0.9: 0.9 * p2}[options.get("null")]
    for p1 in [plan.p1, *filter(None, [plan.other_p1])]:
        walk = np.r_[np.linspace(null, p1 - np.sign(p1 - null) * 1e-6, 2000), p1]
        powers = binom.pmf(np.arange(n + 1), n, walk[:, None]) @ by_x
        assert powers[:-1].max() < 0.6 <= powers[-1]
        assert abs(p1 - null) >= abs(plan.p1 - null)
    assert (plan.other_p1 is None) == bool(options)
    assert plan.power == optci.power(n, m, p1=plan.p1, p2=p2, **options).power


@pytest.mark.parametrize(
    "study",
    [
        {"n": 60, "p2": 0.1, "measure": "paired"},
        {"n": 35, "null": 0.2},
        {"stages": (13, 43), "futility": 3, "null": 0.2},
        {"n": 10**8, "m": 10**8, "p2": 0.02},
    ],
)
def test_a_step_nearer_the_null_lacks_the_power(study):
    plan = optci.power(power=0.8, alternative="greater", **study)
    nearer = plan.p1 - (1e-10 if plan.approximation else 1e-6)
    assert optci.power(p1=nearer, alternative="greater", **study).power < 0.8 <= plan.power
    assert ("normal formula" in plan.sentence) == (plan.n == 10**8)


def test_a_population_has_the_nearest_count(cli):
    command = "power --n 40 --population 100 --null 0.3 --alternative less --power 0.9"
    most = np.flatnonzero(hypergeom.cdf(np.arange(41), 100, 30, 40) <= 0.05)[-1]
    count = np.flatnonzero(hypergeom.cdf(most, 100, np.arange(31), 40) >= 0.9)[-1]
    found = cli(f"{command} --json").json
    assert (found["p1"], found["target_power"]) == (count / 100, 0.9)
    assert "the smallest effect with power of at least 0.9" in found["sentence"]


def test_of_two_values_as_near_the_higher_is_taken():
    plan = optci.power(50, 50, p2=0.5, power=0.8)
    assert plan.p1 == pytest.approx(1 - plan.other_p1)
    assert plan.p1 > 0.5
