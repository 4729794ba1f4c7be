"""The power of a planned study, and the size that it needs."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

from optci.core.checks import InputError, check_count, check_flag, check_number, check_positive
from optci.core.running.progress import progress_bar
from optci.methods.catalogue.choice import note_weak_test
from optci.methods.catalogue.tests import RULES
from optci.planning.results import Power, SampleSize

if TYPE_CHECKING:
    from optci.planning.rejection import Rejection
    from optci.planning.study import PlannedStudy

MOST_POWER = 0.999999
MOST_UNEQUAL = 1000


def power(
    n: int | None = None,
    m: int | None = None,
    *,
    p1: float,
    p2: float | None = None,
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
        100,000 for the other tests of two groups or pairs.

    References
    ----------
    Chan, Exact tests of equivalence and efficacy with a non-zero lower bound for comparative
    studies. Suissa & Shuster, Exact unconditional sample sizes for the 2 x 2 binomial trial.

    Examples
    --------
    >>> found = power(50, 50, p1=0.6, p2=0.35)
    >>> round(found.power, 4), round(found.type_1_error, 4)
    (0.6895, 0.0488)
    """
    from optci.planning.limits import check_sizes
    from optci.planning.rejection import Rejection
    from optci.planning.study import PlannedStudy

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
        stages=stages,
        futility=futility,
        early_success=early_success,
        population=population,
    )
    sizes = _check_sizes(study, n, m)
    name = study.method_for(max(sizes))
    check_sizes(study, name, sizes)
    if method is None:
        note_weak_test(name, sizes)
    if method is None and not study.is_exact(name):
        first, rule = next(iter(RULES[study.quantity.name].items()))
        note = f"Using {name} (approximate), as {first} takes groups up to {rule.largest:,}."
        logging.getLogger("optci").warning(note)
    with progress_bar(check_flag(progress, "progress")) as report:
        return _power_of(Rejection(study, name, study.measure_for(*sizes), report))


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
        one proportion.

    Returns
    -------
    SampleSize
        With the first size in `n` and `m`, and with `stable_n`, `stable_m` and `checked_to`.

    Raises
    ------
    InputError
        If an option is impossible, the effect is on the null or on its wrong side, or a group
        would pass the method's limit in `optci.power`, or 100,000.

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
    from optci.planning.search import Search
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
    target, ratio = check_power(power, study.alpha), _check_allocation(study, allocation)
    with progress_bar(check_flag(progress, "progress")) as report:
        search = Search(study, study.method_for(1), ratio or 1.0, report)
        found = search.run(target)
        first = _power_of(search.at(found.first))
    if method is None:
        note_weak_test(search.method, search.sizes(found.first))
    stable = search.sizes(found.stable) if found.stable else ()
    return SampleSize(
        **asdict(first),
        target_power=target,
        allocation=ratio,
        stable_n=stable[0] if stable else None,
        stable_m=stable[1] if stable[1:] else None,
        checked_to=found.checked_to,
    )


def power_curve(plan: SampleSize, *, progress: bool = False) -> dict[int, float]:
    """The power at each size from somewhat below the first to the last that was checked."""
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
        sizes = range(max(first - search.checked_past(first) // 2, 1), plan.checked_to + 1)
        for done, size in enumerate(sizes):
            report("power curve", done / len(sizes))
            curve[size] = search.at(size).power_alone()
    return curve


def _power_of(rejection: Rejection) -> Power:
    from optci.planning.looks import design_figures

    study, sizes = rejection.study, rejection.measure.space.sizes
    hypothesis = study.hypothesis
    rejection.progress("rejection region", 0.0)
    found = rejection.power()
    rejection.progress("type I error", 0.5)
    return Power(
        power=found,
        type_1_error=rejection.type_1_error(),
        n=sizes[0],
        m=sizes[1] if sizes[1:] else None,
        p1=study.point[0],
        p2=study.point[1] if study.point[1:] else None,
        method=rejection.method,
        exact=study.is_exact(rejection.method),
        measure=hypothesis.measure,
        null=hypothesis.null,
        alternative=hypothesis.alternative,
        central=hypothesis.central,
        alpha=study.alpha,
        gamma=hypothesis.gamma or None,
        on_null=study.lies_on_null,
        **design_figures(rejection),
    )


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


def _check_allocation(study: PlannedStudy, value: object) -> float | None:
    if not study.quantity.has_m:
        if value is not None:
            raise InputError("allocation is for two independent groups")
        return None
    ratio = 1.0 if value is None else check_positive(value, "allocation")
    if not 1 / MOST_UNEQUAL <= ratio <= MOST_UNEQUAL:
        raise InputError(f"allocation must be from 0.001 to {MOST_UNEQUAL}, not {ratio:g}")
    return ratio
