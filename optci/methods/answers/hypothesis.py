"""A test that has been checked, and what it says of a study."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from optci.classical.p_values import Trial
from optci.core.checks import InputError, check_choice, check_kind, check_number, either
from optci.core.parts.design import Design
from optci.core.parts.measure import QUANTITIES, located, measures_with
from optci.core.parts.quantity import Counts, Quantity
from optci.core.results.p_value import HETEROGENEITY, PValue
from optci.methods.catalogue.inverted import check_gamma
from optci.methods.catalogue.registry import (
    BERGER_BOOS,
    METHODS,
    OPTIMISED,
    WITHOUT_TEST,
    check_needs_no_design,
    check_not_chi_square,
)
from optci.methods.catalogue.strata import WALD, check_has_strata, find_stratified
from optci.methods.catalogue.tests import CHI_SQUARE, DESIGN_RULES, RULES, STRATIFIED_RULES, Rule


@dataclass(frozen=True)
class Hypothesis:
    """A test with no data yet. With no method, each size gets its default.

    Attributes
    ----------
    null
        One value, or the two margins of equivalence.
    alternative
        "two-sided", "less", "greater", "equivalence" or "heterogeneity".
    central
        Whether a two-sided p-value is twice the smaller one-sided one.
    gamma
        For Berger and Boos's test; otherwise 0.
    stratified
        Whether each count is an array, with an entry for each stratum.
    design
        How one proportion is sampled, if it is not binomial.
    """

    measure: str
    method: str | None
    null: float | tuple[float, float]
    alternative: str
    central: bool = False
    gamma: float = 0.0
    stratified: bool = False
    design: Design | None = None

    @classmethod
    def checked(
        cls,
        measure: object,
        method: object,
        null: object,
        alternative: object,
        *,
        central: object = False,
        alpha: float = 0.05,
        gamma: object = None,
        stratified: bool = False,
        design: Design | None = None,
    ) -> "Hypothesis":
        """Refuse what no study could be tested for. `alpha` sets the default of gamma."""
        measure = check_choice(measure, "the measure of a test", RULES)
        quantity, kind = QUANTITIES[measure], check_kind(alternative, central)
        rules = _rules_for(check_has_strata(measure) if stratified else measure, stratified, design)
        if method in OPTIMISED or (method in WITHOUT_TEST and method in METHODS[measure]):
            raise InputError(
                f"{method} inverts no test, so it has no p-value; use {next(iter(rules))}"
            )
        if method is not None and design:
            method = check_choice(method, f"with {design.name}, the test", rules)
        elif method is not None:
            check_needs_no_design(method)
            check_not_chi_square(method, rules, CHI_SQUARE)
            _check_belongs(method, measure, stratified)
            method = check_choice(
                method, "the test for strata" if stratified else "the test", rules
            )
        if gamma is not None and method != BERGER_BOOS:
            raise InputError(f"gamma is for method {BERGER_BOOS}")
        if method and rules[method].of_homogeneity:
            if null is not None or kind != "two-sided":
                raise InputError(
                    f"{method} tests whether the strata differ, so it takes no null, "
                    "alternative or central"
                )
            return cls(measure, method, math.nan, HETEROGENEITY, stratified=True)
        nulls = check_nulls(null, quantity, kind)
        if nulls != quantity.scale.null:
            general = next(name for name, rule in rules.items() if rule.any_null)
            if method and not rules[method].any_null:
                raise InputError(
                    f"{method} tests only the null {quantity.scale.null:g}; use {general}"
                )
            if stratified:
                method = method or general
        gamma = check_gamma(gamma, alpha, kind) if method == BERGER_BOOS else 0.0
        side = "equivalence" if isinstance(nulls, tuple) else str(alternative)
        return cls(measure, method, nulls, side, kind == "central", gamma, stratified, design)

    @property
    def rules(self) -> dict[str, Rule]:
        """The tests that there are to choose from."""
        return _rules_for(self.measure, self.stratified, self.design)

    @property
    def parts(self) -> list[tuple[float, str]]:
        """The null and the alternative of each test that this one is made of."""
        if isinstance(self.null, tuple):
            return [(self.null[0], "greater"), (self.null[1], "less")]
        if self.central:
            return [(self.null, "greater"), (self.null, "less")]
        return [(self.null, self.alternative)]

    def method_for(self, largest: int) -> str:
        """The test for groups of up to this size."""
        rules = self.rules
        first, last = next(iter(rules)), next(reversed(rules))
        if self.parts[0][1] != "two-sided":
            first = rules[first].one_sided or first
        name = self.method or (first if largest <= rules[first].largest else last)
        if largest > rules[name].largest:
            advice = f"use {last}, which is approximate"
            if BERGER_BOOS in rules and largest <= rules[BERGER_BOOS].largest:
                advice += f", or {BERGER_BOOS}, which is exact"
            raise InputError(
                f"{name} takes groups up to {rules[name].largest:,}, not {largest:,}; {advice}"
            )
        return name

    def result(self, counts: Counts) -> PValue:
        """The test of one study."""
        quantity = QUANTITIES[self.measure]
        name = self.method_for(int(np.max(quantity.sizes_of(counts))))
        rule, values, doubts = self.rules[name], [], []
        for null, alternative in self.parts:
            trial = Trial(quantity, counts, null, alternative, self.gamma, self.design)
            turn = alternative == "less" and not rule.has_less
            values.append(rule.function(trial.reversed() if turn else trial))
            if rule.doubt and (doubt := rule.doubt(trial)):
                doubts.append(doubt)
        return PValue(
            p_value=min(2 * min(values), 1.0) if self.central else max(values),
            method=name,
            exact=rule.exact,
            measure=self.measure,
            null=self.null,
            alternative=self.alternative,
            estimate=self._estimate(rule, counts),
            interval_method=rule.intervals[0 if self.parts[0][1] == "two-sided" else 1],
            central=self.central,
            gamma=self.gamma or None,
            stratified=self.stratified,
            warning=doubts[0] if doubts else None,
        )

    def _estimate(self, rule: Rule, counts: Counts) -> float:
        if self.design:
            measure, outcome = located(self.design, *map(int, counts))
            return float(measure.space.estimates(measure.quantity, outcome))
        if not self.stratified:
            return float(QUANTITIES[self.measure].estimate_of(counts))
        # The score's own estimate of an odds ratio is biased in small strata, where its test of no
        # effect is sound and has no warning.
        method = rule.intervals[1] if rule.exact else WALD
        return find_stratified(method, self.measure).estimate_of(counts)


def _rules_for(measure: str, stratified: bool, design: Design | None) -> dict[str, Rule]:
    if design:
        return DESIGN_RULES[design.name]
    return (STRATIFIED_RULES if stratified else RULES)[measure]


def _check_belongs(method: object, measure: str, stratified: bool) -> None:
    """Refuse a test that another measure or strata have, and say which option is lacking."""
    registry = STRATIFIED_RULES if stratified else RULES
    if not isinstance(method, str) or method in registry[measure]:
        return
    alike = measures_with(QUANTITIES[measure].count_names)
    owners = [name for name, rules in registry.items() if method in rules]
    if fitting := [name for name in owners if name in alike]:
        raise InputError(
            f"{method} is no test of measure {measure}; add --measure {either(fitting)}"
        )
    in_strata = [name for name in alike if method in STRATIFIED_RULES.get(name, ())]
    if in_strata and not stratified:
        also = "" if measure in in_strata else f", and --measure {either(in_strata)}"
        raise InputError(
            f"for two groups, {method} is a test of strata; "
            f"add --stratified (in batch, --strata){also}"
        )
    if owners:
        raise InputError(
            f"{method} is a test of --measure {either(owners)}, with other counts; "
            f"measure {measure} has {either(registry[measure])}"
        )


def check_nulls(null: object, quantity: Quantity, kind: str) -> float | tuple[float, float]:
    """One null value, by default no effect; or the two margins of equivalence."""
    if not isinstance(null, Iterable) or isinstance(null, str) or getattr(null, "ndim", 1) == 0:
        return check_null(null, quantity)
    values = [check_null(check_number(value, "null"), quantity) for value in null]
    if len(values) == 1:
        return values[0]
    if len(values) != 2 or values[0] >= values[1]:
        raise InputError("null takes one value, or for equivalence a lower and an upper margin")
    if kind != "two-sided":
        raise InputError(
            "two margins mean equivalence, by two one-sided tests at alpha each; "
            "drop the alternative, and central"
        )
    return values[0], values[1]


def check_null(null: object, quantity: Quantity) -> float:
    """A value strictly inside the quantity's range; by default no effect."""
    scale = quantity.scale
    if null is None:
        if not quantity.is_comparison:
            raise InputError(
                f"a test of {quantity.label} alone needs the null to test against; "
                "a test of two groups needs the counts of both"
            )
        return scale.null
    value = check_number(null, "null")
    if not scale.lowest < value < scale.highest:
        hint = "; for a ratio or a rate, give --measure" if value >= scale.highest else ""
        raise InputError(
            f"null must be between {scale.lowest:g} and {scale.highest:g}, not {value:g}, "
            f"as the measure is {quantity.name}{hint}"
        )
    extreme = quantity.extreme_null
    if math.isinf(scale.highest) and value and not 1 / extreme <= abs(value) <= extreme:
        power, size = round(math.log10(extreme)), "0, or in size " if scale.lowest < 0 else ""
        raise InputError(f"null must be {size}from 1e-{power} to 1e{power}, not {value:g}")
    return value
