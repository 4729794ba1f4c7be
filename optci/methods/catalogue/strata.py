"""Every method for an effect that is common to several strata. The first of each is its default."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from optci.classical.conditional import strata as conditional
from optci.classical.formulas import strata, strata_doubts
from optci.classical.formulas import strata_ratios as ratios
from optci.core.checks import InputError, check_choice, either
from optci.core.parts.measure import QUANTITIES
from optci.core.parts.quantity import Counts


class StratifiedMethod(NamedTuple):
    """Its functions take an array of floats for each count, with an entry for each stratum.

    Attributes
    ----------
    lower
        Gives the lower limit from the counts and a tail. The upper comes from the reversed counts.
    estimate
        Gives the common value that the method's interval is built around.
    for_one_stratum
        The measure's method for showing each stratum beside it. It must behave at empty cells,
        which are common in single strata, and a Wald interval does not.
    check_size
        Refuses strata that are too large, if any are.
    doubt
        Gives a warning for strata at which the method misleads.
    """

    name: str
    lower: Callable[..., float]
    estimate: Callable[..., float]
    for_one_stratum: str
    exact: bool = False
    check_size: Callable[..., None] | None = None
    doubt: Callable[..., str | None] | None = None

    def estimate_of(self, counts: Counts) -> float:
        """The common value of checked strata."""
        numbers = [count.astype(float) for count in counts]
        if self.check_size:
            self.check_size(*numbers)
        return self.estimate(*numbers)

    def warning_for(self, counts: Counts) -> str | None:
        """Why the method may mislead for these checked strata, if it may."""
        return self.doubt(*(count.astype(float) for count in counts)) if self.doubt else None


SCORE, WALD = "miettinen-nurminen", "mantel-haenszel"
_LISTED = {
    "difference": [
        StratifiedMethod(SCORE, strata.miettinen_nurminen, strata.common_difference, SCORE),
        StratifiedMethod(
            WALD,
            strata.mantel_haenszel,
            strata.common_difference,
            SCORE,
            doubt=strata_doubts.of_wald_difference,
        ),
        StratifiedMethod("newcombe", strata.newcombe, strata.common_difference, "newcombe"),
    ],
    "ratio": [
        StratifiedMethod(SCORE, ratios.miettinen_nurminen_ratio, ratios.common_ratio, SCORE),
        StratifiedMethod(WALD, ratios.mantel_haenszel_ratio, ratios.common_ratio, SCORE),
    ],
    "odds-ratio": [
        StratifiedMethod(
            SCORE,
            ratios.miettinen_nurminen_odds,
            ratios.likeliest_odds_ratio,
            SCORE,
            doubt=strata_doubts.of_score_interval,
        ),
        StratifiedMethod(WALD, ratios.mantel_haenszel_odds, ratios.common_odds_ratio, SCORE),
        StratifiedMethod(
            "exact-conditional",
            conditional.lower_limit,
            conditional.estimate,
            "cornfield",
            exact=True,
            check_size=conditional.check_size,
        ),
    ],
}
STRATIFIED = {measure: {one.name: one for one in listed} for measure, listed in _LISTED.items()}


def check_has_strata(measure: str) -> str:
    """Refuse a measure that has no methods for strata."""
    if measure not in STRATIFIED:
        raise InputError(f"strata go with measure {either(STRATIFIED)}, not {measure}")
    return measure


def find_stratified(name: object, measure: str) -> StratifiedMethod:
    """The method for strata of that name; with None, the first."""
    methods = STRATIFIED[check_has_strata(measure)]
    if name is None:
        return next(iter(methods.values()))
    others = [other for other in STRATIFIED if isinstance(name, str) and name in STRATIFIED[other]]
    if others and measure not in others:
        raise InputError(f"with strata, {name} is for measure {either(others)}, not {measure}")
    return methods[check_choice(name, "the method for strata", methods)]


def common_limits(
    method: StratifiedMethod, measure: str, counts: Counts, alpha: float, kind: str
) -> tuple[float, float, float]:
    """The estimate and the limits, from strata that have subjects in both groups."""
    quantity, estimate = QUANTITIES[measure], method.estimate_of(counts)
    tail = alpha if kind in ("less", "greater") else alpha / 2

    def lower(side: Counts) -> float:
        return method.lower(*(count.astype(float) for count in side), tail)

    least = quantity.scale.lowest if kind == "less" else lower(counts)
    turned = quantity.scale.lowest if kind == "greater" else lower(quantity.reversed_counts(counts))
    return estimate, least, float(quantity.scale.opposite(np.array(turned)))
