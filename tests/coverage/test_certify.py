from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import optci
from optci.core.parts.measure import measure_for
from tests.support.intervals import NEW, sized
from tests.support.oracles import chances_of, exact_coverage, searched_min_coverage
from tests.support.tables import table_of


@pytest.mark.parametrize("method", ["wald", "newcombe", "santner-snell"])
def test_minimum_agrees_with_a_dense_search(method):
    table = optci.solve(5, 3, method=method)
    assert 0 <= searched_min_coverage(table) - table.certificate.min_coverage < 1e-5


@pytest.mark.parametrize("side", ["lower", "upper"])
def test_one_limit_moved_inward_is_refuted(small_table, side):
    for at in [(1, 1), (2, 0), (3, 2), (4, 1)]:
        limits = getattr(small_table, side).copy()
        limits[at] += 0.02 if side == "lower" else -0.02
        moved = replace(small_table, **{side: np.round(limits, 4)})
        certificate = optci.verify(moved)
        assert certificate.status == "refuted"
        truth = exact_coverage(moved, *certificate.witness)
        assert truth < Fraction(95, 100)
        assert float(truth) == pytest.approx(certificate.witness_coverage, abs=1e-12)


def test_full3_is_refuted():
    table = optci.solve(5, 3, method="full3")
    assert table.certificate.status == "refuted"
    assert exact_coverage(table, *table.certificate.witness) < Fraction(95, 100)
    assert "exact only on its grid" in repr(table)


def test_a_hole_narrower_than_any_grid_is_found():
    table = table_of([[-1, -1], [0.3000001, -1]], [[0.3, 1], [1, 1]])
    certificate = optci.verify(table)
    assert certificate.status == "refuted"
    assert exact_coverage(table, *certificate.witness) < 0.95


def test_an_exact_tie_is_certified_and_a_hair_past_it_is_not():
    assert optci.verify(table_of([0, 0.05], [0.95, 1])).min_coverage == 0.95
    assert optci.verify(table_of([0, 0.05], [0.95, 1])).certified
    assert optci.verify(table_of([0, 0.05 + 1e-9], [0.95, 1])).status == "refuted"
    close = optci.verify(table_of([0, 0.05 + 1e-15], [0.95, 1]))
    assert close.status == "undecided"
    assert 0 < close.tolerance < 1e-10


def test_a_shortest_table_is_not_central(small_table):
    certificate = optci.verify(replace(small_table, kind="central"))
    assert certificate.status == "refuted"
    assert certificate.max_tail > 0.04


@pytest.mark.parametrize(("real_gap", "status"), [(0, "undecided"), (0.03, "refuted")])
def test_a_hairline_gap_is_named_and_hides_no_other(real_gap, status):
    x, y = np.indices((4, 4))
    found = optci.difference_ci(x, 3, y, 3)
    lower, upper = found.lower.copy(), found.upper.copy()
    lower[0, 0] += real_gap
    upper[upper == 0.1637] = 0.16369999999999996  # Here two outcomes leave as another joins.
    certificate = optci.verify(table_of(lower, upper))
    assert certificate.status == status
    assert "0.16369999999999996 and 0.1637 leave a gap" in str(certificate)


@pytest.mark.parametrize("name", NEW)
def test_a_limit_moved_inward_is_refuted_at_a_true_witness(name):
    table = optci.solve(*sized(name, 4, 3), measure=name, effort="quick")
    lower = table.lower.copy()
    lower[2, 1] += 0.1
    certificate = optci.verify(moved := replace(table, lower=lower))
    assert certificate.status == "refuted"
    value, (x, y) = (
        measure_for(name, 4, 3).parameter.value_at(*certificate.witness),
        np.nonzero(~np.isnan(lower)),
    )
    covered = (moved.lower[x, y] <= value) & (value <= moved.upper[x, y])
    truth = chances_of(name, 4, 3, x, y, *certificate.witness) @ covered
    assert truth == pytest.approx(certificate.witness_coverage, abs=1e-12)
    assert truth < 0.95


def test_a_ratio_that_ignores_the_empty_table_is_refuted_and_a_tie_is_proven():
    def ratio(lower, upper):
        return optci.verify(
            optci.IntervalTable(
                lower=lower, upper=upper, alpha=0.05, method="mine", measure="ratio"
            )
        )

    upper = np.full((2, 2), np.inf)  # With p2 = 1, the outcome (1, 1) has the probability p1.
    assert ratio([[0, 0], [0.05, 0.05]], upper).min_coverage == 0.95
    assert ratio([[0, 0], [0.0501, 0.0501]], upper).status == "refuted"
    assert ratio([[0.01, 0], [0.01, 0]], upper).witness_coverage < 1e-3


@pytest.mark.parametrize("name", ["ratio", "odds-ratio"])
@pytest.mark.parametrize(
    ("side", "limit"),
    [
        ("upper", 3.0),
        ("upper", 5e4),
        ("upper", 1e9),
        ("upper", 1e17),
        ("lower", 1e-7),
        ("lower", 1e-40),
    ],
)
def test_a_finite_limit_where_the_estimate_is_undefined_is_refuted(name, side, limit):
    """Near that corner of the parameter space, the outcome has nearly all the probability."""
    table = optci.solve(3, 2, measure=name, method="agresti-min")
    for outcome in [(0, 0), (3, 2)] if name == "odds-ratio" and limit == 3 else [(0, 0)]:
        limits = getattr(table, side).copy()
        limits[outcome] = limit
        certificate = optci.verify(replace(table, **{side: limits}))
        assert certificate.status == "refuted"
        assert certificate.witness_coverage < 1e-5
        value = measure_for(name, 3, 2).parameter.value_at(*map(Fraction, certificate.witness))
        assert value > limit if side == "upper" else value < limit


def test_a_witness_has_few_digits():
    table = table_of([[-1, -1], [0.5, -1]], [[1, 1], [1, 1]])
    witness = optci.verify(table).witness
    assert 0 < witness[0] - witness[1] < 0.5
    assert all(round(p, 8) == p for p in witness)
