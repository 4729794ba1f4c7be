import numpy as np
import pytest
from scipy.stats import hypergeom

import optci
from optci.core.parts.measure import measure_for
from optci.measures.population import Population
from tests.support.designs import chance_of


def space_of(population, n):
    return measure_for("proportion", n, design=Population(population)).space


@pytest.mark.parametrize(("population", "n"), [(1, 1), (20, 1), (17, 16), (49, 12)])
def test_tails_bound_the_exact_ones_closely(population, n):
    space = space_of(population, n)
    for count in range(population + 1):
        for x in range(n + 1):
            for found, outcomes in (
                (space.at_least(x, count / population), range(x, n + 1)),
                (space.at_most(x, count / population), range(x + 1)),
            ):
                exact = float(chance_of(population, count, n, outcomes))
                assert exact <= found <= exact * (1 + 2e-10)


@pytest.mark.parametrize("x", [0, 260, 300, 420, 600])
def test_a_far_tail_keeps_its_digits(x):
    found = space_of(10**5, 3000).at_least(x, 0.1)
    assert found == pytest.approx(hypergeom.sf(x - 1, 10**5, 10**4, 3000), rel=1e-8, abs=0)


def test_a_null_between_two_counts_is_tested_at_the_nearer_one_inside_it():
    def p_value(null, alternative):
        return optci.p_value(3, 10, population=30, null=null, alternative=alternative).p_value

    assert p_value(0.11, "greater") == p_value(3 / 30, "greater") < p_value(4 / 30, "greater")
    assert p_value(0.61, "less") == p_value(19 / 30, "less") < p_value(18 / 30, "less")


def test_a_p_value_that_equals_the_level_is_exact_and_its_count_is_excluded():
    assert optci.p_value(1, 1, population=20, null=0.05, alternative="greater").p_value == 0.05
    assert optci.proportion_ci(1, 1, population=20, alternative="greater").lower_count == 2


def test_misses_are_those_of_every_count():
    least, greatest = np.array([0, 2, 5, 3, 30]), np.array([9, 20, 22, 40, 40])
    expected = [
        float(chance_of(40, count, 4, np.flatnonzero((count < least) | (count > greatest))))
        for count in range(41)
    ]
    assert space_of(40, 4).misses(least, greatest) == pytest.approx(expected, abs=1e-14)


def test_a_census_has_no_doubt():
    table = optci.solve(5, population=5)
    assert (table.lower.tolist(), table.gap) == (table.upper.tolist(), 0)
    assert "gap 0.00%" in str(table)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("ci --x 1 --n 11 --population 10", "sample of 11 is larger than its population of 10"),
        ("test --x 1 --n 11 --population 10 --null 0.5", "larger than its population"),
        ("power --n 11 --population 10 --p1 0.2 --null 0.5", "larger than its population"),
        ("power --n 30 --population 30 --p1 0.5 --null 0.05", "p cannot be 0.05"),
        ("solve --n 11 --population 10", "larger than its population"),
        ("solve --population 10", "give n"),
        ("solve --n 5 --population 1000001", "up to 1,000,000"),
        ("solve --n 5 --population 10 --prior 1 1", "prior has no effect"),
        ("solve --n 5 --population 10 --write-model a.lp", "no MILP"),
    ],
)
def test_what_cannot_be_is_refused_with_its_cause(cli, command, cause):
    done = cli(command)
    assert (done.status, done.out) == (2, "")
    assert cause in done.err
