"""The largest sizes that have a power, and what to say of larger ones."""

from optci.core.checks import InputError, either
from optci.planning.regions.routes import route_for
from optci.planning.study import PlannedStudy


def takes(study: PlannedStudy, method: str, sizes: tuple[int, ...]) -> bool:
    """Whether the method's power can be had at these sizes."""
    if study.table:
        return bool(study.table.has_table(*sizes))
    return max(sizes) <= route_for(study.hypothesis.rules, method).largest


def check_sizes(study: PlannedStudy, method: str, sizes: tuple[int, ...]) -> None:
    """Refuse sizes past the method's limit."""
    if takes(study, method, sizes):
        return
    if table := study.table:
        limit = f"groups up to {min(table.largest_table, table.largest)}"
        if table.design and table.design.why_no_table:
            raise InputError(f"{method} {table.design.why_no_table}{advice(study, max(sizes))}")
        if study.quantity.has_m:
            limit += f" and (n + 1)(m + 1) up to {table.most_outcomes:,}"
    else:
        limit = f"groups up to {route_for(study.hypothesis.rules, method).largest:,}"
    given = " and ".join(f"{size:,}" for size in sizes)
    raise InputError(f"the power of {method} takes {limit}, not {given}{advice(study, max(sizes))}")


def advice(study: PlannedStudy, size: int) -> str:
    """The end of a message: the first exact test and the last approximate one for this size."""
    rules, no_effect = study.hypothesis.rules, study.nulls == [study.quantity.scale.null]
    fit = {
        method: rule.exact
        for method, rule in rules.items()
        if size <= route_for(rules, method).largest and (rule.any_null or no_effect)
    }
    exact = [f"{method} (exact)" for method in fit if fit[method]]
    approximate = [f"{method} (approximate)" for method in fit if not fit[method]]
    return f"; use method {either(exact[:1] + approximate[-1:])}" if fit else ""
