from dataclasses import replace

import numpy as np
import pytest

import optci
from optci.coverage.coherence import coherence
from tests.support.oracles import searched_coverage


def is_inside(table, reference):
    return not ((table.lower < reference.lower) | (table.upper > reference.upper)).any()


def test_refined_is_short_and_never_wider(cli):
    found = cli("solve --n 9 --m 6 --method refined --json --output t.csv").json
    assert 0.785 < found["lower_bound"] < found["average_length"] <= 0.7965
    assert found["bound_class"] == "any exact table inside agresti-min"
    table = optci.load("t.csv")
    assert is_inside(table, optci.solve(9, 6, method="agresti-min"))
    assert all(coherence(table).values())
    assert searched_coverage(table) >= 0.95
    assert optci.difference_ci(1, 6, 7, 9, method="refined").upper == -table[7, 1].lower


@pytest.mark.long
@pytest.mark.parametrize(
    "options",
    [
        {"n": 5, "m": 3},
        {"n": 3, "m": 4, "measure": "ratio"},
        {"n": 3, "m": 3, "measure": "odds-ratio", "central": True},
        {"n": 4, "measure": "paired", "alternative": "less"},
        {"n": 1, "m": 1},
    ],
    ids=str,
)
def test_refined_families_nest_inside_their_references(options):
    family = optci.solve_family(**options, method="refined", effort="quick")
    references = optci.solve_family(**options, method=family[0].settings["inside"])
    assert not optci.nesting_violations(family)
    assert all(map(is_inside, family, references))
    assert all(searched_coverage(table) >= 1 - table.alpha for table in family)


def test_inside_a_file_that_is_neither_symmetric_nor_rounded(cli):
    start = optci.solve(4, 3, method="santner-snell")
    lower = np.maximum(start.lower - np.random.default_rng(0).random(start.lower.shape) / 10, -1)
    (mine := replace(start, lower=lower, certificate=None)).save("mine.csv")
    assert cli("solve --n 4 --m 3 --inside mine.csv --effort quick --output t.json").status == 0
    table = optci.load("t.json")
    assert is_inside(table, mine)
    assert table.average_length < start.average_length - 0.05
    assert table.settings["inside"].startswith("mine.csv (sha256")
    assert "it is the input" in cli("solve --n 4 --m 3 --inside mine.csv --output mine.csv").err
    assert "n = 5" in cli("solve --n 5 --m 3 --inside mine.csv").err


@pytest.mark.parametrize("inside", ["wald", "wald.csv"])
def test_a_reference_that_is_not_exact_is_refused_with_its_witness(cli, inside):
    optci.solve(4, 3, method="wald").save("wald.csv")
    done = cli(f"solve --n 4 --m 3 --inside {inside}")
    assert (done.status, done.out) == (2, "")
    assert "at (p1, p2) = (" in done.err
