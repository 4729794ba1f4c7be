import re
from itertools import product

import numpy as np
import pytest

from optci.cli.ci import FUNCTIONS
from optci.core.parts.measure import FINITE, QUANTITIES
from optci.methods.catalogue.registry import BERGER_BOOS, METHODS, PREFERRED
from optci.tables.lookup.catalogue import lookup_of
from optci.tables.lookup.page import LARGE_GROUPS


def corners(*sizes):
    return [(x, n) for n in sizes for x in sorted({0, 1, n // 3, n - 1, n})]


def studies(measure):
    """Every corner of small, middling and huge groups, and seeded studies between them."""
    random = np.random.default_rng(1)
    sizes = (10 ** random.uniform(1.5, 7, 80)).astype(int)
    groups = [(int(n * random.random() ** 3), int(n)) for n in sizes]
    if measure == "proportion":
        return corners(1, 2, 101, 18198, 10**9) + [(1, 32), (3, 32)] + groups
    if measure == "paired":
        cells = [one for one in product([0, 1, 41, 10**8], repeat=4) if sum(one)]
        return cells + [
            (0, x, y, n + m) for (x, n), (y, m) in zip(groups, groups[1:], strict=False)
        ]
    pairs = [*product(corners(1, 53, 10**9), corners(2, 18325, 10**9))]
    return [first + second for first, second in [*pairs, *zip(groups, groups[1:], strict=False)]]


@pytest.mark.parametrize(
    ("measure", "level"), [*((name, 95) for name in FINITE), ("difference", 99), ("proportion", 90)]
)
def test_approximate_limits_have_the_digits_of_ci(page, paste, measure, level):
    page(f"measure={measure}&level={level}")
    name, counts = lookup_of(measure).approximation, studies(measure)
    options = {"method": name.lower(), "alpha": round(1 - level / 100, 2)}
    found = FUNCTIONS[measure](*np.transpose(counts), **options)
    for at, row in enumerate(paste(counts)):
        one = {part: float(getattr(found, part)[at]) for part in ("estimate", "lower", "upper")}
        printed = str(type(found)(**vars(found) | one))
        shown = f"{row['estimate']}, {level}% interval [{row['lower']}, {row['upper']}]"
        assert printed.startswith(shown), counts[at]
        assert row["note"].startswith(f"approximate ({name})")


@pytest.mark.parametrize(
    ("address", "method"),
    [
        ("kind=central&x=3&n=40&y=30&m=200", BERGER_BOOS),
        ("measure=paired&both=50&first-only=9&second-only=2&neither=40", BERGER_BOOS),
        ("measure=proportion&level=90&x=3&n=2001", "blaker"),
        ("kind=refined&x=7&n=12&y=1&m=6", "refined"),
        ("measure=odds-ratio&x=7&n=12&y=1&m=6", "optimal"),
    ],
)
def test_it_is_marked_approximate_and_the_command_is_exact(page, cli, address, method):
    find = page(address)
    command = find("command").text.removeprefix("optci ")
    assert f"({method}, exact)" in cli(command).out
    name = re.search(r"; (\S+) score method", find("sentence").text)[1]
    printed = cli(re.sub(r" --method \S+", "", command), "--method", name.lower()).out
    estimate, limits = re.fullmatch(
        r"Estimate (\S+), approximate \d+% interval (.*)", find("interval").text
    ).groups()
    assert f"estimate {estimate}, " in printed
    assert limits in printed
    assert "exact" not in find("sentence").text
    assert "proven" not in find("answer").text
    assert "pip install" in find("install").text
    assert not find("show").is_displayed()


def test_groups_too_large_for_the_exact_method_get_no_command(page):
    find = page("x=5&n=10000001&y=1&m=100")
    assert "up to 10,000,000" in find("advice").text
    assert not find("command").text


def test_the_exact_sizes_are_named_before_any_count(page):
    find = page("kind=central&x=&n=&y=&m=")
    assert find("exact-sizes").text.startswith("Exact for groups of 9 against 6. Other sizes")


@pytest.mark.parametrize("measure", FINITE)
def test_the_page_knows_the_limits_of_the_methods(measure):
    default, most = METHODS[measure][PREFERRED[measure][0]], lookup_of(measure).solved_up_to
    sizes = np.full(len(QUANTITIES[measure].size_names), most)
    assert default.has_interval(*sizes)
    assert not default.has_interval(*sizes + 1)
    if QUANTITIES[measure].is_comparison:
        assert METHODS[measure][LARGE_GROUPS["method"]].largest == LARGE_GROUPS["largest"]
