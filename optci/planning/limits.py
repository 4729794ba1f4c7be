"""The largest sizes that have a power, and what to say of larger ones."""

import logging

from optci.core.checks import InputError, either
from optci.planning.regions.routes import route_for
from optci.planning.sizes import NOTED_SECONDS
from optci.planning.study import PlannedStudy

LARGEST_WITH_MARGIN = 200_000
"""Of a score test. Its type I error takes many times as long to prove as with no effect."""
LARGEST_IF_LOPSIDED, LOPSIDED = 100_000, 50
"""The same holds if one group is more than so many times the other."""
PROOF_SECONDS, MARGIN_PROOF_SECONDS = 1.5e-5, 1.2e-4
"""To prove a type I error, for each subject of the larger group: at no effect, and at a margin."""


def takes(study: PlannedStudy, method: str, sizes: tuple[int, ...]) -> bool:
    """Whether the method's power can be had at these sizes."""
    if study.table:
        return bool(study.table.has_table(*sizes))
    if max(sizes) > max(LARGEST_IF_LOPSIDED, LOPSIDED * min(sizes)):
        return False
    return max(sizes) <= largest_group(study, method)


def largest_group(study: PlannedStudy, method: str) -> int:
    """For which a test's power is summed."""
    route = route_for(study.hypothesis.rules, method)
    return LARGEST_WITH_MARGIN if route.is_normal and study.has_margin else route.largest


def is_score_test(study: PlannedStudy, method: str) -> bool:
    """Whether it is an approximate test that the normal formula describes, at any size."""
    return not study.table and route_for(study.hypothesis.rules, method).is_normal


def check_sizes(study: PlannedStudy, method: str, sizes: tuple[int, ...]) -> None:
    """Refuse sizes past the method's limit."""
    if takes(study, method, sizes) or is_score_test(study, method):
        return
    if table := study.table:
        limit = f"groups up to {min(table.largest_table, table.largest)}"
        if table.design and table.design.why_no_table:
            raise InputError(f"{method} {table.design.why_no_table}{advice(study, max(sizes))}")
        if study.quantity.has_m:
            limit += f" and (n + 1)(m + 1) up to {table.most_outcomes:,}"
    else:
        limit = f"groups up to {largest_group(study, method):,}"
    given = " and ".join(f"{size:,}" for size in sizes)
    raise InputError(f"the power of {method} takes {limit}, not {given}{advice(study, max(sizes))}")


def note_approximate_test(study: PlannedStudy, method: str) -> None:
    """Say why the default has taken this test."""
    first, rule = next(iter(study.hypothesis.rules.items()))
    note = f"Using {method} (approximate), as {first} takes groups up to {rule.largest:,}."
    logging.getLogger("optci").warning(note)


def proof_seconds(study: PlannedStudy, sizes: tuple[int, ...]) -> float:
    """About how long the type I error takes."""
    each = MARGIN_PROOF_SECONDS * len(study.nulls) if study.has_margin else PROOF_SECONDS
    return each * max(sizes) if study.point[1:] else 0.0


def note_long_proof(study: PlannedStudy, method: str, sizes: tuple[int, ...]) -> None:
    """Say so if the type I error will take long."""
    if takes(study, method, sizes) and (seconds := proof_seconds(study, sizes)) > NOTED_SECONDS:
        note = f"Proving the type I error should take about {seconds:.0f} seconds."
        logging.getLogger("optci").warning(note)


def advice(study: PlannedStudy, size: int) -> str:
    """The end of a message: the first exact test and the last approximate one for this size."""
    rules, no_effect = study.hypothesis.rules, not study.has_margin
    fit = {
        method: rule.exact
        for method, rule in rules.items()
        if (size <= (route := route_for(rules, method)).largest or route.is_normal)
        and (rule.any_null or no_effect)
    }
    exact = [f"{method} (exact)" for method in fit if fit[method]]
    approximate = [f"{method} (approximate)" for method in fit if not fit[method]]
    return f"; use method {either(exact[:1] + approximate[-1:])}" if fit else ""
