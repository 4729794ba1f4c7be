"""Every test of every measure."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

from optci.classical import count_tests, ordered_tails, p_values, strata_tests
from optci.classical.formulas import strata, strata_ratios
from optci.core.checks import LARGEST_COUNT
from optci.methods.catalogue.registry import (
    ANY_TIME,
    BERGER_BOOS,
    LARGEST_BERGER_BOOS,
    LARGEST_UNCONDITIONAL,
)

Doubt: TypeAlias = Callable[[p_values.Trial], str | None]


@dataclass(frozen=True)
class Rule:
    """One test.

    Attributes
    ----------
    intervals
        The methods that invert it: if it is two-sided, and if one-sided.
    any_null
        Whether it tests other values than no effect.
    largest
        The largest group.
    has_less
        Whether `function` tests against smaller values itself. Otherwise the counts are reversed.
    one_sided
        The test that the default takes in its place, if it is one-sided or central.
    of_homogeneity
        Whether it tests that strata share one value, and so has no null value or direction.
    doubt
        Gives a warning for counts at which the test may mislead.
    """

    function: Callable[[p_values.Trial], float]
    exact: bool
    intervals: tuple[str | None, str | None] = (None, None)
    any_null: bool = True
    largest: int = LARGEST_COUNT
    has_less: bool = False
    one_sided: str | None = None
    of_homogeneity: bool = False
    doubt: Doubt | None = None


_BARNARD = Rule(
    p_values.unconditional, True, ("agresti-min", "chan-zhang"), largest=LARGEST_UNCONDITIONAL
)
_BERGER_BOOS = Rule(
    p_values.unconditional, True, (BERGER_BOOS, BERGER_BOOS), largest=LARGEST_BERGER_BOOS
)
_FISHER = Rule(p_values.fisher, True, any_null=False, largest=10**7)


def _for_two_groups(fisher: Rule, score_interval: str | None) -> dict[str, Rule]:
    return {
        "barnard": _BARNARD,
        BERGER_BOOS: _BERGER_BOOS,
        "boschloo": Rule(p_values.boschloo, True, any_null=False, largest=2000),
        "fisher": fisher,
        "farrington-manning": Rule(p_values.score, False, (score_interval, score_interval)),
        "miettinen-nurminen": Rule(p_values.miettinen_nurminen, False, ("miettinen-nurminen",) * 2),
    }


def _given_total(largest: int) -> dict[str, Rule]:
    exact = "exact-conditional"
    rules = {
        exact: Rule(count_tests.equal_tails, True, (exact, exact)),
        "blaker": Rule(count_tests.blaker, True, ("blaker", exact)),
        "mid-p": Rule(count_tests.mid_p, False, ("mid-p", "mid-p")),
    }
    return {name: replace(rule, largest=largest) for name, rule in rules.items()}


def _for_one_rate(function: Callable[[p_values.Trial], float], interval: str) -> Rule:
    intervals = interval, "garwood"
    return Rule(function, True, intervals, largest=ANY_TIME, has_less=True, one_sided="garwood")


def _score_in_time(function: Callable[[p_values.Trial], float]) -> Rule:
    return Rule(function, False, ("score", "score"), largest=ANY_TIME)


def _for_strata(score: strata_ratios.Score, doubt: Doubt | None = None) -> dict[str, Rule]:
    intervals = "miettinen-nurminen", "miettinen-nurminen"
    return {
        "cochran-mantel-haenszel": Rule(
            strata_tests.cochran_mantel_haenszel, False, intervals, any_null=False
        ),
        "miettinen-nurminen": Rule(strata_tests.score_test(score), False, intervals, doubt=doubt),
    }


RULES = {
    "difference": _for_two_groups(_FISHER, "mee"),
    "ratio": _for_two_groups(_FISHER, "koopman"),
    "odds-ratio": _for_two_groups(
        replace(_FISHER, intervals=("baptista-pike", "cornfield"), any_null=True), None
    ),
    "paired": {
        "barnard": _BARNARD,
        BERGER_BOOS: _BERGER_BOOS,
        "mcnemar": Rule(p_values.mcnemar, True, any_null=False),
        "mcnemar-mid-p": Rule(p_values.mcnemar_mid_p, False, any_null=False),
        "tango": Rule(p_values.score, False, ("tango", "tango")),
    },
    "paired-odds-ratio": _given_total(LARGEST_COUNT),
    "proportion": {
        "binomial": Rule(p_values.binomial, True, ("sterne", "clopper-pearson"), has_less=True)
    },
    "rate": {
        "blaker": _for_one_rate(count_tests.blaker, "blaker"),
        "sterne": _for_one_rate(count_tests.sterne, "sterne"),
        "garwood": _for_one_rate(count_tests.equal_tails, "garwood"),
    },
    "rate-ratio": {**_given_total(ANY_TIME), "score": _score_in_time(count_tests.split_score)},
    "rate-difference": {"score": _score_in_time(count_tests.rate_difference_score)},
}
"""The tests of each measure. The default is the first, or the last if the groups are too large."""

DESIGN_RULES = {
    design: {name: Rule(ordered_tails.p_value, True, (name, name), has_less=True)}
    for design, name in (("stages", "stagewise"), ("population", "equal-tails"))
}
"""The tests of one proportion under each design."""

CHI_SQUARE = ("farrington-manning", "tango", "cochran-mantel-haenszel", "score")
"""At no effect, each of these is the chi-square test of its design."""

STRATIFIED_RULES = {
    "difference": _for_strata(strata.difference_score),
    "ratio": _for_strata(strata_ratios.ratio_score),
    "odds-ratio": {
        **_for_strata(strata_ratios.odds_ratio_score, strata_tests.odds_ratio_score_doubt),
        # Two-sided, it sums what is no likelier, as R does, whereas the interval has equal tails.
        "exact-conditional": Rule(
            strata_tests.exact_conditional, True, (None, "exact-conditional")
        ),
        "breslow-day": Rule(
            strata_tests.breslow_day,
            False,
            any_null=False,
            of_homogeneity=True,
            doubt=strata_tests.breslow_day_doubt,
        ),
    },
}
"""The tests for strata, whose `intervals` are in `strata.py`. The default is the first that
takes the null."""
