import itertools
import math

import pytest

import optci
from optci.cli.ci import FUNCTIONS
from optci.core.parts.measure import QUANTITIES
from optci.methods.catalogue.strata import STRATIFIED
from optci.methods.catalogue.tests import STRATIFIED_RULES
from tests.support.reference_report import COMMON, COMMON_TESTS, STRATA, every_row

EVERY_METHOD = [(measure, name) for measure in STRATIFIED for name in STRATIFIED[measure]]
HUGE = [5, 10**9 - 3], [10**9, 10**9], [1, 10**9 - 20], [10**9, 10**9]


def numbers(measure, counts, **options):
    found = FUNCTIONS[measure](*counts, stratified=True, **options)
    return found.estimate, found.lower, found.upper


def p_value(measure, counts, **options):
    return optci.p_value(*counts, measure=measure, stratified=True, **options).p_value


@pytest.mark.parametrize("row", every_row(COMMON), ids=str)
def test_reference_intervals(row):
    data, measure, method, *expected = row
    assert numbers(measure, STRATA[data], method=method) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("row", every_row(COMMON_TESTS), ids=str)
def test_reference_p_values(row):
    data, measure, method, null, alternative, expected = row
    found = p_value(measure, STRATA[data], method=method, null=null, alternative=alternative)
    assert found == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("measure", "method"),
    [(measure, "miettinen-nurminen") for measure in STRATIFIED]
    + [("odds-ratio", "exact-conditional")],
)
def test_each_limit_is_where_its_test_turns(measure, method):
    scale = QUANTITIES[measure].scale
    for counts, alpha in itertools.product((STRATA["rabbits"], HUGE), (1e-12, 0.3)):
        _, lower, upper = numbers(measure, counts, method=method, alpha=alpha)
        for limit, inward in (lower, 1e-5), (upper, -1e-5):
            assert scale.lowest < limit < scale.highest
            step = inward * min(abs(limit), upper - lower)
            outside, inside = (
                p_value(measure, counts, method=method, null=null, central=True, alpha=1e-12)
                for null in (limit - step, limit + step)
            )
            assert outside <= alpha < inside


@pytest.mark.parametrize("measure", STRATIFIED_RULES)
@pytest.mark.parametrize("alternative", ["two-sided", "less"])
def test_the_score_test_of_no_effect_is_cochran_mantel_haenszel(measure, alternative):
    for counts in STRATA["rabbits"], ([0, 3], [4, 3], [0, 2], [5, 2]):
        by_score = p_value(measure, counts, method="miettinen-nurminen", alternative=alternative)
        assert by_score == pytest.approx(p_value(measure, counts, alternative=alternative))


@pytest.mark.parametrize(("measure", "method"), EVERY_METHOD)
def test_a_one_sided_limit_is_that_of_twice_the_alpha(measure, method):
    counts, scale = STRATA["two strata"], QUANTITIES[measure].scale
    estimate, lower, upper = numbers(measure, counts, method=method, alpha=0.1)
    less, greater = (
        numbers(measure, counts, method=method, alternative=a) for a in ("less", "greater")
    )
    assert (less, greater) == ((estimate, scale.lowest, upper), (estimate, lower, scale.highest))


@pytest.mark.parametrize(("measure", "method"), EVERY_METHOD[3:])
def test_strata_that_say_nothing_change_nothing(measure, method):
    counts = STRATA["two strata"]
    idle = [(0, 7, 0, 9)] + ([(4, 4, 6, 6)] if measure == "odds-ratio" else [])
    more = [[*some, *added] for some, *added in zip(counts, *idle, strict=True)]
    assert numbers(measure, more, method=method) == pytest.approx(
        numbers(measure, counts, method=method), rel=1e-12
    )
    estimate, *limits = numbers(measure, list(zip(*idle[:1], strict=True)), method=method)
    assert (math.isnan(estimate), limits) == (True, [0, math.inf])


@pytest.mark.parametrize(("measure", "method"), EVERY_METHOD[3:])
def test_empty_and_full_cells_give_limits_around_the_estimate(measure, method):
    for x, y in ([3, 5], [0, 0]), ([0, 0], [4, 1]), ([3, 5], [4, 0]), ([3, 1], [4, 0]):
        estimate, lower, upper = numbers(measure, (x, [3, 5], y, [4, 1]), method=method)
        assert 0 <= lower <= estimate <= upper
        assert lower < upper


def test_the_interval_spans_a_gap_that_a_full_stratum_makes():
    counts = [1000, 7], [1000, 7], [1000, 0], [1000, 2]
    found = optci.p_value(*counts, measure="ratio", stratified=True, alpha=0.005)
    _, lower, _ = numbers("ratio", counts, alpha=0.005)
    assert found.p_value < 0.005 < p_value("ratio", counts, null=lower * (1 + 1e-8))
    assert (lower < 1, found.in_gap) == (True, True)


def test_a_common_efficacy_is_one_minus_the_ratio():
    estimate, lower, upper = numbers("ratio", STRATA["rabbits"])
    found = numbers("ratio", STRATA["rabbits"], efficacy=True)
    assert found == pytest.approx((1 - estimate, 1 - upper, 1 - lower))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("ci --measure ratio --method exact-conditional", "is for measure odds-ratio"),
        ("test --method cochran-mantel-haenszel --null 0.1", "use miettinen-nurminen"),
        ("test --method barnard", "the test for strata must be"),
        ("test --measure odds-ratio --method breslow-day --null 2", "takes no null"),
        ("test --measure odds-ratio --method breslow-day", "odds ratio is inf"),
    ],
)
def test_bad_input_names_its_cause(cli, options, message):
    done = cli(f"{options} --stratified --x 1 2 --n 5 5 --y 0 0 --m 5 5")
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err
