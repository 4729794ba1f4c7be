"""Both designs over the whole range that they state. OPTCI_SWEEP_SEED draws other studies."""

import random

import mpmath
import numpy as np
import pytest

import optci
from optci.methods.catalogue.registry import DESIGN_METHODS
from tests.support.designs import random_stages, staged_coverage, ways_to_stop
from tests.sweep.cases import ALPHAS, KINDS, SEED, Case, shuffled

pytestmark = pytest.mark.sweep

(SHORTEST_STAGED, STAGEWISE), (SHORTEST_FINITE, EQUAL_TAILS) = DESIGN_METHODS.values()


def levels(chance):
    for alpha, kind in zip(shuffled(ALPHAS, chance), shuffled(KINDS, chance), strict=True):
        yield Case((), alpha, kind), alpha if kind in ("less", "greater") else alpha / 2


@pytest.mark.parametrize("last", [2, 7, 60, STAGEWISE.largest])
def test_a_stagewise_limit_is_where_its_tail_crosses_the_level(last):
    chance = random.Random(f"{SEED} {last}")
    cases = levels(chance)
    for looks in (1, min(last - 1, 3)):
        design = random_stages(chance, last, looks)
        stops = list(ways_to_stop(design).items())

        def tail(some, p):
            p = mpmath.mpf(min(max(p, 0), 1))
            return sum(ways * p**x * (1 - p) ** (n - x) for (x, n), ways in some)

        for at in (0, 1, last, *chance.choices(range(last), k=3)):
            case, error = next(cases)
            found = optci.proportion_ci(*stops[at][0], method="stagewise", **case.options, **design)
            with mpmath.workdps(40):
                if at > 0 and case.kind != "less":
                    assert (
                        tail(stops[at:], found.lower)
                        <= error
                        < tail(stops[at:], found.lower * (1 + 1e-9))
                    )
                if at < last and case.kind != "greater":
                    below = stops[: at + 1]
                    assert (
                        tail(below, found.upper + 2e-16) <= error < tail(below, found.upper - 1e-9)
                    )


@pytest.mark.parametrize("alpha", [1e-4, 0.05, 0.5])
@pytest.mark.parametrize("last", [2, 7, 60, SHORTEST_STAGED.largest_table])
def test_the_shortest_staged_table_keeps_its_level(last, alpha):
    chance = random.Random(f"{SEED} {last} {alpha}")
    for looks in (1, min(last - 1, 12)):
        table = optci.solve(alpha=alpha, **random_stages(chance, last, looks))
        assert table.certified
        assert table.gap < 2e-3, table.design
        assert staged_coverage(table) >= 1 - alpha - 1e-11, table.design


def sum_from(population, count, n, x, step):
    """The probability of x and of all beyond it in one direction, in 40 digits."""
    least, most = max(n + count - population, 0), min(n, count)
    x = max(x, least) if step > 0 else min(x, most)
    if not least <= x <= most:
        return 0
    choose = mpmath.binomial
    with mpmath.workdps(40):
        total = term = choose(count, x) * choose(population - count, n - x) / choose(population, n)
        while least <= x + step <= most and term > total * 1e-18:
            k = min(x, x + step)
            ratio = mpmath.mpf((count - k) * (n - k)) / ((k + 1) * (population - count - n + k + 1))
            term, x = term * ratio**step, x + step
            total += term
    return float(total)


@pytest.mark.parametrize("population", [1, 12, 5000, 10**6, EQUAL_TAILS.largest])
def test_an_equal_tailed_limit_is_the_last_count_that_its_tail_accepts(population):
    chance = random.Random(f"{SEED} {population}")
    cases = levels(chance)
    for n in {
        1,
        population,
        max(population - 3, 1),
        round(population**0.6),
        min(population // 2 + 1, 10**7),
    }:
        for x in {0, 1, n // 2, chance.randint(0, n), n}:
            case, error = next(cases)
            found = optci.proportion_ci(
                x, n, population=population, method="equal-tails", **case.options
            )
            sides = {"less": (found.lower_count, 1), "greater": (found.upper_count, -1)}
            for count, inward in (side for kind, side in sides.items() if kind != case.kind):
                assert sum_from(population, count, n, x, inward) > error * (1 - 1e-9), (n, x, case)
                if 0 <= count - inward <= population:
                    assert sum_from(population, count - inward, n, x, inward) <= error, (n, x, case)


@pytest.mark.parametrize(
    ("population", "n", "alpha"),
    [
        (10**6, SHORTEST_FINITE.largest_table, 1e-4),
        (999_999, 1, 0.5),
        (5001, 5000, 0.5),
        (10**5, 300, 0.05),
    ],
)
def test_the_shortest_table_of_a_population_keeps_its_level(population, n, alpha):
    table, chance = optci.solve(n, population=population, alpha=alpha), random.Random(SEED)
    least, most = (table.to_frame()[name].to_numpy() for name in ("lower_count", "upper_count"))
    assert table.certified
    assert (table.average_length - table.lower_bound) * population * (n + 1) < 1.01
    edges = np.unique(np.clip(np.r_[least - 1, most + 1], 0, population)).tolist()
    for count in chance.choices(edges, k=60):
        covering = np.flatnonzero((least <= count) & (count <= most)).tolist()
        below = sum_from(population, count, n, covering[0] - 1, -1)
        assert below + sum_from(population, count, n, covering[-1] + 1, 1) <= alpha + 1e-15
