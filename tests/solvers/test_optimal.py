from dataclasses import replace

import numpy as np
import pytest

import optci
from optci.coverage.coherence import coherence
from optci.solvers.run import EFFORTS
from tests.support.intervals import NEW, sized
from tests.support.oracles import searched_coverage, searched_min_coverage
from tests.support.tables import same


def assert_sound(table):
    assert table.certified
    assert all(coherence(table).values())
    assert np.array_equal(table.lower, table.lower.round(4))
    assert searched_min_coverage(table) >= table.certificate.min_coverage >= 1 - table.alpha
    assert table.lower_bound <= table.average_length


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "options", "most", "rival"),
    [
        ("paired", {"n": 10}, 0.8090, 0.8381),
        ("paired", {"n": 10, "central": True}, 0.8845, None),
        ("ratio", {"n": 9, "m": 6}, 0.4550, 0.4671),
        ("odds-ratio", {"n": 9, "m": 6}, 0.5880, 0.6176),
    ],
)
def test_optimal_is_short_sound_and_close_to_its_bound(name, options, most, rival):
    table = optci.solve(measure=name, **options)
    assert table.average_length <= most
    assert 0 < table.gap < 0.015
    assert all(coherence(table).values())
    assert searched_coverage(table) >= table.certificate.min_coverage >= 0.95
    if rival:
        start = optci.solve(measure=name, method="agresti-min", **options)
        assert start.average_length == pytest.approx(rival, abs=2e-4)


@pytest.mark.long
@pytest.mark.parametrize("name", NEW)
def test_levels_nest_and_sides_agree(name):
    options = dict(zip("nm", sized(name, 3, 4), strict=False), measure=name, effort="quick")
    assert not optci.nesting_violations(optci.solve_family(**options))
    central = optci.solve(**options, central=True)
    greater, less = (
        optci.solve(**options, alpha=0.025, alternative=s) for s in ("greater", "less")
    )
    assert np.array_equal(central.lower, greater.lower, equal_nan=True)
    assert np.array_equal(central.upper, less.upper, equal_nan=True)
    assert central.certificate.max_tail <= 0.025


def test_an_extreme_odds_ratio_is_still_bounded():
    table = optci.solve(7, 7, measure="odds-ratio", alpha=0.0001, effort="quick")
    assert 2e4 < table[6, 1].upper < np.inf
    assert searched_coverage(table) >= 0.9999


def test_the_main_job(cli):
    result = cli("solve --n 9 --m 6 --json --output table.csv").json
    assert result["certified"]
    assert result["lower_bound"] <= result["average_length"] <= 0.7903
    assert result["gap"] <= 0.01
    table = optci.load("table.csv")
    assert searched_min_coverage(table) >= 0.95
    assert all(coherence(table).values())


@pytest.mark.parametrize(
    ("n", "m", "alpha"), [(1, 1, 0.5), (1, 3, 0.001), (30, 2, 0.05), (5, 5, 0.1)]
)
def test_edge_cases(n, m, alpha):
    assert_sound(optci.solve(n, m, alpha=alpha, effort="quick"))


def test_swapping_the_groups_negates_the_interval(small_table):
    swapped = optci.solve(3, 4, effort="quick")
    assert np.array_equal(swapped.lower, -small_table.upper.T)


@pytest.mark.parametrize("jobs", [1, 3])
def test_the_result_does_not_depend_on_jobs(small_table, jobs):
    table = optci.solve(4, 3, effort="quick", jobs=jobs)
    assert same(table, small_table)
    assert table.lower_bound == small_table.lower_bound


def test_a_family_is_nested_and_its_usual_levels_stand_alone(small_table):
    family = optci.solve_family(4, 3, alphas=[0.2, 0.1, 0.05, 0.03, 0.01], effort="quick")
    assert not optci.nesting_violations(family)
    assert all(table.certified for table in family)
    assert same(family[2], small_table)
    for table in (family[1], family[4]):
        assert same(table, optci.solve(4, 3, alpha=table.alpha, effort="quick"))


def test_central_and_one_sided_tables_agree():
    central = optci.solve(3, 5, central=True, effort="quick")
    greater, less = (
        optci.solve(3, 5, alpha=0.025, alternative=side, effort="quick")
        for side in ("greater", "less")
    )
    assert np.array_equal(central.lower, greater.lower)
    assert np.array_equal(central.upper, less.upper)
    assert (greater.upper == 1).all()
    assert (less.lower == -1).all()
    assert central.certificate.max_tail <= 0.025
    for table in (central, greater, less):
        assert_sound(table)


def test_central_is_no_longer_than_wang():
    assert optci.solve(9, 6, central=True).average_length <= 0.8618


def test_an_effort_is_never_longer_than_one_it_also_tries(small_table, monkeypatch):
    hasty = replace(EFFORTS["quick"], sweeps=16, window=1)
    monkeypatch.setitem(EFFORTS, "thorough", hasty)
    assert optci.solve(4, 3, effort="thorough").average_length > small_table.average_length
    monkeypatch.setitem(EFFORTS, "thorough", replace(hasty, also_tried="quick"))
    assert same(optci.solve(4, 3, effort="thorough"), small_table)


def test_a_time_limit_still_gives_a_certified_table():
    table = optci.solve(8, 7, alpha=0.1, time_limit=0.001)
    assert_sound(table)
    assert "time limit" in table.notes[0]
