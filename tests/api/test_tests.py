import pytest
from scipy.stats import binomtest

import optci
from optci.cli.ci import FUNCTIONS
from optci.core.checks import SolverError
from optci.core.parts.measure import QUANTITIES
from optci.methods.catalogue.tests import RULES
from tests.support.reference_measures import P_VALUES, last_digit, rows


@pytest.mark.parametrize(("method", "counts", "null", "alternative", "expected"), rows(P_VALUES))
def test_p_values(method, counts, null, alternative, expected):
    found = optci.p_value(*counts, method=method, null=null, alternative=alternative)
    assert found.p_value == pytest.approx(float(expected), abs=last_digit(expected))


def test_mcnemar_is_the_binomial_test():
    def p_value(method, **more):
        return optci.p_value(1, 1, 7, 12, measure="paired", method=method, **more).p_value

    assert p_value("mcnemar") == pytest.approx(binomtest(1, 8).pvalue)
    assert p_value("mcnemar", alternative="less") == pytest.approx(9 / 256)
    assert p_value("mcnemar-mid-p") == pytest.approx(10 / 256)


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
@pytest.mark.parametrize(
    ("name", "method"),
    [(name, k) for name in RULES for k, v in RULES[name].items() if v.intervals[0]],
)
def test_each_test_agrees_with_its_interval(name, method, alternative):
    counts, scale = (7, 11, 2, 9)[: len(QUANTITIES[name].count_names)], QUANTITIES[name].scale

    def tested(null):
        return optci.p_value(
            *counts, measure=name, method=method, null=null, alternative=alternative
        )

    interval = FUNCTIONS[name](
        *counts, method=tested(scale.null).interval_method, alternative=alternative
    )
    for limit, inward in ((interval.lower, 1e-5), (interval.upper, -1e-5)):
        if scale.lowest < limit < scale.highest:
            step = inward * (limit if scale.slack else 1)
            assert tested(limit - step).p_value <= 0.05 < tested(limit + step).p_value


def test_a_null_in_a_gap_is_named(cli):
    done = cli(
        "test --x 5 --n 12 --y 0 --m 9 --measure ratio --null 1.1 --alternative greater "
        "--alpha 0.025 --json"
    )
    assert done.json["p_value"] <= 0.025
    assert done.json["in_gap"]
    assert "gap of the confidence set" in done.err


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("test --x 1 --n 5 --y 1 --m 5 --method optimal", "has no p-value"),
        ("test --x 1 --n 5 --y 1 --m 5 --method fisher --null 0.1", "only the null 0"),
        ("test --x 1 --n 5 --y 1 --m 5 --measure ratio --null 0", "between 0 and inf"),
        ("test --x 1 --n 30000 --y 1 --m 5 --method barnard", "up to 20,000"),
        ("test --x 1 --n 5", "needs the null to test against"),
        ("ci --x 1 2 --n 5 5 --y 1 2 --m 5 5", "--stratified"),
        ("ci --stratified --x 1 2 --n 5 --y 1 2 --m 5 5", "every stratum"),
        ("ci --stratified --x 0 --n 0 --y 1 --m 5", "no stratum"),
        ("ci --x 1 --n 5 --y 1 --m 5 --measure odds-ratio --efficacy", "goes with measure ratio"),
        ("ci --x 1 --n 5 --y 1 --m 5 --method koopman", "is for measure ratio"),
        ("ci --both 1 --first-only 2", "pairs take all"),
        ("ci --both 0 --first-only 0 --second-only 0 --neither 0", "no pairs"),
        ("solve --n 101 --measure paired", "n up to 100"),
        ("solve --n 51 --m 51 --measure ratio", "n = m = 50"),
        ("solve --n 5 --m 5 --measure paired", "takes no m"),
        ("solve --n 5 --measure paired --method newcombe", "all four counts"),
    ],
)
def test_bad_input(cli, command, message):
    done = cli(command)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err


def test_central_and_equivalence_come_from_the_one_sided_tests():
    def p_value(**options):
        return optci.p_value(20, 40, 13, 40, **options).p_value

    assert p_value(central=True) == 2 * p_value(alternative="greater")
    sides = p_value(null=-0.1, alternative="greater"), p_value(null=0.3, alternative="less")
    assert p_value(null=(-0.1, 0.3)) == max(sides) > min(sides)


@pytest.mark.parametrize(
    ("x", "n", "null"), [(3, 20, 0.4), (15, 20, 0.5), (0, 9, 0.1), (70, 999, 0.05)]
)
def test_the_binomial_test_is_scipys(x, n, null):
    for alternative in ("two-sided", "less", "greater"):
        found = optci.p_value(x, n, null=null, alternative=alternative).p_value
        assert found == pytest.approx(binomtest(x, n, null, alternative).pvalue, rel=1e-11)


def test_a_failed_check_for_a_gap_does_not_cost_the_p_value(cli, monkeypatch):
    def fail(*_):
        raise SolverError("the search failed")

    monkeypatch.setattr("optci.api.tests.answer", fail)
    done = cli("test --x 7 --n 34 --y 1 --m 34")
    assert (done.status, done.out[:12]) == (0, "p = 0.02811 ")
    assert "not checked for a gap, as the search failed" in done.err
