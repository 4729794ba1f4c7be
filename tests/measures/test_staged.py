import random
from fractions import Fraction

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import beta

import optci
from optci.core.parts.measure import design_from, measure_for
from tests.support.designs import SIMON, random_stages, stop_probabilities, ways_to_stop


def measure_of(options):
    design = design_from(options, "proportion")
    return measure_for("proportion", design.planned_size(None), design=design)


@pytest.mark.parametrize("seed", range(12))
def test_stops_their_order_and_their_estimates(seed):
    chance = random.Random(seed)
    options = random_stages(chance, chance.randint(6, 30), chance.randint(1, 5))
    measure, ways, p = measure_of(options), ways_to_stop(options), np.array([0.1, 0.37, 0.9])
    space, expected = measure.space, stop_probabilities(ways, p)
    assert list(zip(*space.outcomes, strict=True)) == list(ways)
    assert space.probabilities(p) == pytest.approx(expected)
    assert expected @ space.estimates(measure.quantity) == pytest.approx(p, abs=1e-13)
    assert measure.reflected.space.probabilities(1 - p)[:, ::-1] == pytest.approx(expected)
    exact = np.zeros(space.size)
    for outcome, count, (successes, failures) in space.monomials():
        exact[outcome] += count * 0.37**successes * 0.63**failures
    assert exact == pytest.approx(expected[1])


def test_a_prior_weighs_each_stop_by_its_mean_probability():
    ways = ways_to_stop(SIMON)
    expected = [
        quad(lambda p, at=at: stop_probabilities(ways, p)[at] * beta.pdf(p, 2, 5), 0, 1)[0]
        for at in (0, 3, 12)
    ]
    assert measure_of(SIMON).space.prior_probabilities([2, 5])[[0, 3, 12]] == pytest.approx(
        expected
    )


def test_a_tie_with_the_level_is_proven():
    design = {"stages": [1, 3], "futility": 0}
    limits = {"lower": [0, 0.05, 0.05, 0.05], "upper": [1] * 4, "method": "mine", "design": design}
    assert optci.verify(optci.IntervalTable(alpha=0.05, **limits)).certified
    below = float(Fraction(1, 20) - Fraction(1, 10**6))
    assert optci.verify(optci.IntervalTable(alpha=below, **limits)).status == "refuted"


def test_ignoring_the_look_is_refuted():
    """Clopper and Pearson's interval, at each stop of Simon's 3/13, 12/43."""
    plain = optci.proportion_ci(*np.array(list(ways_to_stop(SIMON))).T, method="clopper-pearson")
    limits = {"lower": plain.lower, "upper": plain.upper}
    found = optci.verify(optci.IntervalTable(**limits, alpha=0.05, method="plain", design=SIMON))
    assert (found.status, round(found.min_coverage, 3)) == ("refuted", 0.934)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--x 5 --n 13 --stages 13 43 --futility 3", "at 13 subjects only with 0 to 3 successes"),
        ("--x 3 --n 43 --stages 13 43 --futility 3", "at 43 subjects only with 4 to 43 successes"),
        ("--x 9 --n 40 --stages 13 43 --futility 3", "give the stages 13 40,"),
        ("--x 4 --n 20 --stages 15 25 35 --futility 0 2", "give the stages 15 20,"),
        ("--x 4 --n 10 --stages 13 43 --futility 3", "leave out the stages"),
        ("--x 1 --n 9 --stages 13 9 --futility 3", "cumulative sizes"),
        ("--x 1 --n 9 --stages 9 --futility 3", "two or more looks"),
        ("--x 1 --n 9 --futility 3", "futility needs stages"),
        ("--x 1 --n 9 --stages 9 20", "need a bound"),
        ("--x 1 --n 9 --stages 9 20 --futility 1 5", "1 here, not 2"),
        ("--x 1 --n 9 --stages 9 20 --futility 9", "leave no trial to go on"),
        ("--x 1 --n 9 --stages 9 20 --futility 3 --early-success 4", "leave no trial to go on"),
        ("--x 1 --n 9 --stages 9 20 --early-success 10", "early_success 10 cannot be met"),
        ("--x 1 --n 9 --stages 9 20 30 --futility 2 2", "futility 2 cannot be met"),
        ("--x 1 --n 9 --stages 9 2001 --futility 1", "up to 2,000 subjects"),
        ("--x 1 --n 9 --stages 9 501 --futility 1 --method optimal", "use method stagewise"),
        ("--x 1 --n 9 --stages 9 20 --futility 1 --method wilson", "one of optimal, stagewise"),
        ("--x 1 --n 9 --y 1 --m 9 --stages 9 20 --futility 1", "for one proportion"),
        ("--x 1 --n 9 --stages 9 20 --futility 1 --population 50", "different designs"),
        ("--x 1 --n 9 --method stagewise", "with stages"),
    ],
)
def test_what_cannot_be_is_refused_with_its_cause(cli, options, cause):
    done = cli(f"ci {options}")
    assert (done.status, done.out) == (2, "")
    assert cause in done.err
