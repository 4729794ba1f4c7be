from fractions import Fraction
from itertools import accumulate

import pytest

import optci
from tests.support.designs import count_limits, largest_miss, total_size, ways_to_draw


def least_total(population, n, alpha):
    """The fewest outcomes that hold the level, summed over the counts."""
    total = 0
    for count in range(population + 1):
        held = list(accumulate(sorted(ways_to_draw(population, count, n), reverse=True)))
        total += 1 + sum(ways < (1 - alpha) * held[-1] for ways in held)
    return total


def check_table(population, n, alpha):
    table, level = optci.solve(n, population=population, alpha=alpha), Fraction(repr(alpha))
    least, limits = least_total(population, n, level), count_limits(table)
    assert table.certified
    assert largest_miss(table) <= level
    assert least <= total_size(table) <= least + (population % 2 == 0)
    assert (table.lower_bound * population + 1) * (n + 1) == pytest.approx(least)
    assert limits == sorted(limits)
    assert limits == [(population - b, population - a) for a, b in limits[::-1]]


@pytest.mark.parametrize("alpha", [0.5, 0.1, 0.05, 0.0001])
@pytest.mark.parametrize("population", [1, 2, 5, 10, 16, 20, 21])
def test_every_small_table_is_exact_and_least(population, alpha):
    for n in range(1, population + 1):
        check_table(population, n, alpha)


@pytest.mark.long
@pytest.mark.parametrize("alpha", [0.5, 0.25, 0.2, 0.1, 0.05, 0.01])
def test_so_is_every_table_up_to_30(alpha):
    for population in range(1, 31):
        for n in range(1, population + 1):
            check_table(population, n, alpha)


@pytest.mark.parametrize(("population", "n", "total"), [(200, 20, 1387), (500, 100, 7129)])
def test_totals_are_those_of_bartroff_lorden_and_wang(population, n, total):
    assert total_size(optci.solve(n, population=population)) == total
