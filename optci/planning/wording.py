"""A plan in words. A power is rounded down and an error rate up, so both stay true."""

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, Context, Decimal

from optci.core.grids import format_rounded
from optci.core.parts.measure import QUANTITIES
from optci.core.results import views
from optci.core.results.p_value import RELATIONS
from optci.methods.catalogue.registry import OPTIMISED
from optci.planning.phrases import (
    allocation_text,
    assumptions_text,
    design_of,
    number,
    report,
    sizes_text,
    subjects_text,
    unit,
)
from optci.planning.results import NORMAL_FORMULA, Power, SampleSize, TwoStageDesign
from optci.planning.study import effect_text, measure_at, value_at

TESTS = {
    "barnard": "Barnard's exact unconditional test with the score statistic",
    "berger-boos": "Berger and Boos's exact unconditional test",
    "boschloo": "Boschloo's exact unconditional test",
    "fisher": "Fisher's exact test",
    "farrington-manning": "Farrington and Manning's approximate score test",
    "miettinen-nurminen": "Miettinen and Nurminen's approximate score test",
    "mcnemar": "McNemar's exact test",
    "mcnemar-mid-p": "McNemar's approximate mid-p test",
    "tango": "Tango's approximate score test",
    "binomial": "the exact binomial test",
    "stagewise": "the exact test in the stagewise order",
    "equal-tails": "the exact hypergeometric test",
}
FEW_CHECKED = 20
"""A search checks at least this many sizes past the stable one, unless its limit comes first."""


@views.as_text.register
def _power_text(plan: Power) -> str:
    rows = []
    if plan.target_power is not None:
        rows.append(("Detects", _effect(plan, plan.p1)))
    if plan.other_p1 is not None:
        rows.append(("Other side", _effect(plan, plan.other_p1)))
    return report(rows + power_rows(plan), plan.sentence)


def _effect(plan: Power, p1: float) -> str:
    """A value of p1 that was sought, with the effect that it means."""
    if plan.p2 is None:
        return f"p1 = {number(p1)}"
    effect = value_at(measure_at(plan.measure, 1), (p1, plan.p2))
    return f"p1 = {number(p1)}, where {effect_text(QUANTITIES[plan.measure], effect)}"


@views.as_text.register
def _size_text(plan: SampleSize) -> str:
    return report(size_rows(plan), plan.sentence)


def power_rows(plan: Power) -> list[tuple[str, str]]:
    """The power and the type I error."""
    verdict = "exact" if plan.exact else "not exact"
    if plan.type_1_error is None:
        verdict += f"; by {_approximation(plan)}"
        error = f"not proven; nominally {number(plan.alpha)}"
    else:
        error = f"at most {_error(plan, plan.type_1_error)}, proven wherever {_null(plan)}"
        if plan.type_1_error > plan.alpha * (1 + 1e-6) + 1e-8:  # By more than the bound's slack.
            error += f"; above alpha {number(plan.alpha)}"
    power = f"{_power(plan)} ({plan.method}, {verdict})"
    if plan.on_null:
        power += "; the assumed point lies on the null, so this is a type I error"
    rows = [("Power", power), ("Type I error", error)]
    if plan.design:
        rows.append(("Rejects", _rejected(plan)))
    if plan.expected_size is not None:
        sizes = f"{plan.expected_size:.2f} under the null, and {plan.expected_size_at_p1:.2f} at p1"
        rows += [("Expected size", sizes), ("Early stop", f"{plan.early_stop:.4f} under the null")]
    return rows


def two_stage_text(designs: Sequence[TwoStageDesign]) -> str:
    """A row for each design, and under them the sentences of the first and the last."""
    layout = "{:<12}{:<16}{:<14}{:>13}{:>12}{:>14}{:>8}"
    names = "Stop with", "Reject with", "Expected size", "Early stop", "Type I error", "Power"
    lines = [layout.format("Design", *names)]
    for one in designs:
        rule = f"<= {one.r1} of {one.n1}", f"> {one.r} of {one.n}"
        rates = _rounded_up(one.type_1_error), format_rounded(one.power, 4, up=False)
        stopping = f"{one.expected_size:.2f}", f"{one.early_stop:.4f}"
        lines.append(layout.format(one.design, *rule, *stopping, *rates))
    return "\n\n".join(["\n".join(lines), designs[0].sentence, designs[-1].sentence])


@views.as_sentence.register
def _two_stage_sentence(one: TwoStageDesign) -> str:
    null, name = number(one.null), f"Simon's {one.design}"
    if one.design == "admissible":
        name = "An admissible"
    return (
        f"{name} two-stage design tests p <= {null} against p > {null}, one-sided at alpha "
        f"{number(one.alpha)}. The trial stops for futility if at most {one.r1} of the first "
        f"{one.n1} subjects have a success. Otherwise it goes on to {one.n} in all, and rejects "
        f"the null if at least {one.r + 1} have one. Its type I error is at most "
        f"{_rounded_up(one.type_1_error)}, and its power at p = {number(one.p1)} is "
        f"{format_rounded(one.power, 4, up=False)}. At p = {null} it stops early with probability "
        f"{one.early_stop:.4f}, and takes {one.expected_size:.2f} subjects on average."
    )


def _rejected(plan: Power) -> str:
    """The outcomes at which the test of a design rejects."""
    ends = {"lower": plan.rejects_up_to, "higher": plan.rejects_from}
    parts = [f"at {end[0]} of {end[1]} or {side}" for side, end in ends.items() if end]
    if not parts:
        return "at no outcome"
    return ", and ".join(parts) + ("" if plan.expected_size is None else ", in the stagewise order")


def _approximation(plan: Power) -> str:
    return f"{'the' if plan.approximation == NORMAL_FORMULA else 'a'} {plan.approximation}"


def size_rows(plan: SampleSize) -> list[tuple[str, str]]:
    """The two sizes, and the figures of the first."""
    if plan.checked_to is None:
        how = f"by {_approximation(plan)}, so approximate"
        if plan.type_1_error is not None:
            how = "by a local search: it has the power, but is not proven first or stable"
        return [("Size", f"{sizes_text(plan, plan.n, plan.m)} ({how})"), *power_rows(plan)]
    checked = f"checked to {'n' if plan.m is None else 'm'} = {plan.checked_to}"
    stable = f"none: the power falls short again at the method's limit ({checked})"
    if plan.stable_n is not None:
        if (design := design_of(plan)) and plan.checked_to == design.largest_size:
            checked += f", the whole {design.name}"
        elif plan.checked_to < (plan.stable_m or plan.stable_n) + FEW_CHECKED:
            checked += " only, the method's limit"
        stable = f"{sizes_text(plan, plan.stable_n, plan.stable_m)} ({checked})"
    return [
        ("First size", sizes_text(plan, plan.n, plan.m)),
        ("Stable from", stable),
        *power_rows(plan),
    ]


@views.as_sentence.register
def _power_sentence(plan: Power) -> str:
    """`_findings`, and how p1 was chosen if it was sought."""
    if plan.target_power is None:
        return _findings(plan)
    text = f"{_findings(plan)} This is the smallest effect with power of at least "
    text += number(plan.target_power)
    if plan.approximation:
        text += " by that formula"
    if plan.other_p1 is not None:
        text += f"; on the other side of the null, it is at {_effect(plan, plan.other_p1)}"
    return f"{text}."


def _findings(plan: Power) -> str:
    """The sizes, the analysis, the assumptions and both error rates."""
    finding = f"has power {_power(plan)} to show"
    if plan.on_null:
        finding = f"has the probability {_power(plan)} of wrongly showing"
    decision = f" It rejects {_rejected(plan)}." if plan.design else ""
    if plan.type_1_error is None:
        error = f"That figure is approximate, from {_approximation(plan)}, and the type I error is "
        error += "not proven."
    else:
        error = f"Its type I error is at most {_error(plan, plan.type_1_error)} wherever "
        error += f"{_null(plan)}."
    return (
        f"With {subjects_text(plan)}, {_analysis(plan)} {finding} that {claim(plan)}, assuming "
        f"{assumptions_text(plan)}.{decision} {error}"
    )


@views.as_sentence.register
def _size_sentence(plan: SampleSize) -> str:
    """`_findings`, and how the size was chosen."""
    goal = f"power of at least {number(plan.target_power)}{allocation_text(plan)}"
    if plan.type_1_error is None:
        return f"{_findings(plan)} This is the size at which that approximation gives {goal}."
    if plan.approximation:
        return (
            f"{_findings(plan)} This size has {goal}. It comes from a local search, so a smaller "
            "size may have that power too, and a larger one may not."
        )
    text = f"{_findings(plan)} This is the smallest size with {goal}"
    if plan.stable_n is None:
        return f"{text}; some larger sizes have less."
    stable = plan.stable_m or plan.stable_n
    if stable == plan.checked_to == (plan.m or plan.n):
        return f"{text}; no larger size was checked."
    return f"{text}; every size from {stable} to {plan.checked_to} {unit(plan)} has that power."


def claim(plan: Power) -> str:
    """What a rejection shows."""
    label = QUANTITIES[plan.measure].label
    if isinstance(plan.null, tuple):
        return f"{number(plan.null[0])} < {label} < {number(plan.null[1])}"
    return f"{label} {RELATIONS[plan.alternative]} {number(plan.null)}"


def sides(plan: Power) -> str:
    """The sides and the level."""
    alpha = number(plan.alpha)
    if plan.alternative == "equivalence":
        return f"two one-sided tests at alpha {alpha} each"
    if plan.central:
        return f"two-sided at alpha {alpha}, with {number(plan.alpha / 2)} in each tail"
    return f"{'two' if plan.alternative == 'two-sided' else 'one'}-sided at alpha {alpha}"


def _analysis(plan: Power) -> str:
    if plan.method in OPTIMISED:
        how = sides(plan)
        if plan.alternative == "equivalence":
            how = f"central at alpha {number(2 * plan.alpha)}, "
            how += f"so {number(plan.alpha)} at each margin"
        return f"optci's {plan.method} exact confidence interval ({how})"
    gamma = "" if plan.gamma is None else f", gamma {number(plan.gamma)}"
    return f"{TESTS.get(plan.method, f'the {plan.method} test')} ({sides(plan)}{gamma})"


def _null(plan: Power) -> str:
    label = QUANTITIES[plan.measure].label
    if isinstance(plan.null, tuple):
        return f"{label} <= {number(plan.null[0])} or >= {number(plan.null[1])}"
    relation = {"two-sided": "=", "greater": "<=", "less": ">="}[plan.alternative]
    return f"{label} {relation} {number(plan.null)}"


def _power(plan: Power) -> str:
    if plan.power > 0.9999 + 1e-8:  # A sum that rounds to 1 need not be 1.
        target = plan.target_power or 0
        return f"at least {number(target)}" if target > 0.9999 else "above 0.9999"
    if plan.power < 1e-8:
        return "below 1e-08"
    decimals = min(max(4, 1 - math.floor(math.log10(plan.power))), 8)
    return format_rounded(plan.power, decimals, up=plan.on_null)


def _error(plan: Power, rate: float) -> str:
    shown = _rounded_up(rate)
    if plan.exact and float(shown) > plan.alpha >= rate / (1 + 1e-6):
        return f"{shown} (alpha itself, but for rounding)"
    return shown


def _rounded_up(rate: float) -> str:
    return f"{float(Context(4, ROUND_CEILING).plus(Decimal(repr(rate)))):.4g}"
