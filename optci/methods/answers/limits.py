"""The limits for flat, checked counts."""

from dataclasses import dataclass, field, replace

import numpy as np

from optci.core.arrays import Bools, Floats, Ints
from optci.core.checks import InputError, SolverError, check_alpha, either
from optci.core.parts.design import Design
from optci.core.parts.measure import QUANTITIES
from optci.core.parts.quantity import Counts, Size
from optci.core.results.table import OTHER_SIDE
from optci.core.running.progress import Progress
from optci.methods.answers.notes import note_far_limits, note_weak_limits
from optci.methods.catalogue.choice import (
    check_has_kind,
    check_interval_size,
    check_level,
    check_table_level,
    default_methods,
)
from optci.methods.catalogue.floor import check_no_floor, with_floor
from optci.methods.catalogue.inverted import check_gamma
from optci.methods.catalogue.method import Method
from optci.methods.catalogue.registry import BERGER_BOOS, find_method
from optci.methods.catalogue.strata import StratifiedMethod, common_limits
from optci.methods.making.default_tables import default_tables


@dataclass(frozen=True)
class Question:
    """Which intervals are wanted. With no method, each study gets the default for its sizes."""

    measure: str
    method: Method | None
    alpha: float
    kind: str
    efficacy: bool = False
    gamma: float | None = None
    design: Design | None = None

    @classmethod
    def checked(
        cls,
        measure: str,
        name: object,
        alpha: object,
        kind: str,
        *,
        efficacy: bool = False,
        gamma: object = None,
        floor: object = None,
        design: Design | None = None,
    ) -> "Question":
        """Refuse what no study could get."""
        alpha = check_alpha(alpha)
        method = None if name is None else find_method(name, measure, design)
        if efficacy and QUANTITIES[measure].complement is None:
            ratios = either(name for name, one in QUANTITIES.items() if one.complement)
            raise InputError(f"efficacy is 1 - a ratio, so it goes with measure {ratios}")
        if method is not None:
            check_has_kind(method, kind)
            if method.uses_table:
                check_table_level(alpha)
            method = with_floor(method, floor, [alpha])
        else:
            check_no_floor(floor)
        if gamma is None:
            return cls(measure, method, alpha, kind, efficacy, design=design)
        if method is None or not method.takes_gamma:
            raise InputError(f"gamma is for method {BERGER_BOOS}")
        return cls(measure, method, alpha, kind, efficacy, check_gamma(gamma, alpha, kind))

    @property
    def reported(self) -> str:
        """The name of the measure, or of its complement."""
        complement = QUANTITIES[self.measure].complement
        return complement[0] if self.efficacy and complement else self.measure

    @property
    def label(self) -> str:
        """The same, as a report writes it."""
        quantity = QUANTITIES[self.measure]
        return quantity.complement[1] if self.efficacy and quantity.complement else quantity.label

    @property
    def for_ratio(self) -> "Question":
        """What gives the limits of an efficacy. More of that is a smaller ratio."""
        return replace(self, efficacy=False, kind=OTHER_SIDE.get(self.kind, self.kind))


@dataclass(frozen=True)
class Answer:
    """Arrays by study. `choice` is the place of each study's method in `methods`.

    `beside` has what a design reports with the limits, by the fields of `Interval`.
    """

    estimate: Floats
    lower: Floats
    upper: Floats
    methods: list[Method]
    choice: Ints
    beside: dict[str, np.ndarray] = field(default_factory=dict)


def answer(
    question: Question, counts: Counts, progress: Progress, *, processes: bool = False
) -> Answer:
    """The estimate and the limits of each study."""
    measure, count = QUANTITIES[question.measure], len(counts[0])
    if question.efficacy:
        found = answer(question.for_ratio, counts, progress, processes=processes)
        tabled = np.array([one.uses_table for one in found.methods], dtype=bool)[found.choice]
        lower, upper = _complements(found.lower, found.upper, tabled)
        return replace(found, estimate=1 - found.estimate, lower=lower, upper=upper)
    parts = methods_for(question, measure.sizes_of(counts))
    lower, upper, choice = np.empty(count), np.empty(count), np.zeros(count, dtype=np.int64)
    estimate = measure.estimate_of(counts)
    for at, (method, rows) in enumerate(parts):
        some = counts if len(rows) == count else tuple(column[rows] for column in counts)
        if method.uses_table:
            limits = _looked_up(method, some, question, progress, processes)
        else:
            limits = _computed(method, some, question, progress)
        (lower[rows], upper[rows]), choice[rows] = limits, at
        note_weak_limits(method, estimate[rows], *limits, question.alpha, question.kind)
    if not (
        (measure.scale.lowest <= lower) & (lower <= upper) & (upper <= measure.scale.highest)
    ).all():
        raise SolverError("the method gave limits that are out of order or out of range")
    return Answer(estimate, lower, upper, [one for one, _ in parts], choice)


def methods_for(question: Question, sizes: Counts) -> list[tuple[Method, Ints]]:
    """Each method that is taken, with its studies. One that was named must serve them all."""
    if question.method is None:
        parts = default_methods(
            question.measure, sizes, question.alpha, question.kind, question.design
        )
    else:
        parts = [(question.method, np.arange(len(sizes[0])))]
        if not (served := question.method.has_interval(*sizes)).all():
            check_interval_size(question.method, *_size(sizes, int(served.argmin())), question.kind)
    for method, rows in parts:
        check_level(method, [size[rows] for size in sizes], question.alpha)
    return parts


def common_answer(
    question: Question, method: StratifiedMethod, counts: Counts
) -> tuple[float, float, float]:
    """The estimate and the limits of an effect that is common to strata."""
    if not question.efficacy:
        return common_limits(method, question.measure, counts, question.alpha, question.kind)
    estimate, *limits = common_answer(question.for_ratio, method, counts)
    lower, upper = _complements(np.array(limits[0]), np.array(limits[1]), np.array(False))
    return 1 - estimate, float(lower), float(upper)


def _complements(lower: Floats, upper: Floats, tabled: Bools) -> tuple[Floats, Floats]:
    """The limits of 1 - a ratio, to 14 decimals, which keeps those of a table as they are.

    A tiny ratio can lose more to that than it was rounded outward by, and then gets a unit more.
    """
    least, most = np.round(1 - upper, 14), np.round(1 - lower, 14)
    least_is_inside = ~tabled & (1 - least < upper * (1 - 1e-11))
    most_is_inside = ~tabled & (1 - most > lower * (1 + 1e-11))
    return least - 1e-14 * least_is_inside, most + 1e-14 * most_is_inside


def _size(sizes: Counts, at: int) -> Size:
    return int(sizes[0][at]), int(sizes[1][at]) if sizes[1:] else None


def _computed(
    method: Method, counts: Counts, question: Question, progress: Progress
) -> tuple[Floats, Floats]:
    method = method.with_settings(question.alpha, question.kind, question.gamma)
    measure, error = QUANTITIES[question.measure], method.error_rate(question.alpha, question.kind)
    if method.upper_function:
        return _each_side(method, counts, question, progress)
    sides = {"greater": counts, "less": measure.reversed_counts(counts)}
    sides.pop(OTHER_SIDE.get(question.kind, ""), None)
    if method.vectorised:
        found = [method.lower_limits(side, error) for side in sides.values()]
    else:  # Asked together, the two sides can share their work.
        both = tuple(np.concatenate(parts) for parts in zip(*sides.values(), strict=True))
        lower = method.lower_limits(both, error, progress)
        note_far_limits(method, both, lower, question.alpha, question.kind)
        found = np.split(lower, len(sides))
    limits, none = (
        dict(zip(sides, found, strict=True)),
        np.full(len(counts[0]), measure.scale.lowest),
    )
    return limits.get("greater", none), measure.scale.opposite(limits.get("less", none))


def _each_side(
    method: Method, counts: Counts, question: Question, progress: Progress
) -> tuple[Floats, Floats]:
    scale = QUANTITIES[question.measure].scale
    error = method.error_rate(question.alpha, question.kind)
    lower: Floats = np.full(len(counts[0]), scale.lowest)
    upper: Floats = np.full(len(counts[0]), scale.highest)
    if question.kind != "less":
        lower = method.lower_limits(counts, error, progress)
    if question.kind != "greater":
        upper = method.upper_limits(counts, error, progress)
    return lower, upper


def _looked_up(
    method: Method, counts: Counts, question: Question, progress: Progress, processes: bool
) -> tuple[Floats, Floats]:
    measure = QUANTITIES[question.measure]
    sizes, outcomes = measure.sizes_of(counts), measure.outcome_of(counts)
    order = np.lexsort(sizes)
    starts = np.flatnonzero(np.diff(np.array(sizes)[:, order], prepend=-1).any(axis=0))
    rows = {_size(sizes, at[0]): at for at in np.split(order, starts)[1:]}
    lower, upper = np.empty((2, len(order)))
    for size, table in default_tables(
        method, list(rows), question.alpha, question.kind, progress, processes=processes
    ):
        at = tuple(outcome[rows[size]] for outcome in outcomes)
        lower[rows[size]], upper[rows[size]] = table.lower[at], table.upper[at]
    return lower, upper
