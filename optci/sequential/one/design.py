"""Make a plan."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from optci.core.checks import (
    InputError,
    check_alpha,
    check_choice,
    check_flag,
    check_number,
    check_positive,
    either,
)
from optci.core.running.progress import progress_bar
from optci.sequential.one import rules
from optci.sequential.one.goal import Candidate, Goal
from optci.sequential.one.lower_bound import LARGE_SIZE, size_bound
from optci.sequential.one.plan import Plan

RULES: dict[str, Callable[..., Candidate]] = {
    "clopper-pearson": rules.fixed_clopper_pearson,
    "push": rules.fixed_push,
    "fixed-bayes": rules.fixed_bayes,
    "two-stage": rules.two_stage,
    "sequential": rules.sequential,
    "bayes": rules.bayes,
    "chow-robbins": rules.chow_robbins,
    "frey": rules.frey,
    "conditional": rules.conditional,
    "optimal-stopping": rules.optimal_stopping,
}
PUSHED = ("push", "two-stage", "sequential", "bayes")
CALIBRATED = ("fixed-bayes", "frey", "conditional", "optimal-stopping")
RULES_THAT_TAKE: dict[str, Sequence[str]] = {
    "randomised": PUSHED,
    "calibrate": CALIBRATED,
    "k": ["frey"],
    "gamma": ["frey"],
    "cost": ["optimal-stopping"],
}
DEFAULT_RULE = "sequential"
"""The default for large plans. The other rules that the default tries take the same options."""
SMALLEST_HALF_WIDTH, LARGEST_HALF_WIDTH = 0.01, 0.4
LARGEST_SIZE = 17_000


def design(
    half_width: float,
    *,
    rule: str | None = None,
    alpha: float = 0.05,
    prior: Sequence[float] = (1, 1),
    randomised: bool = False,
    calibrate: str = "worst-case",
    k: float | None = None,
    gamma: float | None = None,
    cost: float | None = None,
    progress: bool = False,
) -> Plan:
    """Find a plan that gives an interval of width 2 * `half_width` from few observations.

    Parameters
    ----------
    half_width
        Half the width of the final interval for p, from 0.01 to 0.4.
    rule
        "clopper-pearson", "push" or "fixed-bayes", which take a fixed size; "two-stage",
        "sequential" or "bayes"; or "chow-robbins", "frey", "conditional" or "optimal-stopping". By
        default, the one of "two-stage", "sequential" and "bayes" that needs the fewest
        observations; for large plans, "sequential".
    alpha
        The error rate, from 0.0001 to 0.5.
    prior
        The Beta(a, b) over which the sample size is averaged. Coverage does not rest on it.
    randomised
        Use Asparouhov's randomised intervals, which are checked on a grid only.
    calibrate
        "worst-case" keeps the level for every p; "average" keeps it on average over the prior.
    k, gamma
        For "frey": fix these parameters instead of tuning them.
    cost
        For "optimal-stopping": fix the cost of a trial instead of calibrating it.
    progress
        Show a progress bar on standard error.

    Returns
    -------
    Plan
        Its `certified` says whether the level is proven for every p.

    Raises
    ------
    InputError
        If a setting is out of range or is not for this rule, the plan would be too large, or the
        rule cannot reach the level under this prior.

    References
    ----------
    Asparouhov (2000), Sequential Fixed Width Confidence Intervals, chapter 4.

    Yaacoub, Moustakides & Mei, Optimal Stopping for Interval Estimation in Bernoulli Trials.

    Examples
    --------
    >>> plan = design(0.1, rule="clopper-pearson")
    >>> plan.max_sample_size, plan.certified
    (104, True)
    """
    alpha = check_alpha(alpha)
    half_width, beta = check_number(half_width, "half_width"), _check_prior(prior)
    _check_range(half_width, alpha)
    names = _rules_to_try(rule, Goal(half_width, alpha, beta).normal_size)
    on_average = check_choice(calibrate, "calibrate", ("worst-case", "average")) == "average"
    fixed: dict[str, Any] = {
        name: check_positive(value, name)
        for name, value in (("k", k), ("gamma", gamma), ("cost", cost))
        if value is not None
    }
    switches = {"randomised": check_flag(randomised, "randomised"), "calibrate": on_average}
    _check_rule_takes(rule, [name for name, value in (switches | fixed).items() if value])
    _check_fixed_parameters(half_width, k, gamma, cost)

    with progress_bar(progress) as report:
        goal = Goal(half_width, alpha, beta, randomised, on_average, report)
        report("searching", 0.0)
        return _plan_of(goal, *_cheapest(goal, names, fixed))


def _plan_of(goal: Goal, rule: str, found: Candidate) -> Plan:
    """Evaluate what a search found."""
    scheme, parameters = found.scheme, dict(found.parameters)
    if goal.randomised:
        lowest, worst_p = scheme.coverage_beside_limits()
    else:
        lowest, worst_p = scheme.proven_coverage(goal.level)
    if rule in CALIBRATED:
        parameters["calibrate"] = "average" if goal.on_average else "worst-case"
    keeps_level = lowest >= goal.level
    return Plan(
        rule=rule,
        half_width=goal.half_width,
        alpha=goal.alpha,
        prior=goal.prior,
        randomised=bool(goal.randomised),
        parameters=parameters,
        average_sample_size=round(scheme.stops.average_size(goal.prior), 6),
        average_coverage=scheme.average_coverage(goal.prior),
        min_coverage=lowest,
        worst_p=worst_p,
        certified=keeps_level and not goal.randomised,
        lower_bound=size_bound(goal) if keeps_level else None,
        _scheme=scheme,
    )


def _rules_to_try(rule: str | None, size: float) -> list[str]:
    """The rule asked for, or those that can be the cheapest at this size."""
    if rule is None and size <= LARGE_SIZE:
        return ["two-stage", "sequential", "bayes"]
    rule = DEFAULT_RULE if rule is None else check_choice(rule, "rule", RULES)
    most = LARGE_SIZE if rule == "two-stage" else LARGEST_SIZE
    if size > most:
        raise InputError(
            f"this half_width and alpha need about {size:,.0f} trials, "
            f"and rule {rule} takes up to {most:,}"
        )
    return [rule]


def _cheapest(goal: Goal, names: list[str], fixed: dict[str, Any]) -> tuple[str, Candidate]:
    """Search each rule. A strong prior can put the level out of reach of some."""
    found: dict[str, Candidate] = {}
    for name in names:
        try:
            found[name] = RULES[name](goal, **fixed)
        except InputError:
            if name == names[-1] and not found:
                raise
    best = min(found, key=lambda name: goal.size_of(found[name]))
    return best, found[best]


def _check_range(half_width: float, alpha: float) -> None:
    if not SMALLEST_HALF_WIDTH <= half_width <= LARGEST_HALF_WIDTH:
        raise InputError(
            f"half_width must be from {SMALLEST_HALF_WIDTH} to {LARGEST_HALF_WIDTH}, "
            f"not {half_width:g}"
        )
    if alpha < 1e-4:
        raise InputError(f"a plan needs alpha of at least 0.0001, not {alpha:g}")


def _check_rule_takes(rule: str | None, options: list[str]) -> None:
    for option in options:
        takers = RULES_THAT_TAKE[option]
        if (rule or DEFAULT_RULE) not in takers:
            raise InputError(f"{option} is for rule {either(takers)}, not {rule or 'the default'}")


def _check_fixed_parameters(
    half_width: float, k: float | None, gamma: float | None, cost: float | None
) -> None:
    if gamma is not None and (k is None or not 1e-6 <= gamma < 1):
        raise InputError("gamma must be from 1e-6 to below 1, and needs k beside it")
    least_cost = 1e-4 * half_width**2
    if cost is not None and not least_cost <= cost < 1:
        raise InputError(f"cost must be from {least_cost:g} to below 1, not {cost:g}")


def _check_prior(prior: Any) -> tuple[float, float]:
    try:
        a, b = prior
    except (TypeError, ValueError):
        raise InputError(f"prior must be the two numbers (a, b) of a Beta, not {prior!r}") from None
    a, b = check_positive(a, "prior a"), check_positive(b, "prior b")
    if max(a, b) > 1000:
        raise InputError("the prior's a and b must be at most 1000")
    return a, b
