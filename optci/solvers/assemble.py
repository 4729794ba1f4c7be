"""From the entries that the search found to a certified table."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from optci.core.checks import SolverError
from optci.core.results.table import IntervalTable, swapped, table_from
from optci.core.running.progress import Progress
from optci.coverage.certify import certified
from optci.solvers.nesting import Solved
from optci.solvers.search.extreme_ratios import natural_lower_limits
from optci.solvers.task import Task


def certified_table(
    task: Task, alpha: float, sides: Sequence[Solved], progress: Progress
) -> IntervalTable:
    """The table of one level, as it was asked for, with the certificate of its very digits."""
    table = _rounded_table(task, alpha, sides)
    if task.swaps_groups:
        table = swapped(table)
    if (inside := task.inside(alpha)) is not None:
        lower, upper = np.maximum(table.lower, inside.lower), np.minimum(table.upper, inside.upper)
        table = replace(table, lower=lower, upper=upper)
    table = certified(table, progress)
    if not table.certified:
        raise SolverError(f"the solved table failed its check: {table.certificate}")
    return table


def _rounded_table(task: Task, alpha: float, sides: Sequence[Solved]) -> IntervalTable:
    """Put the sides together, and round them outward to a table's digits."""
    measure = task.measure.swapped if task.swaps_groups else task.measure
    scale, kind, tail = measure.scale, task.searched_kind, task.tail(alpha)
    lower = np.full(measure.space.size, scale.lowest)
    upper = np.full(measure.space.size, scale.highest)
    if kind != "less":
        problem, entries = sides[0]
        lower = natural_lower_limits(measure, problem.first_layer(entries), tail)
    if kind != "greater":
        problem, entries = sides[-1]
        reflected = natural_lower_limits(measure.reflected, problem.last_layer(entries), tail)
        if scale.is_ratio:
            upper[measure.parameter.opposites] = scale.opposite(reflected)
        else:  # Rounding comes first, or the error of 1 - p could cost a unit.
            upper[measure.parameter.opposites] = scale.round_opposite(
                scale.round_down(reflected), up=True
            )
    return table_from(
        measure,
        scale.round_down(lower),
        scale.round_up(upper),
        alpha=alpha,
        method=task.method,
        kind=kind,
        settings=task.settings,
        floor=None if task.floor is None else float(task.floor_at(alpha)),
    )
