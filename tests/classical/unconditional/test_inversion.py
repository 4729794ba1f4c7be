import numpy as np
import pytest

import optci
from optci.classical.unconditional.exact_test import ExactTest
from optci.cli.ci import FUNCTIONS
from optci.core.results.table import measure_of
from tests.support import brute_force
from tests.support.intervals import GAP_ROW, TWO_SAMPLE, interval, sized
from tests.support.oracles import agresti_min_p_value, searched_coverage
from tests.support.work import boxes_at_most


def test_a_large_limit_is_where_the_plain_test_starts_to_accept():
    lower = optci.difference_ci(30, 320, 12, 300, method="agresti-min").lower
    assert agresti_min_p_value(30, 320, 12, 300, lower - 1e-6) <= 0.05
    assert agresti_min_p_value(30, 320, 12, 300, lower + 3e-6) > 0.0499


@pytest.mark.parametrize("method", ["agresti-min", "chan-zhang"])
@pytest.mark.parametrize(("n", "m", "alpha"), [(5, 7, 0.2), (11, 11, 0.05)])
def test_one_sweep_gives_what_the_searches_give(method, n, m, alpha):
    x, y = np.indices((n + 1, m + 1))
    each = optci.difference_ci(x, n, y, m, method=method, alpha=alpha).lower
    table = optci.solve(n, m, method=method, alpha=alpha)
    assert np.array_equal(table.lower, np.floor(each * 1e4 + 1e-7) / 1e4)


def test_sas_stops_at_an_inner_crossing():
    """SAS gives (-0.0371, 0.1821), but the test also accepts a sliver near -0.041478."""
    found = interval(GAP_ROW[1], method="agresti-min")
    assert (found.lower, found.upper) == pytest.approx((-0.0415, 0.1821), abs=1e-4)
    assert agresti_min_p_value(*GAP_ROW[1], found.lower + 1.5e-6) > 0.05
    assert agresti_min_p_value(*GAP_ROW[1], found.lower - 1e-5) <= 0.05
    assert agresti_min_p_value(*GAP_ROW[1], -0.0372) <= 0.05


def test_the_outermost_limit_lies_beyond_a_gap():
    """R's packages stop at 1.122, but the test also accepts ratios near 1.053."""
    assert optci.ratio_ci(5, 12, 0, 9, method="chan-zhang").lower == pytest.approx(1.0527, abs=1e-4)


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "counts", "options", "expected"),
    [
        ("difference", (90, 120, 30, 120), {"alpha": 1e-4}, (0.2495, 0.6896)),
        ("difference", (45, 60, 15, 60), {"alpha": 1e-4, "central": True}, None),
        ("difference", (30, 40, 6, 35), {"alpha": 1e-12}, None),
        ("paired", (10, 40, 8, 6), {"alpha": 5e-8}, None),
        ("ratio", (30, 45, 4, 40), {"alpha": 1e-11}, None),
        ("odds-ratio", (1, 30, 29, 30), {"alpha": 1e-12}, None),
        ("odds-ratio", (1, 99, 59, 60), {"alpha": 1e-12, "central": True}, None),
    ],
)
def test_a_small_level_does_not_give_the_whole_range(name, counts, options, expected):
    two_sided = "central" not in options
    method = "agresti-min" if two_sided else "chan-zhang"
    found = FUNCTIONS[name](*counts, method=method, **options)
    if expected:
        assert (found.lower, found.upper) == pytest.approx(expected, abs=1e-4)
        return
    if name == "paired":
        counts = counts[1], sum(counts), counts[2], sum(counts)
    step = 1e-5 * (found.lower if "ratio" in name else 1)
    outside, inside = (
        brute_force.p_value(name, *counts, found.lower + side * step, two_sided) for side in (-1, 1)
    )
    assert outside <= options["alpha"] / (2 - two_sided) < inside * 1.001


def test_a_crossing_just_past_a_digit_gives_that_digit(cli):
    # Only the observed outcome is as extreme, and it is likeliest at p2 = 1/17.
    crossing = 17 * (17 / 16) ** 16 * (0.005 - 1e-6) ** 0.5
    assert 0 < crossing - 3.170688 < 1e-8
    study = "--x 2 --n 2 --y 0 --m 32 --measure ratio --method berger-boos --central --alpha 0.01"
    found = cli(f"ci {study} --json").json
    assert (found["lower"], found["upper"]) == (3.170688, None)
    p_value = 2 * ((16 / 17) ** 32 / 17**2 + 1e-6)
    assert cli(f"test {study} --json").json["p_value"] == pytest.approx(p_value, rel=1e-6)


@pytest.mark.parametrize("past", [1e-12, 1e-10, 1e-9])
@pytest.mark.parametrize("digits", [2.5, 3.170688, 4.000001])
def test_any_level_whose_crossing_is_beside_a_digit_has_an_answer(digits, past):
    tail = (digits * (1 + past) / 17) ** 2 * (16 / 17) ** 32 + 1e-6
    found = optci.ratio_ci(2, 2, 0, 32, alpha=tail, alternative="greater", method="berger-boos")
    assert digits - 1.01e-6 < found.lower <= digits


def test_a_range_that_is_never_ruled_out_stays_in_the_interval(monkeypatch):
    monkeypatch.setattr(ExactTest, "rejects", lambda _, left, right, *__, **___: left == right)
    found = optci.difference_ci(7, 9, 1, 6, method="agresti-min")
    assert (found.lower, found.upper) == (-1, 1)


def test_a_tiny_gamma_in_huge_groups_takes_few_boxes():
    with boxes_at_most(20_000):
        found = optci.odds_ratio_ci(10**7 - 1, 10**7, 1, 10**7, method="berger-boos", gamma=1e-15)
    assert 1e12 < found.lower < found.estimate < found.upper < 1e16


def test_a_level_too_small_for_the_sizes_is_refused(cli):
    done = cli("ci --x 700 --n 900 --y 100 --m 600 --alpha 1e-12")
    assert (done.status, done.out) == (2, "")
    assert "at least 9e-12" in done.err
    assert "berger-boos" in done.err


# From a scan of the null values with a sampled supremum, whose p-values match R's exact2x2.
BERGER_BOOS = [
    ("difference", (160, 400, 25, 100), False, 0.046085, 0.24052),
    ("difference", (21, 420, 11, 105), True, -0.12759, 0.0015896),
    ("ratio", (12, 600, 5, 50), False, 0.077503, 0.62348),
    ("ratio", (160, 400, 25, 100), True, 1.1401, 2.3582),
    ("odds-ratio", (600, 1500, 15, 60), False, 1.1137, 3.5869),
    ("odds-ratio", (9, 250, 4, 250), True, 0.6638, 10.339),
]


@pytest.mark.parametrize(("name", "counts", "central", "lower", "upper"), BERGER_BOOS)
def test_berger_boos_limits(name, counts, central, lower, upper):
    found = FUNCTIONS[name](*counts, method="berger-boos", central=central)
    assert (found.lower, found.upper) == pytest.approx(
        (lower, upper), rel=1e-4, abs=2e-6
    )  # Five digits.
    assert found.exact


@pytest.mark.long
@pytest.mark.parametrize("options", [{}, {"central": True}, {"alternative": "less"}], ids=str)
@pytest.mark.parametrize("name", TWO_SAMPLE)
def test_berger_boos_tables_are_exact_and_nested(name, options):
    asked = {"measure": name, "method": "berger-boos", "gamma": 0.002, **options}
    tables = optci.solve_family(*sized(name, 9, 4), alphas=[0.05, 0.051, 0.3], **asked)
    assert all(table.certified and table.settings["gamma"] == 0.002 for table in tables)
    assert searched_coverage(tables[0]) >= 0.95
    assert not optci.nesting_violations(tables)
    counts = measure_of(tables[0]).space.counts
    del asked["measure"]
    wide, narrow = (FUNCTIONS[name](*counts, alpha=alpha, **asked) for alpha in (0.05, 0.0501))
    assert (wide.lower <= narrow.lower).all()
    assert (wide.upper >= narrow.upper).all()


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("ci --x 1 --n 10000001 --y 1 --m 5 --method berger-boos", "up to 10,000,000"),
        ("ci --x 1 --n 9 --y 1 --m 5 --gamma 0.001", "gamma is for method berger-boos"),
        ("ci --x 1 --n 9 --y 1 --m 5 --method berger-boos --gamma 0.03", "to 0.025"),
        ("ci --x 1 --n 9 --y 1 --m 5 --method berger-boos --central --gamma 0.02", "to 0.0125"),
        ("test --x 1 --n 9 --y 1 --m 5 --method berger-boos --gamma 0", "must be positive"),
        ("solve --n 3 --m 2 --gamma 0.001", "gamma is for method berger-boos"),
    ],
)
def test_berger_boos_refuses(cli, command, message):
    done = cli(command)
    assert (done.status, done.out) == (2, "")
    assert message in done.err


@pytest.mark.parametrize(
    ("counts", "named"),
    [("30 300 9 140", True), ("30 300 19 280", False), ("30 30000 19 28000", True)],
)
def test_the_defaults_note_names_berger_boos_where_it_serves_better(cli, counts, named):
    done = cli("ci --x {} --n {} --y {} --m {}".format(*counts.split()))
    assert ("berger-boos" in done.err) == named
    assert "berger-boos" not in done.out
