"""The compiled inner loop of the annealer.

It keeps the unspent miss probability of every cell at every sampled point, and makes only moves
that leave all of them nonnegative. It uses nothing but products, sums and comparisons in a fixed
order, so its path does not depend on the processor's vector width.
"""

from typing import NamedTuple

import numpy as np

from optci.core.running.compiled import compiled, inlined

DRAW_BITS, TRY_BITS = 10, 8
"""One random number serves a visit: these bits pick its draw, and these each partner."""
DRAWS = 2**DRAW_BITS
"""The quantiles of the exponential distribution that a draw is taken from."""
REACH = 8
"""A partner for an exchange is at most this many places away, in the order of the limits."""
EXCHANGE_TRIES = 3
PLACE_SHIFT = DRAW_BITS + TRY_BITS * EXCHANGE_TRIES
"""The bits from here on pick a place, where limits have costs."""


class Variables(NamedTuple):
    """Arrays by variable. The last two variables stand for no neighbour below, and none above.

    Attributes
    ----------
    limit, low, high
        Its value, and the range that it may move in.
    below, above
        Its two neighbours on each side, as [variable, 2].
    pivot
        A cell c below this is checked as cell -c - 1, where the variable is an upper limit.
    rows, columns
        The factors of its outcome and of that outcome's twin, as [variable, below pivot, 2].
    blocker
        The point that last stopped it, which nearly always stops it again.
    """

    limit: np.ndarray
    low: np.ndarray
    high: np.ndarray
    below: np.ndarray
    above: np.ndarray
    weight: np.ndarray
    pivot: np.ndarray
    rows: np.ndarray
    columns: np.ndarray
    blocker: np.ndarray


class Cells(NamedTuple):
    """The cells from `start` on, and whether any variable has two outcomes.

    `slack[cell, point]` is what is unspent. With k = cell * stride + point, an outcome has the
    probability `first[row, k] * second[column, k]`; neighbouring cells share their common edge.
    """

    first: np.ndarray
    second: np.ndarray
    slack: np.ndarray
    start: int
    stride: int
    twinned: bool


class Costs(NamedTuple):
    """A free variable v costs `values[origin[v] + limit]`. Without these, it gains its weight.

    Numba compiles the loop apart for None, and leaves out what that does not use.
    """

    values: np.ndarray
    origin: np.ndarray


class _Address(NamedTuple):
    """Where to find the probability of a variable in one cell."""

    cell: np.uint64
    row: np.uint64
    column: np.uint64
    twin_row: np.uint64
    twin_column: np.uint64


@compiled
def run_sweeps(
    variables: Variables,
    cells: Cells,
    costs: Costs | None,
    free: np.ndarray,
    temperatures: np.ndarray,
    exponentials: np.ndarray,
    state: np.uint64,
) -> None:
    """Visit each free variable once per temperature, changing limits and slack in place.

    A visit redraws the limit, then tries to exchange places with a few variables near it in `free`.
    """
    limit, below, above = variables.limit, variables.below, variables.above
    for temperature in temperatures:
        for index in range(free.size):
            state = _next_random(state)
            bits = np.int64(state >> np.uint64(1))
            draw, v = exponentials[bits & (DRAWS - 1)] * temperature, free[index]
            low = max(variables.low[v], limit[below[v, 0]], limit[below[v, 1]])
            high = min(variables.high[v], limit[above[v, 0]], limit[above[v, 1]])
            if costs is None:
                top = _redraw(variables, cells, v, low, high, draw)
            else:
                top = _redraw_by_cost(variables, cells, costs, v, low, high, draw, bits)
            for attempt in range(EXCHANGE_TRIES):
                choice = bits >> (DRAW_BITS + TRY_BITS * attempt)
                other = index + (choice & (2 * REACH - 1)) - REACH
                if (
                    0 <= other < free.size
                    and _may_exchange(variables, v, free[other], high)
                    and _exchange_cost(variables, costs, v, free[other]) <= draw
                ):
                    _exchange(variables, cells, v, free[other], top)


@inlined
def _next_random(state: np.uint64) -> np.uint64:
    """Marsaglia's xorshift."""
    state ^= state << np.uint64(13)
    state ^= state >> np.uint64(7)
    return state ^ (state << np.uint64(17))


@inlined
def _redraw(variables: Variables, cells: Cells, v: int, low: int, high: int, draw: float) -> int:
    """Move a limit to an exponential distance below the highest place open to it; return that."""
    now = top = variables.limit[v]
    while top < high and _fits(variables, cells, v, -1, top):
        top += 1
    goal = top - int(draw / variables.weight[v])
    if goal >= low:
        _move(variables, cells, v, now, goal)
    return int(top)


@inlined
def _redraw_by_cost(
    variables: Variables,
    cells: Cells,
    costs: Costs,
    v: int,
    low: int,
    high: int,
    draw: float,
    bits: np.int64,
) -> int:
    """Move a limit to any open place near it that costs at most `draw` more; return the highest.

    This is Neal's slice sampling.
    """
    now = bottom = top = variables.limit[v]
    origin = costs.origin[v]
    most = costs.values[origin + now] + draw
    while bottom > low and costs.values[origin + bottom - 1] <= most:
        bottom -= 1
    while (
        top < high
        and costs.values[origin + top + 1] <= most
        and _fits(variables, cells, v, -1, top)
    ):
        top += 1
    _move(variables, cells, v, now, bottom + (bits >> PLACE_SHIFT) % (top - bottom + 1))
    return int(top)


@inlined
def _may_exchange(variables: Variables, v: int, u: int, high: int) -> bool:
    """Whether v may rise to the place of u while u falls to that of v, coverage apart."""
    limit, below = variables.limit, variables.below
    now, goal = limit[v], limit[u]
    if goal <= now:
        return False
    return not (
        (goal > high)
        | (variables.low[u] > now)
        | (limit[below[u, 0]] > now)
        | (limit[below[u, 1]] > now)
        | (below[u, 0] == v)
        | (below[u, 1] == v)
        | (variables.pivot[u] != variables.pivot[v])
    )


@inlined
def _exchange_cost(variables: Variables, costs: Costs | None, v: int, u: int) -> float:
    now, goal = variables.limit[v], variables.limit[u]
    if costs is None:
        return float((variables.weight[u] - variables.weight[v]) * (goal - now))
    values, mine, theirs = costs.values, costs.origin[v], costs.origin[u]
    after = values[mine + goal] + values[theirs + now]
    return float(after - values[mine + now] - values[theirs + goal])


@inlined
def _exchange(variables: Variables, cells: Cells, v: int, u: int, top: int) -> None:
    """Swap two limits if there is room. The cell `top` had none for v alone, so it comes first."""
    now, goal = variables.limit[v], variables.limit[u]
    if now <= top < goal and not _fits(variables, cells, v, u, top):
        return
    for cell in range(goal - 1, now - 1, -1):  # The furthest cell is the likeliest to lack room.
        if cell != top and not _fits(variables, cells, v, u, cell):
            return
    for cell in range(now, goal):
        mine, theirs = _address(variables, cells, v, cell), _address(variables, cells, u, cell)
        for point in range(cells.slack.shape[1]):
            at = np.uint64(point)
            left = cells.slack[mine.cell, at] - _probability(cells, mine, at)
            cells.slack[mine.cell, at] = left + _probability(cells, theirs, at)
    variables.limit[v], variables.limit[u] = goal, now


@inlined
def _fits(variables: Variables, cells: Cells, v: int, u: int, cell: int) -> bool:
    """Whether a cell has room for v to miss it, once u no longer does; -1 is no variable."""
    mine = _address(variables, cells, v, cell)
    theirs = _address(variables, cells, max(u, 0), cell)
    if _is_over(cells, mine, theirs, u >= 0, np.uint64(variables.blocker[v])):
        return False
    blocker = np.int32(-1)
    for point in range(cells.slack.shape[1]):
        over = _is_over(cells, mine, theirs, u >= 0, np.uint64(point))
        blocker = max(blocker, np.int32(point) if over else np.int32(-1))
    if blocker >= 0:
        variables.blocker[v] = blocker
    return bool(blocker < 0)


@inlined
def _is_over(
    cells: Cells, mine: _Address, theirs: _Address, exchanging: bool, point: np.uint64
) -> bool:
    room = cells.slack[mine.cell, point]
    if exchanging:
        room += _probability(cells, theirs, point)
    return room < _probability(cells, mine, point)  # type: ignore[no-any-return]


@inlined
def _move(variables: Variables, cells: Cells, v: int, now: int, goal: int) -> None:
    """Set a limit, and spend or give back its probability in the cells that it crosses."""
    sign = np.float32(1 if goal < now else -1)
    for cell in range(min(now, goal), max(now, goal)):
        address = _address(variables, cells, v, cell)
        for point in range(cells.slack.shape[1]):
            cells.slack[address.cell, point] += sign * _probability(
                cells, address, np.uint64(point)
            )
    variables.limit[v] = goal


@inlined
def _address(variables: Variables, cells: Cells, v: int, cell: int) -> _Address:
    side = np.uint64(cell < variables.pivot[v])
    rows, columns, at = variables.rows, variables.columns, np.uint64(v)
    return _Address(
        np.uint64((-cell - 1 if side else cell) - cells.start),
        rows[at, side, 0],
        columns[at, side, 0],
        rows[at, side, 1],
        columns[at, side, 1],
    )


@inlined
def _probability(cells: Cells, address: _Address, point: np.uint64) -> np.float32:
    first, second, k = cells.first, cells.second, address.cell * np.uint64(cells.stride) + point
    own: np.float32 = first[address.row, k] * second[address.column, k]
    if cells.twinned:
        own += first[address.twin_row, k] * second[address.twin_column, k]
    return own
