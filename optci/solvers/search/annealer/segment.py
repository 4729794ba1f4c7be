"""Anneal the limits that lie in one range of cells, leaving the others fixed."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.grids import UNITS
from optci.solvers.search.annealer import moves
from optci.solvers.search.annealer.cells import cells_of
from optci.solvers.search.pricing import limit_costs
from optci.solvers.search.problem import Problem

FAR = 10 * UNITS
"""Beyond every limit."""
GOLDEN_RATIO = 0x9E3779B97F4A7C15
"""2^64 over the golden ratio, which spreads a seed over all the bits of the generator."""
PRICED_HEAT = 0.5
"""A price takes back most of what a limit gains by rising, so it needs less heat to move."""
EXPONENTIALS = -np.log((np.arange(moves.DRAWS) + 0.5) / moves.DRAWS)


@dataclass(frozen=True)
class Segment:
    """Cells `start` to `stop`, of width 1/steps, checked at the nuisance `positions`.

    `price` is that of the mean miss.
    """

    steps: int
    start: int
    stop: int
    positions: Floats
    price: float = 0.0


def anneal_segment(
    problem: Problem, lower: Ints, segment: Segment, temperatures: Floats, seed: int
) -> Ints:
    """Repair the segment if it is over budget, then sweep once at each temperature (in cells)."""
    measure, lower = problem.measure, lower.copy()
    edges = np.arange(segment.start, segment.stop + 1)[:, None] / segment.steps
    p1, p2 = measure.parameter.point(edges, segment.positions)
    variables, free, kept = _variables(problem, lower, segment)
    cells = cells_of(problem, lower, segment.start, (p1, p2), kept)
    if len(over := np.flatnonzero(cells.slack.min(axis=1) < 0)):
        lowest = problem.lowest * segment.steps // UNITS
        for at in over.tolist():
            checked = slice(at if problem.two_sided else at + 1, at + 2)
            weights = measure.two_counts.probabilities(p1[checked].ravel(), p2[checked].ravel())
            problem.widen(lower, lowest, segment.start + at, weights)
        variables, free, kept = _variables(problem, lower, segment)
        cells = cells_of(problem, lower, segment.start, (p1, p2), kept)
    state = np.uint64((seed * GOLDEN_RATIO | 1) % 2**64)
    heat = temperatures * (2 if problem.twinned else 1)
    costs = None
    if segment.price:
        costs, heat = _costs(problem, variables, free, segment), heat * PRICED_HEAT
    moves.run_sweeps(variables, cells, costs, free, heat, EXPONENTIALS, state)
    annealed: Ints = variables.limit[problem.variable]
    return annealed


def _variables(
    problem: Problem, lower: Ints, segment: Segment
) -> tuple[moves.Variables, Ints, tuple[Ints, Ints]]:
    """The variables; the free ones, by layer and limit; and the rows and columns that those use."""
    count, start, stop = len(lower), segment.start, segment.stop
    layer = np.arange(len(problem.layers)).repeat(problem.measure.space.size)
    # The first layer holds lower limits and the second upper ones, unless one layer holds both.
    pivot = np.zeros_like(layer) if problem.mirrored else np.where(layer == 0, -FAR, FAR)
    low, high = np.where(lower < pivot, -stop, start), np.where(lower < pivot, -start, stop)
    if problem.mirrored and start == 0:
        low[:], high[:] = -stop, stop
    free = np.flatnonzero((low <= lower) & (lower < high) & (problem.variable == np.arange(count)))
    free = free[np.lexsort((lower[free], layer[free]))]
    outcomes = _outcomes_of(problem, free)
    (kept_rows, rows), (kept_columns, columns) = (
        _factor_places(index[outcomes], outcomes, free, count)
        for index in problem.measure.two_counts.rows_and_columns
    )
    below, above, weight = _constants(problem)
    variables = moves.Variables(
        limit=np.r_[lower, -FAR, FAR],
        low=np.maximum(low, problem.lowest * segment.steps // UNITS),
        high=np.minimum(high, problem.highest * segment.steps // UNITS),
        below=below,
        above=above,
        weight=weight,
        pivot=pivot,
        rows=rows,
        columns=columns,
        blocker=np.zeros(count, dtype=np.uint32),
    )
    return variables, free.astype(np.uint32), (kept_rows, kept_columns)


def _costs(
    problem: Problem, variables: moves.Variables, free: Ints, segment: Segment
) -> moves.Costs:
    """What each free variable costs at each of its places, over all its entries."""
    width = int((variables.high[free] - variables.low[free]).max(initial=0)) + 1
    entries = np.flatnonzero(np.isin(problem.variable, free))
    owners, origin = problem.variable[entries], np.zeros_like(variables.low)
    origin[free] = np.arange(len(free)) * width - variables.low[free]
    limits = variables.low[owners, None] + np.arange(width)
    costs = limit_costs(problem, segment.price, entries, limits, segment.steps)
    places = origin[owners, None] + limits
    return moves.Costs(np.bincount(places.ravel(), costs.ravel()).astype(float), origin)


@lru_cache(maxsize=4)
def _constants(problem: Problem) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each variable's neighbours below and above, and its weight, which every segment shares."""
    count, (below, above) = len(problem.variable), problem.neighbours
    return (
        np.append(problem.variable, count)[below].astype(np.uint32),
        np.append(problem.variable, count + 1)[above].astype(np.uint32),
        np.bincount(problem.variable, problem.weights, count),
    )


def _outcomes_of(problem: Problem, free: Ints) -> Ints:
    """The outcome of each free variable and its twin, as [variable, below pivot, 2]."""
    own, twin = free % problem.measure.space.size, problem.measure.parameter.twin
    other = twin[own] if twin is not None and problem.twinned else own
    pair = np.stack([own, other], axis=1)
    # As an upper limit, a variable speaks for the opposite outcome.
    return np.stack([pair, problem.measure.parameter.opposites[pair]], axis=1)


def _factor_places(used: Ints, outcomes: Ints, free: Ints, count: int) -> tuple[Ints, np.ndarray]:
    """The rows, or the columns, that the free variables use; and each one's place among those."""
    kept = np.flatnonzero(np.bincount(used.ravel()))
    places = np.searchsorted(kept, used)
    # An outcome that is its own twin counts once: its second place is that of the zeros.
    places[outcomes[:, 0, 0] == outcomes[:, 0, 1], :, 1] = len(kept)
    spread = np.zeros((count, 2, 2), dtype=np.uint64)
    spread[free] = places
    return kept, spread
