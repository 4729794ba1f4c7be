"""The size that a study needs for an interval of a given width."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from optci.api.power import check_allocation
from optci.core.checks import InputError, check_flag, check_kind, check_positive
from optci.core.parts.measure import QUANTITIES, design_from
from optci.core.running.progress import Progress, progress_bar
from optci.methods.catalogue.registry import BERGER_BOOS, METHODS, OPTIMISED
from optci.planning.results import SizeForWidth

if TYPE_CHECKING:
    from optci.planning.width.intervals import Intervals

LARGEST_BESIDE = 100_000
"""The largest group for which Berger and Boos's interval is worked out unasked."""


def size_for_width(
    half_width: float,
    *,
    p1: float,
    p2: float | None = None,
    allocation: float | None = None,
    measure: str | None = None,
    central: bool = False,
    method: str | None = None,
    alpha: float = 0.05,
    gamma: float | None = None,
    floor: float | None = None,
    population: int | None = None,
    progress: bool = False,
) -> SizeForWidth:
    """The first size at which an interval has a given expected half-width, and the stable one.

    The half-width is half the interval's length. Its mean is a sum over the outcomes.

    Parameters
    ----------
    half_width
        The expected half-width to reach, such as 0.05 for 5 points either way.
    p1, p2, allocation, population, progress
        As in `optci.sample_size`.
    measure
        For two probabilities: "difference" by default, or "paired".
    method
        An interval of that measure. For one proportion the default is that of `proportion_ci` at
        each size. Otherwise it is the score interval, "miettinen-nurminen" or "tango".
    central, alpha, gamma, floor
        As in `difference_ci`.

    Returns
    -------
    SizeForWidth
        With the first size in `n` and `m`, its `expected_half_width`, and the `probability` of an
        interval that narrow. If the outcomes are too many to sum, `approximation` says so.

    Raises
    ------
    InputError
        If an option is impossible, the measure is a ratio, or a group would pass 10^9, or the limit
        of a method that was named.

    Examples
    --------
    >>> found = size_for_width(0.05, p1=0.9, method="clopper-pearson")
    >>> found.n, round(found.expected_half_width, 6)
    (155, 0.049955)
    """
    from optci.methods.answers.limits import methods_for
    from optci.planning.sizes import Sizing
    from optci.planning.width.search import WidthSearch

    kind, settings = check_kind("two-sided", central), {"gamma": gamma, "floor": floor}
    intervals = _check_intervals(p1, p2, measure, population, method, alpha, kind, settings)
    question, point = intervals.question, intervals.point
    quantity = QUANTITIES[question.measure]
    target, ratio = _check_half_width(half_width, point), check_allocation(quantity, allocation)
    sizing = Sizing(quantity, ratio or 1.0, question.design)
    with progress_bar(check_flag(progress, "progress")) as report:
        found = WidthSearch(intervals, sizing, target, report).run()
        sizes, stable = sizing(found.first), sizing(found.stable) if found.stable else ()
        beside = _exact_half_width(intervals, sizes, report)
    if p2 is None:  # The default says why it is not the first of its methods, as in `ci`.
        methods_for(question, (np.array(sizes),))
    chosen = intervals.method_for(sizes)
    return SizeForWidth(
        n=sizes[0],
        m=sizes[1] if sizes[1:] else None,
        expected_half_width=found.width.expected,
        probability=found.width.probability,
        stable_n=stable[0] if stable else None,
        stable_m=stable[1] if stable[1:] else None,
        checked_from=found.checked_from,
        checked_to=found.checked_to,
        berger_boos_half_width=beside,
        method=chosen.name,
        exact=chosen.exact,
        half_width=target,
        p1=point[0],
        p2=point[1] if point[1:] else None,
        measure=question.measure,
        central=question.kind == "central",
        alpha=question.alpha,
        gamma=question.gamma,
        allocation=ratio,
        floor=chosen.floor,
        approximation=found.approximation,
        design=question.design.options if question.design else None,
    )


def _check_intervals(
    p1: object,
    p2: object,
    measure: object,
    population: object,
    method: object,
    alpha: object,
    kind: str,
    settings: dict[str, Any],
) -> Intervals:
    from optci.methods.answers.limits import Question
    from optci.planning.study import attainable, check_measure, check_point, measure_at
    from optci.planning.width.intervals import Intervals

    name = check_measure(measure, has_p2=p2 is not None)
    if QUANTITIES[name].scale.is_ratio:
        raise InputError(
            f"an interval of measure {name} can be endless, so it has no expected half-width; "
            "plan by power, or by the half-width of the difference"
        )
    point = check_point(measure_at(name, 1), p1, p2)
    design = design_from({"population": population}, name)
    if method in OPTIMISED and p2 is None and not design:
        raise InputError(f"method {method} compares two proportions, so it needs p2")
    question = Question.checked(name, method, alpha, kind, design=design, **settings)
    if (named := question.method) and name == "paired" and not named.largest_table:
        raise InputError(
            f"{named.name} needs all four cells of the pairs, and a plan assumes only two; "
            "use method tango"
        )
    return Intervals(question, (attainable(design, point[0]),) if design else point)


def _check_half_width(value: object, point: tuple[float, ...]) -> float:
    target, most = check_positive(value, "half-width"), len(point) / 2
    if target >= most:
        hint = f"; for {target:g} points use {target / 100:g}" if 1 <= target < 50 else ""
        raise InputError(f"half-width must be below {most:g}, not {target:g}{hint}")
    return target


def _exact_half_width(
    intervals: Intervals, sizes: tuple[int, ...], progress: Progress
) -> float | None:
    """Berger and Boos's at the likeliest outcome, if the plan's own interval is not exact."""
    from optci.planning.width.likely import likeliest_outcome

    exact = METHODS[intervals.question.measure].get(BERGER_BOOS)
    if not exact or intervals.method_for(sizes).exact or max(sizes) > LARGEST_BESIDE:
        return None
    measure = intervals.measure_for(sizes)
    outcome = likeliest_outcome(measure, intervals.point)
    return float(intervals.half_widths(exact, measure, outcome, progress)[0])
