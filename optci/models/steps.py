"""Problem 2 of Peer & Azriel in step variables, with no big-M.

Each unknown is a lower limit that takes one of a few levels. The binary z[v, k] is 1 when limit v
is at or below its k-th level, so z[v, k] <= z[v, k + 1], and a coverage row is a knapsack in z.
"""

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from optci.models.lock import exclusive
from optci.models.region import ROW_SCALE
from optci.models.rows import Shortfall, coverage_rows, monotone_pairs
from optci.models.step_table import Levels, MeanRow, StepTable


@exclusive
def step_model(
    table: StepTable,
    levels: Levels,
    needs: list[Shortfall],
    *,
    monotone: bool,
    mean: MeanRow | None = None,
) -> pyo.ConcreteModel:
    """Minimise the weighted length in steps, with the variables set to `table` as the start.

    The variables that are not in `levels` stay fixed. With `monotone`, the levels must already
    respect the fixed neighbours.
    """
    now = dict(zip(table.variable.ravel().tolist(), table.steps.ravel().tolist(), strict=True))
    weight = {v: float(table.weights[table.variable == v].sum()) for v in levels}
    binaries = [(v, k) for v, values in levels.items() for k in range(len(values) - 1)]
    shortest = -table.with_values({v: int(values[-1]) for v, values in levels.items()}).total

    model = pyo.ConcreteModel(name="total_length_in_steps")
    model.z = z = pyo.Var(
        binaries, domain=pyo.Binary, initialize=lambda _, v, k: int(now[v] <= levels[v][k])
    )
    model.total_length = pyo.Objective(
        expr=pyo.quicksum(
            weight[v] * int(levels[v][k + 1] - levels[v][k]) * z[v, k] for v, k in binaries
        )
        + shortest
    )
    model.staircase = pyo.ConstraintList(rule=(z[v, k - 1] <= z[v, k] for v, k in binaries if k))
    if monotone:
        model.monotone = pyo.ConstraintList()
        for low, high in monotone_pairs(table, levels):
            if now[low] <= now[high]:  # A reference that is not monotone can forbid it.
                _add_order_rows(model, levels, low, high)
    model.coverage = pyo.ConstraintList(
        rule=(
            LinearExpression([MonomialTermExpression((ROW_SCALE * row[b], z[b])) for b in row])
            >= ROW_SCALE
            for row in coverage_rows(needs)
        )
    )
    model.region_cut = pyo.ConstraintList(
        rule=(
            pyo.quicksum(size * z[b] for size, b in zip(need.outcomes, need.binaries, strict=True))
            >= need.lacking
            for need in needs
            if need.lacking > 0
        )
    )
    if mean is not None:
        _add_mean_row(model, mean)
    return model


def solved_table(model: pyo.ConcreteModel, table: StepTable, levels: Levels) -> StepTable:
    """The table that the model's variables hold."""
    solved = {}
    for v, values in levels.items():
        levels_below = sum(model.z[v, k].value < 0.5 for k in range(len(values) - 1))
        solved[v] = values[levels_below]
    return table.with_values(solved)


def _add_mean_row(model: pyo.ConcreteModel, mean: MeanRow) -> None:
    """The binaries must save what the highest levels would miss too much."""
    excess = sum(float(misses[-1]) for misses in mean.misses.values()) - mean.room
    scale = ROW_SCALE / mean.room
    saved = pyo.quicksum(
        scale * saving * model.z[v, k]
        for v, misses in mean.misses.items()
        for k, saving in enumerate(np.diff(misses).tolist())
    )
    model.mean_coverage = pyo.Constraint(expr=saved >= scale * excess)


def _add_order_rows(model: pyo.ConcreteModel, levels: Levels, low: int, high: int) -> None:
    """If `high` is at or below one of its levels, so is `low`."""
    for k, level in enumerate(levels[high]):
        j = int(np.searchsorted(levels[low], level, side="right")) - 1
        if j < len(levels[low]) - 1:
            left = model.z[high, k] if k < len(levels[high]) - 1 else 1
            model.monotone.add(left <= (model.z[low, j] if j >= 0 else 0))
