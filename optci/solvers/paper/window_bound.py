"""A tighter bound for Full1, from windows of neighbouring differences.

Problem 1 treats each difference alone. Within a window, an outcome that is rejected at one step is
also rejected further from its estimate, because its interval has no gap. That holds for the tables
whose intervals contain a step nearest their estimate.
"""

import numpy as np

from optci.core.arrays import Bools, Floats, Ints
from optci.core.grids import Grid
from optci.core.parts.measure import Measure
from optci.solvers.highs.programme import own_threads
from optci.solvers.highs.regions import largest_rejection
from optci.solvers.run import Run

REACHES = (1, 2, 4, 7, 12)
"""How many steps a window reaches to each side, in the order in which they are tried."""
NODES = 500
LEAST_SHARE = 1e-5
"""The share of alpha below which a probability is left out of a row."""
MOST_BINARIES = 2000
SMALL_TABLE = 128
"""Beyond this many outcomes a node costs far more, and a window gets fewer."""
COUNT_SLACK = 1e-6
"""Added to a count that a row allows, so that rounding cannot forbid the count itself."""
CLOSE_ENOUGH, CHEAP_BINARIES = 5e-4, 700
"""Once the gap is this small, only cheap windows are worth their time."""


def most_rejected_in_windows(
    measure: Measure, alpha: float, grid: Grid, most: Ints, rejected: Bools, run: Run
) -> float:
    """A bound on the number of (outcome, step) pairs that are rejected, over all steps.

    For each step >= 0, `most` bounds that number, and `rejected` is what a known table rejects.
    Each step but 0 stands for its mirror image too.
    """
    worth = np.r_[1, np.full(len(most) - 1, 2)]
    known = {(step, step + 1): float(worth[step] * most[step]) for step in range(len(most))}
    nodes = max(1, int(NODES * min(1, (SMALL_TABLE / measure.space.size) ** 4)))

    def table_rejects(start: int, stop: int) -> float:
        return float(worth[start:stop] @ rejected[start:stop].sum(axis=1))

    def solve(window: tuple[int, int]) -> float:
        steps = np.arange(*window)
        if run.out_of_time:
            return _best_sum(known, *window)
        rows, implied = _window(measure, alpha, grid, steps, most)
        each = np.repeat(worth[steps] / worth[steps].min(), measure.space.size)
        found = largest_rejection(
            rows,
            alpha,
            nodes,
            worth=each,
            implied=implied,
            start=rejected[steps].ravel(),
            large=True,
        )
        return float(found.most * worth[steps].min())

    open_steps = np.flatnonzero(most > rejected.sum(axis=1)).tolist()
    reaches = [reach for reach in REACHES if 2 * reach * measure.space.size <= MOST_BINARIES]
    with own_threads(run.jobs) as pool:
        for at, reach in enumerate(reaches):
            run.progress("bound in windows", at / len(REACHES))
            windows = _windows_around(open_steps, reach, len(most))
            known |= dict(zip(windows, pool.map(solve, windows), strict=True))
            closed = [window for window in windows if known[window] <= table_rejects(*window)]
            open_steps = [k for k in open_steps if not any(a <= k < b for a, b in closed)]
            gap = _best_sum(known, 0, len(most)) - table_rejects(0, len(most))
            close = gap <= CLOSE_ENOUGH * worth @ (~rejected).sum(axis=1)
            if close and 4 * reach * measure.space.size > CHEAP_BINARIES:
                break
    return _best_sum(known, 0, len(most))


def _windows_around(steps: list[int], reach: int, count: int) -> list[tuple[int, int]]:
    """Windows around the steps at which the table falls short of the bound; none overlap."""
    windows: list[tuple[int, int]] = []
    for step in steps:
        start, stop = max(step - reach, 0), min(step + reach + 1, count)
        if windows and start < windows[-1][1]:
            if stop - windows[-1][0] <= 3 * reach + 1:
                start = windows.pop()[0]
            elif step < windows[-1][1]:
                continue
            else:
                start = windows[-1][1]
        windows.append((start, stop))
    return windows


def _best_sum(known: dict[tuple[int, int], float], start: int, stop: int) -> float:
    """The least sum of bounds over windows that tile a range."""
    best = {start: 0.0}
    for (first, last), bound in sorted(known.items()):
        if first in best and last <= stop:
            best[last] = min(best.get(last, np.inf), best[first] + bound)
    return best[stop]


def _window(
    measure: Measure, alpha: float, grid: Grid, steps: Ints, most: Ints
) -> tuple[Floats, Ints]:
    """The rows over every (step, outcome), with Problem 1's optima as cuts; and implications."""
    size, blocks = measure.space.size, []
    for at, step in enumerate(steps.tolist()):
        rows = measure.two_counts.probabilities(*grid.points(step))
        rows[rows < LEAST_SHARE * alpha] = 0  # That only loosens them, and HiGHS is much faster.
        rows = np.vstack([rows, np.full(size, alpha / (most[step] + COUNT_SLACK))])
        blocks.append(np.pad(rows, [(0, 0), (at * size, (len(steps) - at - 1) * size)]))
    lowest = measure.estimate_steps(grid.delta_steps)[1]
    highest = -lowest[measure.parameter.opposites]
    index, step = np.arange(len(steps) * size).reshape(-1, size), steps[:-1, None]
    pairs = np.stack([index[:-1], index[1:]], axis=-1)
    return np.vstack(blocks), np.r_[pairs[step >= highest], pairs[step < lowest][:, ::-1]]
