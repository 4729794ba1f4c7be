"""A plan by width in words. A width is rounded up and a chance down, so both stay true."""

from decimal import ROUND_CEILING, Context, Decimal

from optci.core.grids import format_rounded
from optci.core.parts.measure import QUANTITIES
from optci.core.results import views
from optci.planning.phrases import (
    allocation_text,
    assumptions_text,
    number,
    report,
    sizes_text,
    subjects_text,
    unit,
)
from optci.planning.results import SizeForWidth

FEW_SIZES = "few sizes were checked, and the width need not fall steadily beyond them"


@views.as_text.register
def _text(plan: SizeForWidth) -> str:
    sizes, width = sizes_text(plan, plan.n, plan.m), _width(plan.expected_half_width)
    interval = f"{plan.method}, {'exact' if plan.exact else 'not exact'}{_guarantees(plan)}"
    if plan.probability is None:
        rows = [
            ("Size", f"{sizes} (by the {plan.approximation}, so approximate)"),
            ("Half-width", f"about {width} ({interval}; by that formula, not summed)"),
        ]
    else:
        name, stable = "n" if plan.m is None else "m", "none, up to the method's limit"
        if plan.stable_n is not None:
            stable = sizes_text(plan, plan.stable_n, plan.stable_m)
        chance = f"{_chance(plan.probability)} of a half-width of at most {number(plan.half_width)}"
        rows = [
            ("First size", f"{sizes} (checked from {name} = {plan.checked_from})"),
            ("Stable from", f"{stable} (checked to {name} = {plan.checked_to})"),
            ("Half-width", f"{width} expected ({interval})"),
            ("Chance", chance),
        ]
        if plan.approximation:
            rows.insert(2, ("Search", f"local: {FEW_SIZES}"))
    if plan.berger_boos_half_width is not None:
        beside = f"{_width(plan.berger_boos_half_width)} at the likeliest outcome"
        rows.append(("If exact", f"{beside} (berger-boos)"))
    return report(rows, plan.sentence)


@views.as_sentence.register
def _sentence(plan: SizeForWidth) -> str:
    target, width = number(plan.half_width), _width(plan.expected_half_width)
    level = f"{'central ' * plan.central}{number(100 * (1 - plan.alpha))}%"
    about = "about " if plan.probability is None else ""
    gamma = "" if plan.gamma is None else f", gamma {number(plan.gamma)}"
    text = (
        f"With {subjects_text(plan)}, the {level} confidence interval for "
        f"{QUANTITIES[plan.measure].label} ({plan.method}, "
        f"{'exact' if plan.exact else 'approximate'}{gamma}{_guarantees(plan)}) has an expected "
        f"half-width of {about}{width}, assuming {assumptions_text(plan)}."
    )
    if plan.probability is None:
        return (
            f"{text} This size for a half-width of {target}{allocation_text(plan)} is approximate: "
            f"it comes from the {plan.approximation}."
        )
    text += (
        f" The half-width is at most {target} with probability {_chance(plan.probability)}. Of the "
        f"sizes from {plan.checked_from} to {plan.checked_to} {unit(plan)}{allocation_text(plan)}, "
        f"this is the smallest with an expected half-width of at most {target}"
    )
    if (stable := plan.stable_m or plan.stable_n) is None:
        text += "; some larger ones have more."
    else:
        text += f", and all from {stable} have that."
    return f"{text} The search was local: {FEW_SIZES}." if plan.approximation else text


def _guarantees(plan: SizeForWidth) -> str:
    if plan.floor is None:
        return ""
    return f"; mean coverage at least {number(1 - plan.alpha)}, never below {number(plan.floor)}"


def _width(width: float) -> str:
    """To five digits."""
    return f"{float(Context(5, ROUND_CEILING).plus(Decimal(f'{width:.11g}'))):.5g}"


def _chance(probability: float) -> str:
    """A sum that rounds to 0 or 1 need not be that."""
    if probability < 1e-4:
        return "below 0.0001"
    return "above 0.9999" if probability > 0.9999 else format_rounded(probability, 4, up=False)
