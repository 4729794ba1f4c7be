import numpy as np
import pytest

from optci.core.parts.measure import FINITE, QUANTITIES
from optci.methods.catalogue.tests import RULES
from tests.support.planning import (
    check_against_the_test,
    rejection,
)

KINDS = "two-sided", "greater", "less", "central"
TESTS = [(name, method) for name in FINITE for method in RULES[name]]


@pytest.mark.parametrize(("name", "method"), TESTS)
def test_the_region_is_what_the_test_rejects(name, method):
    quantity = QUANTITIES[name]
    sizes = (9, 6) if quantity.has_m else (11,)
    if not RULES[name][method].any_null:
        cases = [(None, kind) for kind in KINDS]
    else:
        low, high = quantity.scale.natural(np.array([-0.6, 0.7])).tolist()
        cases = [
            *zip([low, quantity.scale.null, high, quantity.scale.null], KINDS, strict=True),
            (low, "greater"),
            ((low, high), "two-sided"),
        ]
    for null, kind in cases:
        assert check_against_the_test(rejection(name, method, sizes, null, kind, 0.2)).any()


@pytest.mark.parametrize(
    "case",
    [
        ("difference", "fisher", (3, 3), None, "greater", 0.05),  # A p-value is exactly alpha.
        ("difference", "fisher", (12, 12), None, "two-sided", 0.05),  # Every table has a tie.
        ("difference", "barnard", (3, 3), None, "greater", 1 / 64),
        ("difference", "barnard", (10, 10), None, "two-sided", 0.05),
        ("difference", "barnard", (1, 1), None, "two-sided", 0.05),
        ("difference", "barnard", (12, 2), -0.9, "greater", 1e-12),
        ("difference", "boschloo", (7, 7), None, "greater", 0.5),
        ("difference", "farrington-manning", (6, 6), None, "less", 0.5),
        ("odds-ratio", "barnard", (4, 20), 300, "less", 0.05),
        ("paired", "mcnemar", (8,), None, "greater", 0.125),
        ("paired", "mcnemar-mid-p", (8,), None, "greater", 0.5),
        ("proportion", "binomial", (20,), 0.5, "two-sided", 0.05),
        ("proportion", "binomial", (4,), 0.5, "two-sided", 0.125),
        ("proportion", "binomial", (300,), 0.013, "two-sided", 0.05),
        ("difference", "berger-boos", (45, 12), -0.1, "greater", 0.05, 0.01),
        ("ratio", "berger-boos", (10, 40), 2, "two-sided", 0.1, 0.05),
        ("paired", "berger-boos", (25,), 0.1, "less", 0.05, 0.02),
    ],
    ids=str,
)
def test_ties_extremes_and_narrow_rectangles(case):
    check_against_the_test(rejection(*case))


@pytest.mark.parametrize("method", ["barnard", "berger-boos", "boschloo", "fisher"])
def test_in_large_groups_the_border_is_the_tests(method):
    study = rejection("difference", method, (700, 300), None, "less", 0.025)
    total, _, stop = study.region.runs()
    assert len(total) > 900
    for s, x in zip(total[20::120].tolist(), stop[20::120].tolist(), strict=True):
        for count, rejected in ((x - 1, True), (x, False)):
            p_value = study.study.hypothesis.result((count, 700, s - count, 300)).p_value
            assert (p_value <= 0.025) == rejected
