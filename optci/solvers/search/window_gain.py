"""Prove that a window cannot gain, which is far cheaper than building its MILP.

Going up through the cells, each free limit switches once: a lower limit starts to cover, and an
upper limit stops. So the best table is a shortest path through the sets of limits that have
switched, where a cell allows the sets that meet its rows. A set is a whole number, with one bit for
each free variable.
"""

import numpy as np

from optci.core.arrays import Bools, Floats
from optci.core.running.compiled import compiled, inlined
from optci.models.rows import monotone_pairs
from optci.models.step_table import CoverageCheck, Levels, StepTable
from optci.solvers.search.window_rows import WindowRows

MOST_VARIABLES = 18
"""Each one more doubles the work, which beyond this is more than that of the MILP."""
LOOSE = 1e-6
"""Rows are looser here than HiGHS's tolerance, so nothing that it could find is ruled out."""
LEAST_GAIN = 1e-7
"""Less than any gain that counts, and more than the rounding error of a path's length."""


def cannot_gain(
    table: StepTable, levels: Levels, checks: list[CoverageCheck], budget: float
) -> bool:
    """Whether no choice of levels that meets the checks gives a shorter monotone table."""
    cells = sorted({check.threshold for check in checks})
    start, stop = cells[0][0], -cells[-1][1]
    layers = {v: _layer(table, v, levels, start, stop) for v in levels}
    if len(levels) > MOST_VARIABLES or None in layers.values():
        return False
    place = {v: at for at, v in enumerate(levels)}
    layer, bits = np.array(list(layers.values())), 1 << np.arange(len(levels))
    weight = np.array([table.weights[table.variable == v].sum() for v in levels])
    now = np.array([table.steps[table.variable == v][0] for v in levels])
    least, most = np.array([(values[0], values[-1]) for values in levels.values()]).T

    # For each set that has switched, the set that covers, and the weight of that.
    covers = np.arange(2 ** len(levels)) ^ (bits @ layer)
    covered_weight = _sums_of_subsets(weight)[covers]
    in_order = np.ones(len(covers), dtype=bool)
    for low, high in monotone_pairs(table, levels):
        if layers[low] == layers[high] and now[place[low]] <= now[place[high]]:
            in_order &= (covers & bits[place[low]] > 0) | (covers & bits[place[high]] == 0)
    allowed = {cell: in_order.copy() for cell in cells}
    rows = WindowRows(table, levels, budget)
    for check in checks:
        allowed[check.threshold] &= _sets_that_meet(rows.shares(check))[covers]

    shortest, current = np.zeros(len(covers)), 0.0
    for cell in cells:
        threshold, width = np.array(cell)[layer], -sum(cell)
        can, must = bits @ (least <= threshold), bits @ (most <= threshold)
        possible = allowed[cell] & (covers & must == must) & (covers & can == covers)
        _take_least_of_subsets(shortest)
        shortest = np.where(possible, shortest + width * covered_weight, np.inf)
        current += width * float(weight @ (now <= threshold))
    return bool(shortest.min() >= current - LEAST_GAIN)


def _layer(table: StepTable, v: int, levels: Levels, start: int, stop: int) -> int | None:
    """0 if the variable is a lower limit in this window, 1 if an upper, and None if it is both."""
    low, high = levels[v][0], levels[v][-1]
    acts = [
        layer
        for layer, (first, last) in enumerate([(start, stop), (-stop, -start)])
        if low < last and first < high and (table.variable[layer] == v).any()
    ]
    return acts[0] if len(acts) == 1 else None


def _sums_of_subsets(values: Floats) -> Floats:
    sums = np.zeros(1)
    for value in values:
        sums = np.concatenate([sums, sums + value])
    return sums


def _sets_that_meet(shares: Floats) -> Bools:
    """For each set of variables, whether every row of a check holds when those cover."""
    meets = np.ones(2 ** shares.shape[1], dtype=bool)
    if len(shares):
        _rule_out(shares, meets)
    return meets


@compiled
def _rule_out(shares: Floats, meets: Bools) -> None:
    """Few sets need every row: most hold a smaller set that meets them, or fail as the last did."""
    failed = 0
    for members in range(meets.size):
        if _holds_one_that_meets(meets, members):
            continue
        if _falls_short(shares, failed, members):
            meets[members] = False
            continue
        for row in range(len(shares)):
            if _falls_short(shares, row, members):
                meets[members], failed = False, row
                break


@inlined
def _holds_one_that_meets(meets: Bools, members: int) -> bool:
    bit = 1
    while bit <= members:
        if members & bit and meets[members - bit]:
            return True
        bit *= 2
    return False


@inlined
def _falls_short(shares: Floats, row: int, members: int) -> bool:
    given = 0.0
    for at in range(shares.shape[1]):
        given += shares[row, at] * ((members >> at) & 1)
    return given < 1 - LOOSE


@compiled
def _take_least_of_subsets(values: Floats) -> None:
    """Replace the value of each set by the least among its subsets."""
    bit = 1
    while bit < values.size:
        for members in range(values.size):
            if members & bit:
                values[members] = min(values[members], values[members - bit])
        bit *= 2
