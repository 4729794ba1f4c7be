"""The words that plans by power and plans by width share."""

from typing import TypeAlias

from optci.core.parts.design import Design
from optci.core.parts.measure import QUANTITIES, design_from
from optci.planning.results import Power, SampleSize, SizeForWidth

Plan: TypeAlias = Power | SizeForWidth


def report(rows: list[tuple[str, str]], sentence: str) -> str:
    """The figures, and under them the sentence, on one line so that it can be pasted."""
    lines = [f"{name:<14}{text}" for name, text in rows]
    return "\n".join([*lines, "", sentence])


def number(value: float) -> str:
    """As it was given."""
    return f"{value:.10g}"


def design_of(plan: Plan) -> Design | None:
    """How one proportion is sampled, if it is not binomial."""
    return design_from(plan.design or {}, plan.measure)


def sizes_text(plan: Plan, n: int, m: int | None) -> str:
    """Such as "n = 9, m = 6"."""
    if design := design_of(plan):
        return design.sizes_text(n)
    return QUANTITIES[plan.measure].sizes_template.format(n=n, m=m)


def subjects_text(plan: Plan) -> str:
    """The sizes, to follow "With"."""
    if design := design_of(plan):
        return design.subjects_text(plan.n)
    counted = f"{plan.n} {'pair' if _is_paired(plan) else 'subject'}{'' if plan.n == 1 else 's'}"
    return counted if plan.m is None else f"{counted} in group 1 and {plan.m} in group 2"


def assumptions_text(plan: Plan) -> str:
    """To follow "assuming"."""
    if design := design_of(plan):
        return f"{_truth(plan)}, {design.assumptions_text}"
    units = "pairs" if _is_paired(plan) else "subjects"
    return f"{_truth(plan)}, independent {units}, no missing outcomes and a single analysis"


def allocation_text(plan: SampleSize | SizeForWidth) -> str:
    """With a space before it; nothing if there is one size."""
    return "" if plan.allocation is None else f" at an allocation of {number(plan.allocation)}:1"


def unit(plan: Plan) -> str:
    """What the size of a search counts."""
    return "pairs" if _is_paired(plan) else "subjects" if plan.m is None else "in group 2"


def _is_paired(plan: Plan) -> bool:
    return plan.m is None and plan.p2 is not None


def _truth(plan: Plan) -> str:
    if plan.design and "population" in plan.design:
        return f"a proportion of p = {number(plan.p1)}"
    if plan.p2 is None:
        return f"a success probability of p = {number(plan.p1)}"
    p1, p2 = number(plan.p1), number(plan.p2)
    if _is_paired(plan):
        return (
            f"probabilities of {p1} for a success in the first alone and {p2} in the second alone"
        )
    return f"success probabilities of p1 = {p1} and p2 = {p2}"
