import itertools
import math

import numpy as np
import pandas as pd
import pytest

import optci
from optci.cli.ci import FUNCTIONS
from optci.core.parts.measure import FINITE, QUANTITIES
from optci.methods.catalogue.tests import RULES
from tests.support.reference_report import RATES, every_row

WITHOUT_TABLES = [name for name in QUANTITIES if name not in FINITE]
CORNERS = {
    "rate": [(0, 1e-30), (1, 0.25), (37, 1e30), (10**9, 3.0)],
    "rate-ratio": [(0, 1e-30, 3, 1e30), (10**9, 2.5, 0, 1), (10**9, 1, 10**9, 7), (4, 9, 10**9, 1)],
    "rate-difference": [
        (0, 1e-30, 3, 1e30),
        (0, 2, 0, 5),
        (10**9, 1, 10**9, 7),
        (5, 1e30, 1, 1e29),
    ],
    "paired-odds-ratio": [(5, 0, 1, 0), (0, 999_999_990, 10, 0), (3, 17, 6, 2)],
}


@pytest.mark.parametrize(
    ("measure", "method", "alpha", "counts", "lower", "upper", "p_value"), every_row(RATES)
)
def test_reference_values(measure, method, alpha, counts, lower, upper, p_value):
    found = optci.rate_ci(*counts, measure=measure, method=method, alpha=alpha)
    assert (found.lower, found.upper) == pytest.approx((lower, upper), rel=1e-9, abs=0)
    assert found.exact == (method not in ("score", "mid-p"))
    if p_value is not None:
        tested = optci.p_value(*counts, measure=measure, method=method)
        assert tested.p_value == pytest.approx(p_value, rel=1e-9)


@pytest.mark.parametrize(
    ("measure", "method"), [(name, test) for name in WITHOUT_TABLES for test in RULES[name]]
)
def test_each_limit_is_where_its_test_turns_at_the_corners(measure, method):
    scale, rule = QUANTITIES[measure].scale, RULES[measure][method]
    sides = ("two-sided", "less", "greater")
    for counts, alpha, side in itertools.product(CORNERS[measure], (1e-12, 0.3), sides):
        name = rule.intervals[side != "two-sided"]
        found = FUNCTIONS[measure](*counts, method=name, alpha=alpha, alternative=side)
        options = {"measure": measure, "method": method, "alternative": side, "alpha": 1e-12}
        for limit, inward in ((found.lower, 1e-9), (found.upper, -1e-9)):
            if scale.lowest < limit < scale.highest:
                outside, inside = (
                    optci.p_value(*counts, null=limit + way * abs(limit), **options).p_value
                    for way in (-inward * (not found.exact), inward)
                )
                assert outside <= alpha < inside, (counts, alpha, side)


def test_the_default_follows_the_counts_and_the_kind():
    assert optci.rate_ci(3, 2.5).method == "schilling-holladay"
    for kind in ({"central": True}, {"alternative": "less"}):
        assert optci.rate_ci(3, 2.5, **kind).method == "garwood"
        assert optci.p_value(3, 2.5, measure="rate", null=1, **kind).method == "garwood"
    assert optci.rate_ci(3, 2.5, 1, 4).measure == "rate-ratio"


def test_columns_keep_their_index_and_may_have_gaps():
    x, time = pd.Series([3, 0, 2, 5], list("abcd")), pd.Series([1.5, 0, None, 2], list("abcd"))
    found = optci.rate_ci(x, time, nan_policy="propagate")
    assert found.upper.isna().tolist() == [False, True, True, False]
    assert found.upper["d"] == optci.rate_ci(5, 2).upper


def test_the_efficacy_of_a_tiny_ratio_is_rounded_outward():
    ratio, efficacy = (optci.rate_ci(1, 1e15, 900, 1, efficacy=flag) for flag in (False, True))
    assert 1 - efficacy.lower >= ratio.upper > 0
    assert efficacy.upper == 1


@pytest.mark.parametrize(
    ("counts", "options", "message"),
    [
        ((3, 0), {}, "x_time must be positive, not 0"),
        ((3, 0), {"nan_policy": "propagate"}, "x_time must be positive, not 0"),
        ((3, [1, -2.5]), {}, r"x_time\[1\] must be positive"),
        ((3, math.inf), {}, "finite"),
        ((3, True), {}, "x_time must be a number"),
        ((3, np.array([5], "timedelta64[ns]")), {}, "a number of days"),
        ((3, 1e31), {}, "from 1e-30 to 1e30"),
        ((2.5, 1), {}, "whole number"),
        ((3, 1, 2), {}, "both y and y_time"),
        ((3, 1), {"measure": "rate-ratio"}, "with x, x_time, measure must be"),
        ((3, 1), {"method": "wilson"}, "rate has no method wilson"),
        ((3, 1), {"method": "blaker", "central": True}, "use garwood"),
    ],
)
def test_bad_input_names_its_cause(counts, options, message):
    with pytest.raises(optci.InputError, match=message):
        optci.rate_ci(*counts, **options)


@pytest.mark.parametrize("measure", WITHOUT_TABLES)
@pytest.mark.parametrize(
    "command",
    [
        "solve --n 3",
        "compare --n 3 --m 2",
        "plot --n 3 --output a.png",
        "tables --max-n 2 --output t",
    ],
)
def test_commands_that_need_a_table_refuse(cli, command, measure):
    done = cli(f"{command} --measure {measure}")
    assert (done.status, done.err.count("\n")) == (2, 1)
    assert "has no table of all outcomes" in done.err
