from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import beta, betabinom

import optci
from optci.core.results.table import flat_limits, measure_of
from optci.coverage.mean import mean_miss
from tests.support.oracles import exact_mean_coverage


def bounds(table, prior):
    return mean_miss(measure_of(table), *flat_limits(table), prior)


@pytest.mark.parametrize(
    ("sizes", "method", "prior"),
    [
        ((1, 1), "newcombe", None),
        ((6, 4), "wald", None),
        ((2, 30), "newcombe", (1, 9, 3, 2)),
        ((12,), "wilson", None),
        ((7,), "wald", (2, 5)),
    ],
)
def test_the_bounds_hold_the_exact_mean_closely(sizes, method, prior):
    table = optci.solve(*sizes, method=method)
    least, most = bounds(table, prior)
    assert least <= 1 - exact_mean_coverage(table, prior or (1, 1, 1, 1)) <= most < least + 2e-6


def test_limits_between_the_cells_are_bounded_from_both_sides():
    table = optci.solve(3, 2, method="newcombe")
    for shift in (0.00001, 0.00009):
        moved = replace(table, lower=table.lower + shift, upper=table.upper - shift)
        least, most = bounds(moved, None)
        assert least <= 1 - exact_mean_coverage(moved) <= most < least + 1e-4


def test_a_prior_with_an_unbounded_density():
    """Jeffreys's, by quadrature in the angle whose squared sine is p2."""
    table, covered = optci.solve(2, 1, method="newcombe"), 0.0
    for x, y in np.ndindex(3, 2):
        limits = np.array([table.lower[x, y], table.upper[x, y]])

        def inside(angle, x=x, y=y, limits=limits):
            p2 = np.sin(angle) ** 2
            start, stop = beta.cdf(p2 + limits, x + 0.5, 2.5 - x)
            return (stop - start) * (p2 if y else 1 - p2) * 2 / np.pi

        kinks = np.arcsin(np.sqrt(np.mod(-limits, 1)))
        covered += betabinom.pmf(x, 2, 0.5, 0.5) * quad(inside, 0, np.pi / 2, points=kinks)[0]
    least, most = bounds(table, (0.5,) * 4)
    assert least <= 1 - covered <= most < least + 2e-5
