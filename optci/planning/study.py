"""A planned study without its sizes: how it will be analysed, and what is assumed to be true."""

import logging
import math
from dataclasses import dataclass, replace
from fractions import Fraction

from optci.core.checks import (
    InputError,
    check_alpha,
    check_choice,
    check_probability,
)
from optci.core.parts.design import Design
from optci.core.parts.measure import (
    QUANTITIES,
    Measure,
    check_finite,
    design_from,
    implied_measure,
    measure_for,
)
from optci.core.parts.quantity import Quantity
from optci.methods.answers.hypothesis import Hypothesis
from optci.methods.catalogue.choice import check_has_kind, check_table_level
from optci.methods.catalogue.method import Method
from optci.methods.catalogue.registry import OPTIMISED, find_method

SAME_VALUE = 1e-12
"""An effect this close to the null, relative to their size, lies on it."""


@dataclass(frozen=True)
class PlannedStudy:
    """Make one with `checked`.

    Attributes
    ----------
    table
        The method whose interval decides, if it is not a test that does.
    point
        p1, and p2 if there is one. For pairs they are the two discordant probabilities.
    """

    hypothesis: Hypothesis
    table: Method | None
    alpha: float
    point: tuple[float, ...]

    @classmethod
    def checked(
        cls,
        p1: object,
        p2: object,
        *,
        measure: object = None,
        method: object = None,
        null: object = None,
        alternative: object = "two-sided",
        central: object = False,
        alpha: object = 0.05,
        gamma: object = None,
        seeks_p1: bool = False,
        **design_options: object,
    ) -> "PlannedStudy":
        """Refuse what no size could serve, such as an effect on the wrong side of the null.

        With `seeks_p1`, the point has any possible p1, until `with_p1` gives it one.
        """
        name, level = check_measure(measure, has_p2=p2 is not None), check_alpha(alpha)
        if seeks_p1:
            p1 = 0.0 if name == "paired" else 0.5
        point = check_point(measure_at(name, 1), p1, p2)
        if (design := design_from(design_options, name)) and not seeks_p1:
            point = (attainable(design, point[0]),)
        if null is None and p2 is None:
            raise InputError("one proportion needs the null to test against; two groups need p2")
        if method in OPTIMISED and p2 is None and not design:
            raise InputError(f"method {method} compares two proportions, so it needs p2")
        table = find_method(method, name, design) if method in OPTIMISED else None
        test = None if table else method
        hypothesis = Hypothesis.checked(
            name, test, null, alternative, central=central, alpha=level, gamma=gamma, design=design
        )
        if design and hypothesis.alternative == "equivalence":
            raise InputError(f"with {design.name}, a plan takes one null, and not two margins")
        if design and hypothesis.alternative == "two-sided":
            _check_can_be_null(design, hypothesis.parts[0][0])
        study = cls(hypothesis, table, level, point)
        if table:
            study._check_table(table)
        if not seeks_p1 and not study.lies_on_null and not study._lies_in_alternative:
            raise InputError(study._wrong_side())
        return study

    def with_p1(self, p1: float) -> "PlannedStudy":
        """The same study, with this assumed instead."""
        return replace(self, point=(p1, *self.point[1:]))

    @property
    def quantity(self) -> Quantity:
        """What is tested."""
        return QUANTITIES[self.hypothesis.measure]

    @property
    def effect(self) -> float:
        """The quantity at the assumed point."""
        return value_at(measure_at(self.quantity.name, 1), self.point)

    @property
    def nulls(self) -> list[float]:
        """The null value, or both margins."""
        null = self.hypothesis.null
        return list(null) if isinstance(null, tuple) else [null]

    @property
    def has_margin(self) -> bool:
        """Whether the null is anything but no effect."""
        return self.nulls != [self.quantity.scale.null]

    @property
    def lies_on_null(self) -> bool:
        """Whether the assumed effect is a null value itself."""
        margin = 0.0 if self.quantity.scale.is_ratio else 1e-15
        effect = self.effect
        return any(
            math.isclose(effect, null, rel_tol=SAME_VALUE, abs_tol=margin) for null in self.nulls
        )

    @property
    def null_ranges(self) -> list[tuple[float, float]]:
        """Every value of the quantity at which a rejection is an error."""
        scale, nulls = self.quantity.scale, self.nulls
        below, above = (scale.lowest, nulls[0]), (nulls[-1], scale.highest)
        ranges = {"greater": [below], "less": [above], "equivalence": [below, above]}
        return ranges.get(self.hypothesis.alternative, [(nulls[0], nulls[0])])

    @property
    def tail_level(self) -> float:
        """The share of alpha that a symmetric test has in one tail."""
        return self.alpha / 2 if self.hypothesis.alternative == "two-sided" else self.alpha

    @property
    def table_kind(self) -> tuple[str, float]:
        """The kind and the alpha of the interval that decides."""
        if self.hypothesis.alternative == "equivalence":
            return "central", 2 * self.alpha
        return "central" if self.hypothesis.central else self.hypothesis.alternative, self.alpha

    def measure_for(self, *sizes: int) -> Measure:
        """The measure at these sizes, with the sample space of the study's design."""
        return measure_for(self.quantity.name, *sizes, design=self.hypothesis.design)

    def method_for(self, largest: int) -> str:
        """The table's method, or the test that `p_value` would use for groups of this size."""
        if self.table:
            return self.table.name
        return self.hypothesis.method or self.hypothesis.method_for(largest)

    def is_exact(self, method: str) -> bool:
        """Whether the method promises its level."""
        return self.table is not None or self.hypothesis.rules[method].exact

    @property
    def _lies_in_alternative(self) -> bool:
        effect = self.effect
        return not any(left <= effect <= right for left, right in self.null_ranges)

    def _check_table(self, table: Method) -> None:
        kind, alpha = self.table_kind
        check_has_kind(table, kind)
        check_table_level(alpha)
        if alpha > 0.5:
            raise InputError(
                f"equivalence by {table.name} uses the central interval at twice alpha, "
                f"so alpha must be at most 0.25, not {self.alpha:g}"
            )

    def _wrong_side(self) -> str:
        assumed, nulls = f"the assumed {effect_text(self.quantity, self.effect)}", self.nulls
        if len(nulls) == 2:
            return (
                f"{assumed} is outside the margins {nulls[0]:g} and {nulls[1]:g}, "
                "so equivalence is false and no study has power to show it"
            )
        alternative = self.hypothesis.alternative
        place, other = ("below", "less") if alternative == "greater" else ("above", "greater")
        return (
            f"{assumed} is {place} the null {nulls[0]:g}, the wrong side for alternative "
            f"{alternative}; check the null and the probabilities, or use alternative {other}"
        )


def effect_text(quantity: Quantity, effect: float) -> str:
    """Such as "p1 - p2 = 0.1"."""
    return f"{quantity.label.removeprefix('the ')} = {effect:.6g}"


def measure_at(name: str, size: int) -> Measure:
    """The measure with every group of this size."""
    return measure_for(name, *(size for _ in QUANTITIES[name].size_names))


def _nearest(design: Design, p: float) -> float:
    space = measure_for(implied_measure(has_m=False), design.largest_size, design=design).ordered
    return float(space.nearest_value(p))


def _check_can_be_null(design: Design, null: float) -> None:
    if _nearest(design, null) != null:
        raise InputError(
            f"with this {design.name}, p cannot be {null:.10g}, so it surely differs from that "
            "null; plan with alternative less or greater, at half of alpha for equal tails"
        )


def attainable(design: Design, p: float) -> float:
    """The nearest value that p can have, with a note if it is another."""
    if not math.isclose(nearest := _nearest(design, p), p, rel_tol=SAME_VALUE):
        note = f"With this {design.name}, p1 cannot be {p:.10g}; using the nearest, {nearest:.10g}."
        logging.getLogger("optci").warning(note)
    return nearest


def value_at(measure: Measure, point: tuple[float, ...]) -> float:
    """Worked out from the decimals as they were written; NaN for 0 / 0."""
    exact = [Fraction(repr(p)) for p in point]
    try:
        return float(measure.parameter.value_at(*exact))
    except (ZeroDivisionError, OverflowError):
        return math.nan if len(set(point)) == 1 else math.inf


def check_measure(measure: object, *, has_p2: bool) -> str:
    """The name of a measure that can be planned; by default, the one that p2 suggests."""
    if measure is None:
        return implied_measure(has_m=has_p2)
    name = check_choice(measure, "measure", QUANTITIES)
    try:
        return check_finite(name)
    except InputError as error:
        raise InputError(f"power is a sum over all outcomes, but {error}") from None


def check_point(measure: Measure, p1: object, p2: object) -> tuple[float, ...]:
    """The assumed probabilities."""
    name, given = measure.quantity.name, {"p1": p1} if p2 is None else {"p1": p1, "p2": p2}
    if len(given) != len(measure.space.point_names):
        needs = "needs p2 as well" if p2 is None else "takes no p2"
        raise InputError(f"measure {name} {needs}")
    point = tuple(check_probability(value, label) for label, value in given.items())
    if min(measure.space.cells(*point)) < -SAME_VALUE:
        raise InputError(
            "for pairs, p1 and p2 are the chances of a success in the first alone and in the "
            f"second alone, so they add up to at most 1, not {sum(point):g}"
        )
    if math.isnan(value_at(measure, point)):
        raise InputError(f"{measure.quantity.label} is undefined if p1 and p2 are both {p1:g}")
    return point
