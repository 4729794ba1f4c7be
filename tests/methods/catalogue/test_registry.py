import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import optci
from optci.coverage.coherence import coherence
from optci.methods.catalogue import registry
from tests.support.intervals import ALPHAS, GAP_ROW, interval
from tests.support.reference_values import DIFFERENCE, PROPORTION

SEARCHED = ("agresti-min", "chan-zhang", "santner-snell", "wang")
FORMULAS = [name for name, method in registry.METHODS["difference"].items() if method.vectorised]
# docs/methods.md explains the rows that are left out.
ROWS = [
    pytest.param(*row, id=f"{row[0]}-{row[1]}-{source}")
    for source, rows in [*DIFFERENCE.items(), *PROPORTION.items()]
    for row in rows
    if row[:2] != GAP_ROW and not (row[0] == "wang" and row[1][1] > 50)
]


@pytest.mark.parametrize(("method", "counts", "alpha", "lower", "upper"), ROWS)
def test_reference_values(method, counts, alpha, lower, upper):
    found = interval(counts, method=method, alpha=alpha)
    unit = 1e-3 if method in SEARCHED else 10.0 ** -len(lower.partition(".")[2])
    assert (found.lower, found.upper) == pytest.approx(
        (float(lower), float(upper)), abs=unit + 1e-12
    )


@pytest.mark.parametrize(
    ("method", "counts", "alpha", "side", "expected", "unit"),
    [
        ("miettinen-nurminen", (0, 101, 0, 105), 0.05, "lower", -0.03546, 1e-5),
        ("miettinen-nurminen", (0, 101, 0, 105), 0.05, "upper", 0.03681, 1e-5),
        ("newcombe", (63, 93, 38, 92), 0.05, "lower", 0.12116, 1e-5),
        ("newcombe", (63, 93, 38, 92), 0.05, "upper", 0.39286, 1e-5),
        ("agresti-min", (56, 70, 48, 80), 0.05, "lower", 0.0453, 1e-4),
        ("santner-snell", (9, 10, 3, 10), 0.05, "lower", 0.1268, 1e-4),
        ("clopper-pearson", (0, 1000), 1e-7, "upper", 0.0166707, 1e-7),
        ("sterne", (1, 103), 0.05, "upper", 0.05184, 1e-5),
    ],
)
def test_inputs_that_broke_other_packages(method, counts, alpha, side, expected, unit):
    assert getattr(interval(counts, method=method, alpha=alpha), side) == pytest.approx(
        expected, abs=unit
    )


@given(st.integers(1, 300), st.integers(1, 300), ALPHAS, st.sampled_from(FORMULAS))
def test_every_outcome_of_every_formula_is_sane(n, m, alpha, method):
    found = optci.difference_ci(
        np.arange(n + 1)[:, None], n, np.arange(m + 1), m, alpha=alpha, method=method
    )
    assert ((found.lower >= -1) & (found.lower <= found.upper) & (found.upper <= 1)).all()
    assert np.array_equal(found.upper, -found.lower[::-1, ::-1])
    swapped = optci.difference_ci(
        np.arange(m + 1), m, np.arange(n + 1)[:, None], n, alpha=alpha, method=method
    )
    np.testing.assert_allclose(swapped.lower, -found.upper, atol=1e-9)


@pytest.mark.parametrize("method", SEARCHED)
@pytest.mark.parametrize(("n", "m", "alpha"), [(1, 1, 0.5), (4, 4, 0.05), (2, 5, 0.001)])
def test_every_outcome_of_every_exact_method_is_sane_and_certified(method, n, m, alpha):
    table = optci.solve(n, m, alpha=alpha, method=method)
    assert table.certified
    assert table.lower.min() >= -1
    holds = coherence(table)
    assert holds["symmetric"]
    assert holds.get("swap_invariant", True)


@pytest.mark.parametrize(
    "method",
    [
        pytest.param(name, marks=[pytest.mark.long] if name == registry.AVERAGE else [])
        for name in registry.METHODS["proportion"]
    ],
)
@given(n=st.integers(1, 40), alpha=st.sampled_from([0.001, 0.01, 0.05, 0.1, 0.25, 0.5]))
def test_every_outcome_for_one_proportion_is_sane(method, n, alpha):
    found = optci.proportion_ci(np.arange(n + 1), n, alpha=alpha, method=method)
    assert ((found.lower >= 0) & (found.lower <= found.upper) & (found.upper <= 1)).all()
    np.testing.assert_allclose(found.upper, 1 - found.lower[::-1], atol=1e-12)
    if found.exact:
        assert optci.solve(n, alpha=alpha, method=method).certified


@pytest.mark.parametrize(
    ("counts", "method"),
    [((7, 9, 1, 6), name) for name in [*FORMULAS, *SEARCHED[1:]]]
    + [((7, 9), name) for name, method in registry.METHODS["proportion"].items() if method.tails],
)
def test_one_sided_limits_are_halves_of_the_two_sided_interval(counts, method):
    both = interval(counts, method=method, alpha=0.1)
    greater, less = (
        interval(counts, method=method, alternative=side) for side in ("greater", "less")
    )
    assert (greater.lower, greater.upper) == (both.lower, 1)
    assert (less.lower, less.upper) == (-1 if len(counts) == 4 else 0, both.upper)
