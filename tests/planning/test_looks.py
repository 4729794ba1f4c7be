import numpy as np
import pytest

import optci
from tests.support.designs import THREE_LOOKS, chance_of, stop_probabilities, ways_to_stop


@pytest.mark.parametrize(
    ("alternative", "p1"), [("greater", 0.3), ("less", 0.01), ("two-sided", 0.3)]
)
def test_a_trial_with_looks_sums_its_own_distribution(alternative, p1):
    ways, test = ways_to_stop(THREE_LOOKS), {"null": 0.12, "alternative": alternative, "alpha": 0.2}
    rejects = [optci.p_value(*stop, **test, **THREE_LOOKS).p_value <= 0.2 for stop in ways]
    at_null, assumed = stop_probabilities(ways, [0.12, p1])
    sizes = np.array([n for _, n in ways])
    plan = optci.power(p1=p1, **test, **THREE_LOOKS)
    assert 0 < plan.type_1_error <= 0.2
    assert (plan.power, plan.type_1_error) == pytest.approx((assumed @ rejects, at_null @ rejects))
    assert (plan.expected_size, plan.expected_size_at_p1, plan.early_stop) == pytest.approx(
        (at_null @ sizes, assumed @ sizes, at_null @ (sizes < 35))
    )


@pytest.mark.parametrize(
    ("options", "note"),
    [
        ("--stages 20 35 --early-success 7", "early success alone have a type I error of 0.08669"),
        ("--stages 20 35 --futility 9", "rejects at some stops for futility"),
    ],
)
def test_a_test_that_disagrees_with_the_bounds_says_so(cli, options, note):
    assert note in cli(f"power {options} --p1 0.4 --null 0.2 --alternative greater").err


@pytest.mark.parametrize(
    ("count", "null", "alternative"),
    [(0, 0.05, "less"), (4, 0.251, "less"), (30, 0.25, "greater"), (28, 0.25, "two-sided")],
)
def test_the_first_sample_of_a_population_with_the_power(count, null, alternative):
    test = {"null": null, "alternative": alternative, "population": 60}

    def power(n):
        rejected = [x for x in range(n + 1) if optci.p_value(x, n, **test).p_value <= 0.05]
        return chance_of(60, count, n, rejected)

    plan = optci.sample_size(p1=count / 60, power=0.8, **test)
    assert plan.n == next(n for n in range(1, 61) if power(n) >= 0.8)
    assert plan.power == pytest.approx(float(power(plan.n)))


def test_a_proportion_that_the_population_cannot_have_is_moved_with_a_note(cli):
    done = cli("power --n 9 --population 30 --p1 0.11 --null 0.5 --json")
    assert (done.json["p1"], "using the nearest, 0.1" in done.err) == (0.1, True)
