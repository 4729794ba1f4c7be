"""Every method of every measure. The first of each is its default."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any

from optci.classical import ordered_tails
from optci.classical.conditional import (
    blyth_still,
    odds_ratio,
    one_count,
    one_proportion,
    rates,
    split,
)
from optci.classical.formulas import corrected, pairs, plain, rate_difference, ratios
from optci.classical.unconditional import santner_snell, wang
from optci.core.checks import LARGEST_COUNT, LONGEST_TIME, InputError, check_choice, either
from optci.core.parts.design import Design
from optci.core.parts.measure import FINITE, QUANTITIES, check_finite, implied_measure
from optci.measures.paired_odds_ratio import PairedOddsRatio
from optci.measures.rates import RateRatio
from optci.measures.split import SplitRatio
from optci.methods.catalogue.inverted import Inversion
from optci.methods.catalogue.method import Method

LARGEST_UNCONDITIONAL, LARGEST_BERGER_BOOS = 20_000, 10**7
BERGER_BOOS = "berger-boos"
OPTIMISED = ("optimal", "refined")
AVERAGE = "average"
SEARCHED = (*OPTIMISED, AVERAGE)
"""Their tables come from the one search."""
WITHOUT_TEST = (*SEARCHED, "schilling-holladay")
"""They are made as short as can be at each level, and so invert no test."""
ANY_TIME = int(LONGEST_TIME)
"""The `largest` of a method whose sizes are times."""
PAPER_MEASURE = "difference"
"""What Peer & Azriel study, and so the only measure of their grid methods."""
FULL = ("full1", "full2", "full3")


def _formula(name: str, function: Callable[..., Any], **more: Any) -> Method:
    usual: dict[str, Any] = {"exact": False, "vectorised": True}
    return Method(name, function, **usual | more)


def _usual_exact(measure: str, **table: Any) -> list[Method]:
    """The methods that the one engine gives any measure, with the limits of its tables."""

    def inverted(name: str, *, two_sided: bool) -> Method:
        function = Inversion(measure, two_sided)
        limits = {"largest": LARGEST_UNCONDITIONAL, "alpha_per_trial": 1e-14, **table}
        return Method(name, function, exact=True, tails=not two_sided, **limits)

    return [
        *(Method(name, None, exact=True, stored=True, **table) for name in OPTIMISED),
        inverted("agresti-min", two_sided=True),
        inverted("chan-zhang", two_sided=False),
        Method(
            BERGER_BOOS,
            Inversion(measure, True),
            exact=True,
            largest=LARGEST_BERGER_BOOS,
            takes_gamma=True,
            **table,
        ),
    ]


_AVERAGE = Method(AVERAGE, None, exact=False, tails=False, stored=True)


def _on_grid(name: str) -> Method:
    return Method(name, None, exact=False, tails=False, most_outcomes=31 * 31)


def _blyth_still(x: int, n: int, alpha: float) -> float:
    return float(blyth_still.blyth_still_table(n, alpha)[x])


def _one_rate(name: str, limits: tuple[Any, Any], *, tails: bool = False) -> Method:
    lower, upper = limits
    return Method(name, lower, exact=True, tails=tails, largest=ANY_TIME, upper_function=upper)


def _given_total(quantity: SplitRatio, **more: Any) -> list[Method]:
    """The conditional methods of a ratio that is one proportion, given the total."""

    def method(name: str, limit: rates.CountLimit, *, exact: bool, tails: bool = True) -> Method:
        return Method(name, split.ratio_limit(quantity, limit), exact, tails=tails, **more)

    return [
        method("exact-conditional", one_count.tail_limit, exact=True),
        method("blaker", one_count.blaker_limit, exact=True, tails=False),
        method("mid-p", one_count.mid_p_limit, exact=False),
    ]


_LISTED = {
    "difference": [
        *_usual_exact("difference"),
        _AVERAGE,
        *map(_on_grid, (*FULL, "bsg")),
        Method(
            "santner-snell", santner_snell.santner_snell, True, largest=1000, most_outcomes=51 * 51
        ),
        Method("wang", wang.wang, exact=True, largest=120, most_outcomes=51 * 51),
        _formula("miettinen-nurminen", plain.miettinen_nurminen),
        _formula("mee", plain.mee),
        _formula("newcombe", plain.newcombe),
        _formula("newcombe-cc", corrected.newcombe),
        _formula("agresti-caffo", plain.agresti_caffo),
        _formula("hauck-anderson", corrected.hauck_anderson),
        _formula("wald", plain.wald_difference),
        _formula("wald-cc", corrected.wald_difference),
    ],
    "ratio": [
        *_usual_exact("ratio", most_outcomes=51 * 51),
        _formula("miettinen-nurminen", ratios.miettinen_nurminen),
        _formula("koopman", ratios.koopman),
        _formula("katz", ratios.katz),
    ],
    "odds-ratio": [
        *_usual_exact("odds-ratio", most_outcomes=51 * 51),
        Method("cornfield", odds_ratio.cornfield, exact=True),
        Method("baptista-pike", odds_ratio.baptista_pike, True, tails=False, largest=10**6),
        Method("mid-p", odds_ratio.mid_p, exact=False),
        _formula("miettinen-nurminen", ratios.miettinen_nurminen_odds),
        _formula("woolf", ratios.woolf),
    ],
    "paired": [
        *_usual_exact("paired", largest_table=100),
        _formula("tango", pairs.tango, largest_table=100),
        _formula("bonett-price", pairs.bonett_price, largest_table=100),
        _formula("newcombe", pairs.newcombe, largest_table=0),
        _formula("wald", pairs.wald, largest_table=100),
    ],
    "paired-odds-ratio": _given_total(PairedOddsRatio()),
    "proportion": [
        method if method is _AVERAGE else replace(method, largest_table=2000)
        for method in (
            Method("blyth-still", _blyth_still, True, tails=False, largest=2000, stored=True),
            Method("blaker", one_proportion.blaker, exact=True, tails=False, largest=100_000),
            Method("sterne", one_proportion.sterne, exact=True, tails=False, largest=100_000),
            _formula("clopper-pearson", plain.clopper_pearson, exact=True),
            _AVERAGE,
            _formula("mid-p", corrected.mid_p),
            _formula("wilson", plain.wilson),
            _formula("wilson-cc", corrected.wilson_proportion),
            _formula("jeffreys", plain.jeffreys),
            _formula("agresti-coull", plain.agresti_coull),
            _formula("wald", plain.wald_proportion),
            _formula("wald-cc", corrected.wald_proportion),
        )
    ],
    "rate": [
        _one_rate("schilling-holladay", rates.SCHILLING_HOLLADAY),
        _one_rate("blaker", rates.BLAKER),
        _one_rate("sterne", rates.STERNE),
        _one_rate("garwood", rates.GARWOOD, tails=True),
    ],
    "rate-ratio": [
        *_given_total(RateRatio(), largest=ANY_TIME),
        Method("score", split.ratio_limit(RateRatio(), split.score_limit), False, largest=ANY_TIME),
    ],
    "rate-difference": [_formula("score", rate_difference.score_limit, largest=ANY_TIME)],
}


def _registered(method: Method, measure: str) -> Method:
    largest_table = method.largest_table if measure in FINITE else 0
    return replace(method, measure=measure, largest_table=largest_table)


METHODS = {
    measure: {method.name: _registered(method, measure) for method in methods}
    for measure, methods in _LISTED.items()
}


def _for_design(tails: str, *, solved: int, tabled: int, largest: int) -> list[Method]:
    """The shortest table, and the limits from the tails of the design's order."""
    return [
        Method("optimal", None, exact=True, tails=False, stored=True, largest_table=solved),
        Method(tails, ordered_tails.lower_limit, exact=True, largest=largest, largest_table=tabled),
    ]


DESIGN_METHODS = {
    "stages": _for_design("stagewise", solved=500, tabled=2000, largest=2000),
    "population": _for_design("equal-tails", solved=5000, tabled=5000, largest=LARGEST_COUNT),
}
"""The methods of each design. The default is the first that serves the study."""

_EXACT = ("optimal", "agresti-min", "chan-zhang")
PREFERRED = {
    "difference": (*_EXACT, "miettinen-nurminen"),
    "ratio": (*_EXACT, "miettinen-nurminen"),
    "odds-ratio": (*_EXACT, "miettinen-nurminen"),
    "paired": (*_EXACT, "tango"),
    "proportion": ("blyth-still", "blaker", "clopper-pearson"),
    "paired-odds-ratio": ("exact-conditional",),
    "rate": ("schilling-holladay", "garwood"),
    "rate-ratio": ("exact-conditional",),
    "rate-difference": ("score",),
}
"""An interval by default comes from the first of these that serves its sizes, level and kind."""


COMPARED = {
    "difference": "optimal agresti-min chan-zhang miettinen-nurminen newcombe agresti-caffo wald",
    "proportion": "blyth-still blaker sterne clopper-pearson wilson jeffreys agresti-coull wald",
}
"""What `compare` takes by default. For another measure it is every method that has a table,
but for Berger-Boos, which is meant for larger groups."""

DRAWN_APPROXIMATION = {"difference": "newcombe", "paired": "tango", "proportion": "wilson"}
"""What `plot` draws beside the exact methods. For another measure it is the last of `PREFERRED`."""


def preferred_methods(measure: str, design: Design | None = None) -> list[Method]:
    """Those that the default takes, in its order. A design has no others."""
    if design is None:
        return [METHODS[measure][name] for name in PREFERRED[measure]]
    no_table = {"largest_table": 0} if design.why_no_table else {}
    labels: dict[str, Any] = {"measure": measure, "design": design, **no_table}
    return [replace(method, **labels) for method in DESIGN_METHODS[design.name]]


def usual_reference(measure: str, kind: str, design: Design | None = None) -> str:
    """The classical exact method that `refined` stays inside, and that others are measured by."""
    if "agresti-min" not in METHODS[measure]:
        return preferred_methods(measure, design)[-1].name
    return "agresti-min" if kind == "two-sided" else "chan-zhang"


def find_measure(name: object, *, has_m: bool) -> str:
    """The measure of a table, which must suit the sizes given; by default, as they suggest."""
    if name is None:
        return implied_measure(has_m=has_m)
    measure = check_finite(check_choice(name, "measure", QUANTITIES))
    if has_m != QUANTITIES[measure].has_m:
        needs = "n alone, so it takes no m" if has_m else "two groups, so it needs m"
        raise InputError(f"measure {measure} is for {needs}")
    return measure


def find_method(name: object, measure: str, design: Design | None = None) -> Method:
    """The method of that name; with None, the first."""
    methods = METHODS[measure]
    if design:
        methods = {one.name: one for one in preferred_methods(measure, design)}
    if name is None:
        return next(iter(methods.values()))
    if design:
        return methods[check_choice(name, f"with {design.name}, method", methods)]
    check_needs_no_design(name)
    check_not_chi_square(name, methods, ("mee", "koopman", "tango", "wilson"))
    others = [other for other in METHODS if isinstance(name, str) and name in METHODS[other]]
    if not others or measure in others:
        return methods[check_choice(name, "method", methods)]
    if measure not in FINITE:
        raise InputError(f"measure {measure} has no method {name}; use {either(methods)}")
    others = [other for other in others if other in FINITE] or others
    if measure == "proportion" and "difference" in others:
        raise InputError(f"method {name} is for two groups, so it needs m")
    if others == ["proportion"]:
        raise InputError(f"method {name} is for one proportion, so it takes no m")
    raise InputError(f"method {name} is for measure {either(others)}, not {measure}")


def check_needs_no_design(name: object) -> None:
    """Refuse the method of a design, and say which option is lacking."""
    for design, methods in DESIGN_METHODS.items():
        if isinstance(name, str) and name == methods[-1].name:
            raise InputError(f"method {name} is for one proportion with {design}")


def check_not_chi_square(name: object, known: Collection[str], equals: Sequence[str]) -> None:
    """Answer a name of Pearson's test with the first of its `equals` that is `known`."""
    if re.fullmatch(r"chi[-_ ]?(sq(uared?)?|2)|pearson", str(name), re.IGNORECASE):
        for equal in equals:
            if equal in known:
                raise InputError(f"for {name} with no continuity correction, use method {equal}")
