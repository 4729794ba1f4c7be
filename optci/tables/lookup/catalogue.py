"""What a set of tables offers, in the words of the workbook and the page."""

from collections.abc import Sequence

from optci.core.parts.lookup import Lookup
from optci.core.parts.measure import QUANTITIES
from optci.core.results.interval import level_text, mean_and_floor
from optci.core.results.table import IntervalTable, measure_of, swapped

GUARANTEES = {
    "two-sided": "The interval contains the true value with at least the stated probability",
    "central": "Each limit misses the true value with at most half the stated error rate",
    "greater": "The true value is at or above the lower limit with at least the stated probability",
    "less": "The true value is at or below the upper limit with at least the stated probability",
}
SIDES = {
    "two-sided": "two-sided",
    "central": "two-sided with equal tails",
    "greater": "one-sided, lower limit only",
    "less": "one-sided, upper limit only",
}


def lookup_of(measure: str) -> Lookup:
    """The words and formulas of a measure that has tables."""
    lookup = QUANTITIES[measure].lookup
    assert lookup is not None
    return lookup


def choice_of(table: IntervalTable) -> str:
    """What people pick: "shortest", "refined", "central", "lower limit" and so on."""
    sides = {"two-sided": "", "greater": "lower limit", "less": "upper limit"}.get(
        table.kind, table.kind
    )
    if table.floor is not None:
        return "average"
    if table.method == "refined":
        return f"refined {sides}".strip()
    return sides or "shortest"


def choice_in_words(table: IntervalTable) -> str:
    """The same choice as a clinician would put it, for the menu."""
    if table.floor is not None:
        return "two-sided, not exact"
    if table.method == "refined":
        return f"{SIDES[table.kind]}, inside the usual exact interval"
    if table.kind == "two-sided":
        return "two-sided, shortest on average"
    return SIDES[table.kind]


def claim_in_words(table: IntervalTable) -> str:
    """The choice for a paper, with both guarantees if there is a floor."""
    if table.floor is None:
        return choice_in_words(table)
    return f"{choice_in_words(table)}: {mean_and_floor(table.alpha, table.floor)}"


def exactness_of(table: IntervalTable) -> str:
    """The word that goes before "interval"."""
    return "exact" if table.floor is None else "average-coverage"


def guarantee_of(table: IntervalTable) -> str:
    """What holds whatever the true proportions are, as a sentence without its stop."""
    if table.floor is None:
        return GUARANTEES[table.kind]
    return (
        f"Coverage is at least {level_text(table.alpha)} on average over uniformly distributed "
        f"proportions, and at least {level_text(1 - table.floor)} at its lowest"
    )


def in_both_orders(tables: Sequence[IntervalTable]) -> list[IntervalTable]:
    """The tables, with a ratio's also for the groups in the other order, as `optci ci` has it.

    Turning a one-sided table round would give the other side, so those stay as they are.
    """
    present = {(table.measure, choice_of(table), table.n, table.m) for table in tables}
    return list(tables) + [
        swapped(table)
        for table in tables
        if measure_of(table).scale.is_ratio
        and table.kind in ("two-sided", "central")
        and (table.measure, choice_of(table), table.m, table.n) not in present
    ]
