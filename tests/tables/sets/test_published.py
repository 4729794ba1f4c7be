import subprocess
import sys
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import optci
from optci.cli.ci import FUNCTIONS
from optci.core.results.table import flat_limits, measure_of
from optci.tables.files.records import to_record
from optci.tables.sets.published import Key, _packed, _unpacked, published_tables, stored_table
from tests.support.tables import FOLDER


@pytest.fixture(scope="module")
def published():
    return list(published_tables())


@pytest.mark.long
def test_the_set_is_complete_and_nested(published):
    def up_to(most):
        return [(n, m) for n in range(1, most + 1) for m in range(1, n + 1)]

    trials = up_to(30) + [(n, n) for n in (35, 40, 45, 50)]
    expected = {
        ("difference", "optimal", "two-sided"): (trials, (0.1, 0.05, 0.01)),
        ("proportion", "blyth-still", "two-sided"): (
            [(n, None) for n in range(1, 101)],
            (0.1, 0.05, 0.01),
        ),
        ("difference", "refined", "two-sided"): (trials, [0.05]),
        ("difference", "optimal", "central"): (trials, [0.05]),
        ("paired", "optimal", "two-sided"): ([(n, None) for n in range(1, 41)], [0.05]),
        ("ratio", "optimal", "two-sided"): (up_to(15), [0.05]),
        ("odds-ratio", "optimal", "two-sided"): (up_to(15), [0.05]),
    }
    edition_2 = [
        (*series, *size, alpha)
        for series, (sizes, alphas) in expected.items()
        for size in sizes
        for alpha in alphas
    ]
    edition_3 = [
        ("difference", "optimal", "two-sided", n, m, 0.05)
        for n, m in up_to(100)
        if (n <= 50 or n - m <= 5) and (n, m) not in trials
    ]
    edition_4 = [("ratio", "optimal", "two-sided", n, m, 0.05) for n, m in up_to(50) if n > 15]
    assert list(map(Key.of, published)) == [Key(*key) for key in edition_2 + edition_3 + edition_4]
    assert all(table.certified for table in published)
    unnested = [(one.n, one.m, one.outcome) for one in optci.nesting_violations(published)]
    assert unnested == [(21, None, (6,)), (21, None, (15,))]  # Inherent in Blyth-Still.


@pytest.mark.shipped
def test_the_package_keeps_every_limit_of_edition_1():
    for table in optci.load_all(FOLDER / "tables.csv"):
        assert stored_table(Key.of(table)).to_frame().equals(table.to_frame())


@pytest.mark.parametrize("measure", ["ratio", "odds-ratio"])
def test_ratios_are_packed_without_loss(measure):
    table = stored_table(Key(measure, "optimal", "two-sided", 15, 14, 0.05))
    packed = _packed(table)
    assert ("lower" in packed, to_record(_unpacked(packed))) == (False, to_record(table))
    finer = replace(table, lower=table.lower * 0.99999)
    assert np.array_equal(_unpacked(_packed(finer)).lower, finer.lower)


def test_the_files_are_small_enough():
    assert (FOLDER / "lookup.xlsx").stat().st_size < 10**7
    assert (FOLDER / "lookup.html").stat().st_size < 12 * 10**6


def test_a_preview_of_the_workbook_shows_the_example():
    book = openpyxl.load_workbook(FOLDER / "lookup.xlsx", read_only=True, data_only=True)
    shown = [book["Lookup"][cell].value for cell in ("A1", "B11", "B12", "B13")]
    assert shown == ["Exact 95% interval for p1 - p2 (shortest)", 0.0455, 0.8786, "OK"]


@pytest.mark.long
@pytest.mark.parametrize(
    "options",
    [
        {"n": 2, "m": 16, "method": "refined"},
        {"n": 2, "m": 17, "central": True},
        {"n": 3, "m": 5, "measure": "ratio"},
        {"n": 4, "m": 4, "measure": "odds-ratio"},
        {"n": 7, "measure": "paired"},
        {"n": 1, "m": 31},
        *(
            pytest.param({"n": n, "m": m}, marks=pytest.mark.shipped)
            for n, m in [(37, 37), (17, 50), (48, 50), (71, 69)]
        ),
        *(
            pytest.param({"n": n, "m": m, "measure": "ratio"}, marks=pytest.mark.shipped)
            for n, m in [(16, 1), (24, 22), (9, 37), (31, 31), (50, 49)]
        ),
    ],
    ids=str,
)
def test_solve_gives_what_the_package_holds(caplog, options):
    table = optci.solve(**options)
    asked = {name: options[name] for name in ("method", "central") if name in options}
    found = FUNCTIONS[table.measure](*measure_of(table).space.counts, **asked)
    assert np.array_equal([found.lower, found.upper], flat_limits(table))
    assert "Solving" not in caplog.text


@pytest.mark.parametrize(("n", "m", "alpha"), [(3, 5, 0.1), (4, 4, 0.05), (17, None, 0.01)])
def test_solve_gives_what_ci_looks_up(n, m, alpha):
    table = optci.solve(n, m, alpha=alpha)
    outcomes = np.indices(table.lower.shape)
    found = (
        optci.difference_ci(outcomes[0], n, outcomes[1], m, alpha=alpha)
        if m
        else optci.proportion_ci(outcomes[0], n, alpha=alpha)
    )
    assert np.array_equal(found.lower, table.lower)
    assert np.array_equal(found.upper, table.upper)


def test_a_lookup_imports_nothing_heavy():
    code = (
        "import sys; from optci.cli import main; main('ci --x 7 --n 9 --y 1 --m 6'.split()); "
        "print({'pyomo', 'highspy', 'numba', 'scipy', 'pandas', 'optci.studies'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).endswith(
        "exact)\nset()\n"
    )
