"""The power of a planned study, and the size that it needs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import TYPE_CHECKING

from optci.core.checks import InputError, check_count, check_flag, check_number, check_positive
from optci.core.running.progress import progress_bar
from optci.methods.catalogue.choice import note_weak_test
from optci.planning.results import Power, SampleSize

if TYPE_CHECKING:
    from optci.core.parts.quantity import Quantity
    from optci.planning.study import PlannedStudy

MOST_POWER = 0.999999
MOST_UNEQUAL = 1000
MOST_DRAWN, FEW_DRAWN = 2000, 200
"""The sizes in a curve: after a search that decided every size, and after any other."""


def power(
    n: int | None = None,
    m: int | None = None,
    *,
    p1: float | None = None,
    p2: float | None = None,
    power: float | None = None,
    measure: str | None = None,
    null: float | Sequence[float] | None = None,
    alternative: str = "two-sided",
    central: bool = False,
    method: str | None = None,
    alpha: float = 0.05,
    gamma: float | None = None,
    stages: Sequence[int] | None = None,
    futility: int | Sequence[int | None] | None = None,
    early_success: int | Sequence[int | None] | None = None,
    population: int | None = None,
    progress: bool = False,
) -> Power:
    """The exact power of a test, and a proven bound on its type I error.

    The power is the sum, over the outcomes at which `p_value` is at most alpha, of their
    probabilities. A two-sided test rejects in both directions, and both count.

    Parameters
    ----------
    n, m
        The sizes of the two groups. Leave out m for pairs and for one proportion.
    p1, p2
        The true success probabilities. Leave out p2 for one proportion. For pairs they are the
        chances of a success in the first alone, and in the second alone.
    power
        Give this in place of p1, to find the p1 nearest the null that has this power: the smallest
        effect that these sizes can detect. It is rounded away from the null.
    measure
        "difference" by default, "ratio", "odds-ratio" or "paired".
    null, alternative, central, gamma
        As in `p_value`. A non-inferiority margin of 0.1 is `null=-0.1, alternative="greater"`.
        Two values are the margins of equivalence, with two one-sided tests at alpha each.
    method
        Any test of `p_value`, with the same default. With "optimal" or "refined", the power is the
        chance that this interval excludes the null.
    alpha
        The level of the test, whether it has one side or two.
    stages, futility, early_success, population
        For one proportion, as in `proportion_ci`. A trial with looks needs no n. It rejects where
        its stagewise p-value is at most alpha, and the result says where that is.
    progress
        Show a bar on standard error during long work.

    Returns
    -------
    Power
        With `power`, `type_1_error`, and a `sentence` for a protocol.

    Raises
    ------
    InputError
        If an option is impossible, the effect is on the wrong side of the null, or a group is too
        large: past 20,000 for "barnard", 10,000 for "berger-boos", 2,000 for "boschloo", and
        100,000 for Fisher's and McNemar's tests. Past 1,000,000, or 200,000 with a margin, the
        score tests get an approximate power, and the result says so.

    References
    ----------
    Chan, Exact tests of equivalence and efficacy with a non-zero lower bound for comparative
    studies. Suissa & Shuster, Exact unconditional sample sizes for the 2 x 2 binomial trial.

    Examples
    --------
    >>> found = power(50, 50, p1=0.6, p2=0.35)
    >>> round(found.power, 4), round(found.type_1_error, 4)
    (0.6895, 0.0488)
    >>> round(power(50, 50, p2=0.35, power=0.8, alternative="greater").p1, 2)
    0.6
    """
    from optci.planning.detectable import detectable
    from optci.planning.figures import power_of
    from optci.planning.limits import check_sizes, note_approximate_test, note_long_proof
    from optci.planning.rejection import Rejection
    from optci.planning.study import PlannedStudy

    if (p1 is None) == (power is None):
        raise InputError(
            "give p1 to find the power, or power to find the smallest effect"
            + ("" if p1 is None else ", but not both")
        )
    if m is not None and p2 is None:
        raise InputError("two groups need p2 as well; one proportion takes no m")
    study = PlannedStudy.checked(
        p1,
        p2,
        measure=measure,
        method=method,
        null=null,
        alternative=alternative,
        central=central,
        alpha=alpha,
        gamma=gamma,
        seeks_p1=p1 is None,
        stages=stages,
        futility=futility,
        early_success=early_success,
        population=population,
    )
    sizes = _check_sizes(study, n, m)
    target = None if power is None else check_power(power, study.alpha)
    name = study.method_for(max(sizes))
    check_sizes(study, name, sizes)
    if method is None:
        note_weak_test(name, sizes)
    if method is None and not study.is_exact(name):
        note_approximate_test(study, name)
    note_long_proof(study, name, sizes)
    with progress_bar(check_flag(progress, "progress")) as report:
        rejection = Rejection(study, name, study.measure_for(*sizes), report)
        return power_of(rejection) if target is None else detectable(rejection, target)


def sample_size(
    *,
    p1: float,
    p2: float | None = None,
    power: float,
    allocation: float | None = None,
    measure: str | None = None,
    null: float | Sequence[float] | None = None,
    alternative: str = "two-sided",
    central: bool = False,
    method: str | None = None,
    alpha: float = 0.05,
    gamma: float | None = None,
    population: int | None = None,
    progress: bool = False,
) -> SampleSize:
    """The first size at which a test has a given exact power, and the size from which it stays.

    Power is not monotone in the size, so a slightly larger study can have less.

    Parameters
    ----------
    p1, p2, measure, null, alternative, central, alpha, gamma, population, progress
        As in `optci.power`.
    power
        The power to reach, such as 0.8.
    allocation
        Group 1 is this many times group 2, rounded up. By default they are equal.
    method
        As in `optci.power`. One method serves every size: by default "barnard", or "binomial" for
        one proportion. Past Barnard's limit, the default is the approximate score test.

    Returns
    -------
    SampleSize
        With the first size in `n` and `m`, and with `stable_n`, `stable_m` and `checked_to`.
        If there are too many sizes to decide them all, `approximation` says what was done.

    Raises
    ------
    InputError
        If an option is impossible, the effect is on the null or on its wrong side, or a group
        would pass 10^9, or the limit in `optci.power` of a method that was named.

    References
    ----------
    Chernick & Liu, The saw-toothed behavior of power versus sample size and software solutions.
    Neyman & Pearson, On the problem of the most efficient tests of statistical hypotheses.

    Examples
    --------
    >>> found = sample_size(p1=0.65, p2=0.35, power=0.9, method="fisher")
    >>> found.m, found.stable_m
    (61, 65)
    """
    from optci.planning.any_size import find_size
    from optci.planning.figures import power_of
    from optci.planning.study import PlannedStudy, effect_text

    study = PlannedStudy.checked(
        p1,
        p2,
        measure=measure,
        method=method,
        null=null,
        alternative=alternative,
        central=central,
        alpha=alpha,
        gamma=gamma,
        population=population,
    )
    if study.lies_on_null:
        raise InputError(
            f"the assumed {effect_text(study.quantity, study.effect)} is the null itself, "
            "so no size gives power; for non-inferiority or equivalence, give the margin as null"
        )
    target, ratio = check_power(power, study.alpha), check_allocation(study.quantity, allocation)
    with progress_bar(check_flag(progress, "progress")) as report:
        found = find_size(study, target, ratio or 1.0, report)
        first = power_of(found.search.at(found.size))
    if method is None:
        note_weak_test(first.method, found.search.sizes(found.size))
    stable = found.search.sizes(found.stable) if found.stable else ()
    return SampleSize(
        **asdict(replace(first, target_power=target, approximation=found.approximation)),
        allocation=ratio,
        stable_n=stable[0] if stable else None,
        stable_m=stable[1] if stable[1:] else None,
        checked_to=found.checked_to,
    )


def power_curve(plan: SampleSize, *, progress: bool = False) -> dict[int, float]:
    """The power from somewhat below the first size to the last that was checked."""
    from optci.planning.rough import rough_power
    from optci.planning.search import Search
    from optci.planning.study import PlannedStudy

    names = "measure", "method", "null", "central", "alpha", "gamma"
    study = PlannedStudy.checked(
        plan.p1,
        plan.p2,
        alternative="two-sided" if plan.alternative == "equivalence" else plan.alternative,
        **{name: getattr(plan, name) for name in names},
        **(plan.design or {}),
    )
    with progress_bar(progress) as report:
        search = Search(study, plan.method, plan.allocation or 1.0, report)
        first, curve = plan.m or plan.n, {}
        is_summed = plan.type_1_error is not None
        past = search.checked_past(first) if is_summed else first // 2
        last = plan.checked_to or min(first + past, search.sizes.largest())
        every = range(max(first - past // 2, 1), last + 1)
        spaced = every[:: math.ceil(len(every) / (MOST_DRAWN if plan.checked_to else FEW_DRAWN))]
        sizes = sorted({*spaced, first, plan.stable_m or plan.stable_n or first, last})
        for done, size in enumerate(sizes):
            report("power curve", done / len(sizes))
            at = search.at(size)
            curve[size] = at.power_alone() if is_summed else rough_power(study, at.measure)
    return curve


def _check_sizes(study: PlannedStudy, n: object, m: object) -> tuple[int, ...]:
    name = study.quantity.name
    if design := study.hypothesis.design:
        return (design.planned_size(None if n is None else check_count(n, "n", least=1)),)
    if n is None:
        raise InputError("give n, the size of the first group")
    if study.quantity.has_m and m is None:
        raise InputError(
            f"measure {name} is for two groups, so it needs m; pairs are measure paired"
        )
    if not study.quantity.has_m and m is not None:
        raise InputError(f"measure {name} is for n alone, so it takes no m")
    given = {"n": n} if m is None else {"n": n, "m": m}
    return tuple(check_count(size, label, least=1) for label, size in given.items())


def check_power(value: object, alpha: float) -> float:
    """Return the power to reach."""
    target = check_number(value, "power")
    if alpha < target <= MOST_POWER:
        return target
    hint = f"; for {target:g}% use {target / 100:g}" if 1 < target < 100 else ""
    raise InputError(
        f"power must be above alpha ({alpha:g}) and at most {MOST_POWER}, not {target:.15g}{hint}"
    )


def check_allocation(quantity: Quantity, value: object) -> float | None:
    """Return the size of group 1 over that of group 2, if there are two."""
    if not quantity.has_m:
        if value is not None:
            raise InputError("allocation is for two independent groups")
        return None
    ratio = 1.0 if value is None else check_positive(value, "allocation")
    if not 1 / MOST_UNEQUAL <= ratio <= MOST_UNEQUAL:
        raise InputError(f"allocation must be from 0.001 to {MOST_UNEQUAL}, not {ratio:g}")
    return ratio
