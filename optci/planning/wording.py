"""A plan in words. A power is rounded down and an error rate up, so both stay true."""

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, Context, Decimal

from optci.core.grids import format_rounded
from optci.core.parts.design import Design
from optci.core.parts.measure import QUANTITIES, design_from
from optci.core.results import views
from optci.core.results.p_value import RELATIONS
from optci.methods.catalogue.registry import OPTIMISED
from optci.planning.results import Power, SampleSize, TwoStageDesign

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
    return report(power_rows(plan), plan.sentence)


@views.as_text.register
def _size_text(plan: SampleSize) -> str:
    return report(size_rows(plan), plan.sentence)


def report(rows: list[tuple[str, str]], sentence: str) -> str:
    """The figures, and under them the sentence, on one line so that it can be pasted."""
    lines = [f"{name:<14}{text}" for name, text in rows]
    return "\n".join([*lines, "", sentence])


def power_rows(plan: Power) -> list[tuple[str, str]]:
    """The power and the type I error."""
    verdict = "exact" if plan.exact else "not exact"
    error = f"at most {_error(plan)}, proven wherever {_null(plan)}"
    if _above_alpha(plan):
        error += f"; above alpha {_number(plan.alpha)}"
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
    null, name = _number(one.null), f"Simon's {one.design}"
    if one.design == "admissible":
        name = "An admissible"
    return (
        f"{name} two-stage design tests p <= {null} against p > {null}, one-sided at alpha "
        f"{_number(one.alpha)}. The trial stops for futility if at most {one.r1} of the first "
        f"{one.n1} subjects have a success. Otherwise it goes on to {one.n} in all, and rejects "
        f"the null if at least {one.r + 1} have one. Its type I error is at most "
        f"{_rounded_up(one.type_1_error)}, and its power at p = {_number(one.p1)} is "
        f"{format_rounded(one.power, 4, up=False)}. At p = {null} it stops early with probability "
        f"{one.early_stop:.4f}, and takes {one.expected_size:.2f} subjects on average."
    )


def _design(plan: Power) -> Design | None:
    return design_from(plan.design or {}, plan.measure)


def _rejected(plan: Power) -> str:
    """The outcomes at which the test of a design rejects."""
    ends = {"lower": plan.rejects_up_to, "higher": plan.rejects_from}
    parts = [f"at {end[0]} of {end[1]} or {side}" for side, end in ends.items() if end]
    if not parts:
        return "at no outcome"
    return ", and ".join(parts) + ("" if plan.expected_size is None else ", in the stagewise order")


def size_rows(plan: SampleSize) -> list[tuple[str, str]]:
    """The two sizes, and the figures of the first."""
    checked = f"checked to {'n' if plan.m is None else 'm'} = {plan.checked_to}"
    stable = f"none: the power falls short again at the method's limit ({checked})"
    if plan.stable_n is not None:
        if (design := _design(plan)) and plan.checked_to == design.largest_size:
            checked += f", the whole {design.name}"
        elif plan.checked_to < (plan.stable_m or plan.stable_n) + FEW_CHECKED:
            checked += " only, the method's limit"
        stable = f"{sizes_text(plan, plan.stable_n, plan.stable_m)} ({checked})"
    return [
        ("First size", sizes_text(plan, plan.n, plan.m)),
        ("Stable from", stable),
        *power_rows(plan),
    ]


def sizes_text(plan: Power, n: int, m: int | None) -> str:
    """Such as "n = 9, m = 6"."""
    if design := _design(plan):
        return design.sizes_text(n)
    return QUANTITIES[plan.measure].sizes_template.format(n=n, m=m)


@views.as_sentence.register
def power_sentence(plan: Power) -> str:
    """The sizes, the analysis, the assumptions and both error rates."""
    finding = f"has power {_power(plan)} to show"
    if plan.on_null:
        finding = f"has the probability {_power(plan)} of wrongly showing"
    subjects, units = _subjects(plan, plan.n, plan.m), "pairs" if _is_paired(plan) else "subjects"
    assumed, decision = f"independent {units}, no missing outcomes and a single analysis", ""
    if design := _design(plan):
        subjects, assumed = design.subjects_text(plan.n), design.assumptions_text
        decision = f" It rejects {_rejected(plan)}."
    return (
        f"With {subjects}, {_analysis(plan)} {finding} that {claim(plan)}, assuming "
        f"{_truth(plan)}, {assumed}.{decision} Its type I error is at most {_error(plan)} wherever "
        f"{_null(plan)}."
    )


@views.as_sentence.register
def _size_sentence(plan: SampleSize) -> str:
    """`power_sentence`, and how the size was chosen."""
    text = f"{power_sentence(plan)} This is the smallest size with power of at least "
    text += _number(plan.target_power)
    if plan.allocation is not None:
        text += f" at an allocation of {_number(plan.allocation)}:1"
    if plan.stable_n is None:
        return f"{text}; some larger sizes have less."
    stable = plan.stable_m or plan.stable_n
    if stable == plan.checked_to == (plan.m or plan.n):
        return f"{text}; no larger size was checked."
    unit = "pairs" if _is_paired(plan) else "subjects" if plan.m is None else "in group 2"
    return f"{text}; every size from {stable} to {plan.checked_to} {unit} has that power."


def claim(plan: Power) -> str:
    """What a rejection shows."""
    label = QUANTITIES[plan.measure].label
    if isinstance(plan.null, tuple):
        return f"{_number(plan.null[0])} < {label} < {_number(plan.null[1])}"
    return f"{label} {RELATIONS[plan.alternative]} {_number(plan.null)}"


def sides(plan: Power) -> str:
    """The sides and the level."""
    alpha = _number(plan.alpha)
    if plan.alternative == "equivalence":
        return f"two one-sided tests at alpha {alpha} each"
    if plan.central:
        return f"two-sided at alpha {alpha}, with {_number(plan.alpha / 2)} in each tail"
    return f"{'two' if plan.alternative == 'two-sided' else 'one'}-sided at alpha {alpha}"


def _analysis(plan: Power) -> str:
    if plan.method in OPTIMISED:
        how = sides(plan)
        if plan.alternative == "equivalence":
            how = f"central at alpha {_number(2 * plan.alpha)}, "
            how += f"so {_number(plan.alpha)} at each margin"
        return f"optci's {plan.method} exact confidence interval ({how})"
    gamma = "" if plan.gamma is None else f", gamma {_number(plan.gamma)}"
    return f"{TESTS.get(plan.method, f'the {plan.method} test')} ({sides(plan)}{gamma})"


def _is_paired(plan: Power) -> bool:
    return plan.m is None and plan.p2 is not None


def _subjects(plan: Power, n: int, m: int | None) -> str:
    counted = f"{n} {'pair' if _is_paired(plan) else 'subject'}{'' if n == 1 else 's'}"
    return counted if m is None else f"{counted} in group 1 and {m} in group 2"


def _truth(plan: Power) -> str:
    if plan.design and plan.expected_size is None:
        return f"a proportion of p = {_number(plan.p1)}"
    if plan.p2 is None:
        return f"a success probability of p = {_number(plan.p1)}"
    p1, p2 = _number(plan.p1), _number(plan.p2)
    if _is_paired(plan):
        return (
            f"probabilities of {p1} for a success in the first alone and {p2} in the second alone"
        )
    return f"success probabilities of p1 = {p1} and p2 = {p2}"


def _null(plan: Power) -> str:
    label = QUANTITIES[plan.measure].label
    if isinstance(plan.null, tuple):
        return f"{label} <= {_number(plan.null[0])} or >= {_number(plan.null[1])}"
    relation = {"two-sided": "=", "greater": "<=", "less": ">="}[plan.alternative]
    return f"{label} {relation} {_number(plan.null)}"


def _power(plan: Power) -> str:
    if plan.power > 0.9999 + 1e-8:  # A sum that rounds to 1 need not be 1.
        target = getattr(plan, "target_power", 0)
        return f"at least {_number(target)}" if target > 0.9999 else "above 0.9999"
    if plan.power < 1e-8:
        return "below 1e-08"
    decimals = min(max(4, 1 - math.floor(math.log10(plan.power))), 8)
    return format_rounded(plan.power, decimals, up=plan.on_null)


def _above_alpha(plan: Power) -> bool:
    """By more than the bound's own slack."""
    return plan.type_1_error > plan.alpha * (1 + 1e-6) + 1e-8


def _error(plan: Power) -> str:
    shown = _rounded_up(plan.type_1_error)
    if plan.exact and float(shown) > plan.alpha >= plan.type_1_error / (1 + 1e-6):
        return f"{shown} (alpha itself, but for rounding)"
    return shown


def _rounded_up(rate: float) -> str:
    return f"{float(Context(4, ROUND_CEILING).plus(Decimal(repr(rate)))):.4g}"


def _number(value: float) -> str:
    return f"{value:.10g}"
