import pandas as pd
import pytest

from optci.batches.matching import goes_with
from optci.batches.report import run_batch
from optci.batches.request import check_batch
from optci.core.running.progress import silent

GROUPS = {"x": [7], "n": 12, "y": 2, "m": 10}
STRATA = {"site": ["A", "B"], "x": [7, 5], "n": 12, "y": [2, 4], "m": 10}
TIMES = {"x": [17], "x_time": 12.5, "y": 6, "y_time": 10}
PAIRS = {"both": [3], "first_only": 9, "second_only": 2, "neither": 4}


def run(data, **options):
    request = check_batch(pd.DataFrame(data), {"report": True, "p_value": True, **options})
    (result,) = run_batch(request, silent).results
    hypothesis = request.job.hypothesis_for(result.method)
    return result, goes_with(hypothesis, result.test, result.method, request.job.question.kind)


@pytest.mark.parametrize(
    ("data", "options", "test"),
    [
        (GROUPS, {"method": "agresti-min"}, "barnard"),
        (GROUPS, {"method": "chan-zhang"}, "barnard"),
        (GROUPS, {"method": "chan-zhang", "central": True}, "barnard"),
        (GROUPS, {"method": "chan-zhang", "alternative": "greater"}, "barnard"),
        (GROUPS, {"method": "berger-boos", "gamma": 0.001}, "berger-boos"),
        (GROUPS, {"method": "berger-boos", "gamma": 0.001, "central": True}, "berger-boos"),
        (GROUPS, {"method": "mee"}, "farrington-manning"),
        (GROUPS, {"method": "koopman", "measure": "ratio"}, "farrington-manning"),
        (GROUPS, {"method": "cornfield", "measure": "odds-ratio"}, "fisher"),
        (GROUPS, {"method": "baptista-pike", "measure": "odds-ratio"}, "fisher"),
        (GROUPS, {"method": "clopper-pearson", "null": 0.5}, "binomial"),
        (PAIRS, {"method": "tango", "measure": "paired"}, "tango"),
        (PAIRS, {"method": "blaker", "measure": "paired-odds-ratio"}, "blaker"),
        (TIMES, {"measure": "rate-ratio"}, "exact-conditional"),
        (TIMES, {"measure": "rate", "central": True, "null": 1}, "garwood"),
        (STRATA, {"strata": "site"}, "miettinen-nurminen"),
        (
            STRATA,
            {"strata": "site", "measure": "odds-ratio", "method": "exact-conditional"},
            "exact-conditional",
        ),
    ],
)
def test_the_p_value_passes_alpha_at_the_limit(data, options, test):
    lower = run(data, **options)[0].lower
    (outside, goes), (inside, _) = (
        run(data, **options | {"null": lower + step}) for step in (-1e-4, 1e-4)
    )
    assert (outside.test, goes) == (test, True)
    assert outside.p_value <= 0.05 < inside.p_value


@pytest.mark.parametrize(
    ("options", "test"),
    [
        ({}, "barnard"),
        ({"method": "wald"}, "barnard"),
        ({"method": "mee", "test": "fisher"}, "fisher"),
    ],
)
def test_any_other_test_is_not_said_to_go_with_the_interval(options, test):
    result, goes = run(GROUPS, **options)
    assert (result.test, goes) == (test, False)
