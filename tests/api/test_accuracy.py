import math
from itertools import product

import numpy as np
import pytest
from scipy.stats import binom, multinomial

import optci
from optci.core.results.accuracy import LABELS

KINDS = [{}, {"central": True}, {"alternative": "greater"}, {"alternative": "less"}]
STUDY = (7, 2, 3, 11)


def true_figures(sensitivity, specificity, prevalence):
    tp, fn = prevalence * sensitivity, prevalence * (1 - sensitivity)
    tn, fp = (1 - prevalence) * specificity, (1 - prevalence) * (1 - specificity)
    ratios = sensitivity / (1 - specificity), (1 - sensitivity) / specificity
    values = sensitivity, specificity, tp / (tp + fp), tn / (tn + fn), *ratios
    return np.array([*values, tp * tn / (fp * fn), sensitivity + specificity - 1])


def limits_of(tables, **options):
    found = [optci.accuracy(*cells, alpha=0.2, **options) for cells in tables]
    return (
        np.array([[getattr(getattr(one, name), end) for name in LABELS] for one in found])
        for end in ("lower", "upper")
    )


@pytest.mark.parametrize("kind", KINDS)
def test_every_figure_covers_in_a_case_control_study(kind):
    tables = np.array([(tp, fp, 4 - tp, 3 - fp) for tp in range(5) for fp in range(4)])
    lower, upper = limits_of(tables, prevalence=0.3, **kind)
    worst = np.zeros(len(LABELS))
    for sensitivity, specificity in product(np.linspace(0.01, 0.99, 21), repeat=2):
        chance = binom.pmf(tables[:, 0], 4, sensitivity) * binom.pmf(tables[:, 3], 3, specificity)
        true = true_figures(sensitivity, specificity, 0.3)
        low, high = chance @ (true < lower), chance @ (true > upper)
        worst = np.maximum(worst, 2 * np.maximum(low, high) if "central" in kind else low + high)
    assert (worst <= 0.2).all()
    assert (worst > 0.1).all()


def test_every_figure_covers_in_a_random_sample_with_its_empty_margins():
    tables = [cells for cells in product(range(5), repeat=4) if sum(cells) == 4]
    lower, upper = limits_of(tables)
    for se, sp, p in product(np.linspace(0.03, 0.97, 7), repeat=3):
        chance = multinomial.pmf(
            tables, 4, [p * se, (1 - p) * (1 - sp), p * (1 - se), (1 - p) * sp]
        )
        true = true_figures(se, sp, p)
        assert (chance @ ((true < lower) | (true > upper)) <= 0.2).all()


def test_the_estimates():
    for given, prevalence in ((None, 10 / 23), (0.02, 0.02)):
        found = optci.accuracy(*STUDY, prevalence=given)
        estimates = [getattr(found, name).estimate for name in LABELS]
        assert estimates == pytest.approx(true_figures(7 / 10, 11 / 13, prevalence))
        assert ("only if the sample has the population's" in found.notes[0]) == (given is None)


@pytest.mark.parametrize(("side", "open_end"), [("greater", "upper"), ("less", "lower")])
def test_one_side_is_the_same_side_of_every_figure(side, open_end):
    found = optci.accuracy(*STUDY, prevalence=0.1, alternative=side)
    central = optci.accuracy(*STUDY, prevalence=0.1, central=True, alpha=0.1)
    end = "lower" if open_end == "upper" else "upper"
    for name in LABELS:
        one = getattr(found, name)
        assert one.kind == side
        assert getattr(one, open_end) in (-1, 0, 1, math.inf)
        assert getattr(one, end) == pytest.approx(getattr(getattr(central, name), end))


def test_an_empty_group_rules_nothing_out():
    found = optci.accuracy(0, 3, 0, 4, prevalence=0.1)
    assert found.specificity == optci.proportion_ci(4, 7)
    for name, ends in {"npv": (0, 1), "odds_ratio": (0, math.inf), "youden": (-1, 1)}.items():
        one = getattr(found, name)
        assert math.isnan(one.estimate)
        assert (one.lower, one.upper) == ends
    assert found.notes[-1].endswith("as no subject has the condition.")


def test_a_named_method_serves_where_it_can():
    found = optci.accuracy(*STUDY, method="koopman", prevalence=0.1)
    assert found.positive_likelihood_ratio == optci.ratio_ci(7, 10, 2, 13, method="koopman")
    assert (found.npv.method, found.npv.exact) == ("koopman", False)
    assert found.youden.method == "berger-boos"
    assert "apply to sensitivity, specificity, diagnostic odds ratio and Youden" in found.notes[-1]


def test_past_the_exact_method_it_says_so():
    found = optci.accuracy(10**7, 5, 1, 95)
    assert (found.sensitivity.exact, found.youden.exact) == (True, False)
    assert found.notes[-1].startswith("Not exact, as berger-boos takes groups up to 10,000,000")


@pytest.mark.parametrize(
    ("cells", "options", "words"),
    [
        ((0, 0, 0, 0), {}, "must be at least 1"),
        ((1, -1, 2, 3), {}, "fp must be at least 0"),
        ((1, 1, 2.5, 3), {}, "fn must be a whole number"),
        (STUDY, {"prevalence": 5}, "such as 0.05 for 5%"),
        (STUDY, {"prevalence": 0}, "prevalence must be"),
        (STUDY, {"method": "tango"}, "method must be"),
        (STUDY, {"method": "blaker", "central": True}, "no central form"),
        (STUDY, {"method": "miettinen-nurminen", "gamma": 1e-4}, "gamma is for"),
        ((10**7, 5, 1, 95), {"method": "berger-boos"}, "takes groups up to"),
    ],
)
def test_refusals(cells, options, words):
    with pytest.raises(optci.InputError, match=words):
        optci.accuracy(*cells, **options)
