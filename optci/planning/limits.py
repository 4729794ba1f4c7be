"""The largest sizes that have a power, and what to say of larger ones."""

from optci.core.checks import InputError, either
from optci.methods.catalogue.tests import RULES
from optci.planning.design import Design
from optci.planning.regions.routes import route_for


def takes(design: Design, method: str, sizes: tuple[int, ...]) -> bool:
    """Whether the method's power can be had at these sizes."""
    if design.table:
        return bool(design.table.has_table(*sizes))
    return max(sizes) <= route_for(design.quantity.name, method).largest


def check_sizes(design: Design, method: str, sizes: tuple[int, ...]) -> None:
    """Refuse sizes past the method's limit."""
    if takes(design, method, sizes):
        return
    if table := design.table:
        limit = f"groups up to {min(table.largest_table, table.largest)}"
        if design.quantity.has_m:
            limit += f" and (n + 1)(m + 1) up to {table.most_outcomes:,}"
    else:
        limit = f"groups up to {route_for(design.quantity.name, method).largest:,}"
    given = " and ".join(f"{size:,}" for size in sizes)
    raise InputError(
        f"the power of {method} takes {limit}, not {given}{advice(design, max(sizes))}"
    )


def advice(design: Design, size: int) -> str:
    """The end of a message: the first exact test and the last approximate one for this size."""
    name, no_effect = design.quantity.name, design.nulls == [design.quantity.scale.null]
    fit = {
        method: rule.exact
        for method, rule in RULES[name].items()
        if size <= route_for(name, method).largest and (rule.any_null or no_effect)
    }
    exact = [f"{method} (exact)" for method in fit if fit[method]]
    approximate = [f"{method} (approximate)" for method in fit if not fit[method]]
    return f"; use method {either(exact[:1] + approximate[-1:])}" if fit else ""
