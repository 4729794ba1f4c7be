"""The result of a test."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import ROUND_CEILING, Context, Decimal

from optci.core.parts.measure import QUANTITIES

RELATIONS = {"two-sided": "!=", "greater": ">", "less": "<"}
HETEROGENEITY = "heterogeneity"
UNDERFLOW = 1e-300
RESOLVED, RESOLVED_IN_STRATA = {"barnard": 1e-20, "boschloo": 1e-20}, {"exact-conditional": 1e-100}
"""These tests neglect tiny terms, so that a p-value far below these is only an upper bound."""
NEAR_FLOOR = 1.01


def p_value_text(
    p_value: float, method: str | None, *, stratified: bool = False, floor: float = 0.0
) -> str:
    """Four digits, rounded up; or a bound such as "< 1e-300", below what the test can resolve.

    A p-value that is all but the test's `floor` says no more than "<= 1e-06".
    """
    resolved = RESOLVED_IN_STRATA if stratified else RESOLVED
    if p_value < (least := resolved.get(method or "", UNDERFLOW)):
        return f"< {least:g}"
    shown = Context(4, ROUND_CEILING).plus(Decimal(f"{p_value:.12g}"))
    return f"{'<= ' if p_value <= NEAR_FLOOR * floor else ''}{float(shown):.4g}"


@dataclass(frozen=True)
class PValue:
    """The result of `optci.p_value`.

    Attributes
    ----------
    p_value
        For an exact unconditional test, a proven upper bound, within a relative 1e-6 plus 1e-20.
        One that underflows is 0, and prints as a bound: p < 1e-300.
    method, measure, null, alternative
        What was tested, and how. With two margins, `null` is the pair and `alternative` is
        "equivalence". A test of whether strata differ has NaN and "heterogeneity".
    exact
        Whether the test keeps its level for every parameter value.
    estimate
        The observed value; NaN if it is undefined. For strata it is Mantel and Haenszel's, or with
        an exact test the conditional one.
    interval_method
        The interval that inverts this test, or None if optci has none.
    in_gap
        Whether the test rejects the null at `alpha` although that interval contains it.
    central
        Whether the p-value is twice the smaller one-sided one.
    gamma
        What Berger and Boos's test has added to the p-value; None for any other test.
    stratified
        Whether the test is of an effect that is common to several strata.
    warning
        Why the p-value may mislead, as in strata that are too small; otherwise None.

    Examples
    --------
    >>> import optci
    >>> optci.p_value(7, 34, 1, 34).interval_method
    'agresti-min'
    """

    p_value: float
    method: str
    exact: bool
    measure: str
    null: float | tuple[float, float]
    alternative: str
    estimate: float
    interval_method: str | None
    in_gap: bool = False
    central: bool = False
    gamma: float | None = None
    stratified: bool = False
    warning: str | None = None

    def __str__(self) -> str:
        label = QUANTITIES[self.measure].label
        if self.stratified and self.alternative != HETEROGENEITY:
            label = f"the common {label.removeprefix('the ')}"
        if self.alternative == HETEROGENEITY:
            claim = f"{label} differing between strata"
        elif isinstance(self.null, tuple):
            claim = f"{self.null[0]:g} < {label} < {self.null[1]:g}"
        else:
            claim = f"{label} {RELATIONS[self.alternative]} {self.null:g}"
        method = f"{self.method}, central" if self.central else self.method
        if self.gamma:
            method += f", gamma {self.gamma:g}"
        verdict = "exact" if self.exact else "not exact"
        floor = (self.gamma or 0.0) * (2 if self.central else 1)
        shown = p_value_text(self.p_value, self.method, stratified=self.stratified, floor=floor)
        stated = f"p {shown}" if shown.startswith("<") else f"p = {shown}"
        return f"{stated} for {claim} ({method}, {verdict})"
