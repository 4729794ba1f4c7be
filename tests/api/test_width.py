import numpy as np
import pytest
from scipy.stats import binom, hypergeom, multinomial

import optci
from optci.planning.width import search


@pytest.mark.parametrize(
    ("method", "target", "p1", "p2", "n", "expected"),
    [  # From plain sums over all outcomes, in a separate program.
        ("clopper-pearson", 0.05, 0.9, None, 155, 0.049955),
        ("clopper-pearson", 0.01, 0.02, None, 850, 0.009998),
        ("wilson", 0.1, 0.3, None, 77, 0.099610),
        ("newcombe", 0.1, 0.6, 0.3, 169, 0.099845),
        ("newcombe", 0.05, 0.1, 0.1, 285, 0.049921),
    ],
)
def test_reference_sizes(method, target, p1, p2, n, expected):
    plan = optci.size_for_width(target, p1=p1, p2=p2, method=method)
    assert (plan.n, round(plan.expected_half_width, 6)) == (n, expected)


def every_interval(n, p1, p2=None, allocation=1, measure=None, **options):
    """The chance and the interval of each outcome, as `ci` gives it."""
    x = np.arange(n + 1)
    if total := options.get("population"):
        return hypergeom.pmf(x, total, round(total * p1), n), optci.proportion_ci(x, n, **options)
    if p2 is None:
        return binom.pmf(x, n, p1), optci.proportion_ci(x, n, **options)
    if measure:
        cells = np.array([(a, b, n - a - b) for a in x for b in range(n + 1 - a)])
        chances = multinomial.pmf(cells, n, [p1, p2, 1 - p1 - p2])
        return chances, optci.paired_ci(0, *cells.T, method="tango")
    x, y = np.indices((allocation * n + 1, n + 1)).reshape(2, -1)
    chances = binom.pmf(x, allocation * n, p1) * binom.pmf(y, n, p2)
    options = {"method": "miettinen-nurminen"} | options
    return chances, optci.difference_ci(x, allocation * n, y, n, **options)


@pytest.mark.parametrize(
    ("target", "study"),
    [
        (0.2, {"p1": 0.5}),
        (0.1, {"p1": 0.0}),
        (0.2, {"p1": 0.2, "central": True, "alpha": 0.1}),
        (0.095, {"p1": 0.1, "population": 40}),
        (0.001, {"p1": 0.5, "population": 12}),
        (0.15, {"p1": 0.1, "population": 30, "method": "equal-tails"}),
        (0.35, {"p1": 0.6, "p2": 0.3, "allocation": 2}),
        (0.5, {"p1": 0.6, "p2": 0.3, "method": "optimal"}),
        (0.35, {"p1": 0.3, "p2": 0.1, "measure": "paired"}),
    ],
)
def test_it_agrees_with_sums_over_the_intervals_of_ci(target, study):
    plan, narrow = optci.size_for_width(target, **study), {}
    for size in range(1, plan.checked_to + 1):
        chances, found = every_interval(size, **study)
        halves = (found.upper - found.lower) / 2
        narrow[size] = chances @ halves <= target + 1e-12
        if size == (plan.m or plan.n):
            assert plan.expected_half_width == pytest.approx(chances @ halves, abs=1e-8)
            assert plan.probability == pytest.approx(chances @ (halves <= target + 1e-12), abs=1e-8)
    assert (plan.m or plan.n) == min(size for size in narrow if narrow[size])
    assert (plan.stable_m or plan.stable_n) == 1 + max(size for size in narrow if not narrow[size])


def test_a_tooth_parts_the_first_size_from_the_stable_one():
    sizes, widths = np.arange(1, 61), []
    for n in sizes:
        chances, found = every_interval(n, 0.05, population=60)
        widths.append(chances @ (found.upper - found.lower) / 2)
    dips = np.flatnonzero(np.diff(widths) > 1e-6)
    assert len(dips)
    for target in np.array(widths)[dips] + 1e-8:
        plan, narrow = optci.size_for_width(target, p1=0.05, population=60), widths <= target
        assert plan.n == sizes[narrow][0] < plan.stable_n == sizes[~narrow][-1] + 1


@pytest.mark.long
def test_average_states_both_guarantees_and_is_not_called_exact():
    plan = optci.size_for_width(0.4, p1=0.3, method="average", floor=0.92)
    chances, found = every_interval(plan.n, 0.3, method="average", floor=0.92)
    assert plan.expected_half_width == pytest.approx(chances @ (found.upper - found.lower) / 2)
    assert (plan.exact, plan.floor) == (False, 0.92)
    assert "approximate; mean coverage at least 0.95, never below 0.92" in plan.sentence


def test_the_exact_interval_stands_beside_the_score_interval(cli):
    found = cli("sample-size --half-width 0.2 --p1 0.6 --p2 0.3 --json").json
    n = found["n"]
    exact = optci.difference_ci(int((n + 1) * 0.6), n, int((n + 1) * 0.3), n, method="berger-boos")
    assert (found["method"], found["exact"], found["m"]) == ("miettinen-nurminen", False, n)
    assert found["berger_boos_half_width"] == pytest.approx((exact.upper - exact.lower) / 2)


def test_too_many_outcomes_get_the_normal_formula_and_its_label():
    plan = optci.size_for_width(1e-4, p1=0.5, population=10**8)
    endless = (1.959964 * 0.5 / 1e-4) ** 2
    assert plan.n == pytest.approx(endless / (1 + endless / 10**8), rel=1e-6)
    assert (plan.approximation, plan.probability, plan.stable_n) == ("normal formula", None, None)
    assert "(by the normal formula, so approximate)" in str(plan)
    assert "is approximate: it comes from the normal formula" in plan.sentence


def test_a_check_that_is_shorter_than_a_tooth_says_so(monkeypatch):
    assert optci.size_for_width(0.2, p1=0.5).approximation is None
    monkeypatch.setattr(search, "TOOTHED_SECONDS", 0)
    plan = optci.size_for_width(0.2, p1=0.5)
    assert plan.approximation == "local search"
    assert "The search was local" in plan.sentence
