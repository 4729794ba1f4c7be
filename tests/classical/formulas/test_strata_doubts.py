import itertools
import math

import numpy as np
import pytest
from scipy.stats import binom

import optci
from optci.classical.formulas import strata_doubts, strata_ratios
from tests.support.reference_report import STRATA


def strata(*kinds):
    """From (how many, x, n, y, m) for each kind of stratum."""
    rows = [counts for times, *counts in kinds for _ in range(times)]
    return tuple(np.array(rows, dtype=float).T)


def expected(times, size, p1, p2):
    """Strata of two equal groups, with each table about as often as it is expected."""
    tables = itertools.product(range(size + 1), repeat=2)
    chance = binom.pmf(np.arange(size + 1), size, [[p1], [p2]])
    return strata(
        *((round(times * chance[0, x] * chance[1, y]), x, size, y, size) for x, y in tables)
    )


def flags(counts):
    pairs = zip("xnym", counts, strict=True)
    return " ".join(f"--{name} {' '.join(f'{one:g}' for one in each)}" for name, each in pairs)


def p_value(counts, **options):
    return optci.p_value(*counts, measure="odds-ratio", stratified=True, **options)


PAIRS = strata((60, 1, 1, 0, 1), (20, 0, 1, 1, 1), (70, 1, 1, 1, 1))
FIVES = expected(2000, 5, 0.5, 0.25)
CENTRES = strata(*((4, x, 20, y, 20) for x, y in [(12, 6), (14, 9), (9, 5), (13, 10), (15, 7)]))


@pytest.mark.parametrize("counts", [PAIRS, FIVES])
def test_the_biased_odds_ratio_warns_and_the_methods_it_names_are_right(counts, caplog):
    found = optci.odds_ratio_ci(*counts, stratified=True)
    assert found.lower > 3
    assert caplog.messages == [f"Warning: {found.warning}"]
    for method in "exact-conditional", "mantel-haenszel":
        sound = optci.odds_ratio_ci(*counts, stratified=True, method=method)
        assert method in found.warning
        assert (sound.estimate, sound.warning) == (pytest.approx(3, rel=0.02), None)


@pytest.mark.parametrize("kind", [(12, 1, 1, 0, 1), (12, 0, 1, 1, 1), (400, 2, 5, 0, 5)])
def test_the_limit_beside_an_unbounded_estimate_warns(kind):
    assert optci.odds_ratio_ci(*strata(kind), stratified=True).warning == strata_doubts.BIASED


@pytest.mark.parametrize("method", ["cochran-mantel-haenszel", "miettinen-nurminen"])
def test_a_test_of_no_effect_is_sound_and_so_is_its_estimate(method):
    found = p_value(PAIRS, method=method)
    assert (found.warning, found.estimate) == (None, 3)


@pytest.mark.parametrize("options", [{"null": 3}, {"null": (1, 3)}, {"null": 3, "central": True}])
def test_the_score_test_of_another_null_warns(options):
    assert p_value(FIVES, **options).warning == strata_doubts.BIASED


@pytest.mark.parametrize("command", ["ci", "test --null 3", "test --method breslow-day"])
def test_a_command_ends_with_the_warning_and_json_has_it_only_then(cli, command):
    command += " --stratified --measure odds-ratio"
    done, as_json = (cli(f"{command} {flags(PAIRS)} {more}") for more in ("", "--json"))
    assert (done.status, done.err.splitlines()[-1]) == (0, f"Warning: {as_json.json['warning']}")
    assert "warning" not in cli(f"{command} {flags(CENTRES)} --json").json


@pytest.mark.parametrize(
    "counts",
    [expected(5000, 2, 0.5, 0.25), strata((3, 40, 100, 40, 100), (1, 1, 4, 1, 400))],
    ids=["small", "sparse"],
)
def test_false_heterogeneity_warns(counts):
    found = p_value(counts, method="breslow-day")
    assert (found.p_value < 1e-6, found.warning) == (True, strata_doubts.FALSE_HETEROGENEITY)


@pytest.mark.parametrize("name", [*STRATA, "twenty centres"])
def test_ordinary_trials_get_no_warning(name):
    counts = STRATA.get(name, CENTRES)
    assert optci.odds_ratio_ci(*counts, stratified=True).warning is None
    assert p_value(counts, null=2).warning is None
    if any(counts[2]):
        assert p_value(counts, method="breslow-day").warning is None


@pytest.mark.parametrize(("count", "size"), [(10, 5), (40, 5), (30, 10), (300, 10)])
def test_the_score_test_rarely_rejects_the_truth_without_a_warning(count, size):
    random, sizes, draws = np.random.default_rng(1), np.full(count, float(size)), 1000
    silent_errors = 0
    for x, y in random.binomial(size, [[0.5], [0.25]], (draws, 2, count)).astype(float):
        distance, variance = strata_ratios.odds_ratio_score(x, sizes, y, sizes, 3.0)
        if abs(distance) > 1.96 * math.sqrt(variance):
            silent_errors += not strata_doubts.of_score_test(x, sizes, y, sizes, 3.0)
    assert silent_errors / draws < 0.075


def test_the_warning_of_no_width_comes_just_when_there_is_none():
    tables = [(x, n, y, 1) for n in (1, 3) for x in range(n + 1) for y in (0, 1)]
    for pair in itertools.combinations_with_replacement(tables, 2):
        found = optci.difference_ci(*np.transpose(pair), method="mantel-haenszel", stratified=True)
        assert (found.upper - found.lower < 1e-6) == (found.warning is not None), pair
