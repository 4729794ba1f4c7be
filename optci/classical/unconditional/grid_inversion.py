"""Score-test inversion on a grid: Agresti-Min as in Peer & Azriel, section 5.1."""

from collections.abc import Callable

import numpy as np

from optci.classical.unconditional.tolerances import tie_floor
from optci.core.arrays import Bools, Floats, Ints
from optci.core.grids import Grid
from optci.core.parts.measure import Measure
from optci.core.running.progress import Progress, silent
from optci.core.search import first_true


def grid_lower_limits(
    measure: Measure,
    alpha: float,
    steps: int,
    factors: Callable[[int], tuple[Floats, Floats]],
    *,
    two_sided: bool = True,
    highest: Ints | None = None,
    progress: Progress = silent,
) -> Ints:
    """The lowest grid step at which each outcome is accepted.

    `factors` gives those of the points to check at a step. The one-sided test is Chan and Zhang's.
    No limit is above `highest`, by default the step nearest the estimate, so no interval is empty.
    """
    lower = measure.estimate_steps(steps)[1] if highest is None else highest.copy()
    mirror = measure.parameter.mirror if two_sided else None
    first = -steps if mirror is None else 0
    at_once, size = max(1, 20_000 // lower.size), 1
    for step in range(first, steps + 1):
        progress("Agresti-Min", (step - first) / (steps + 1 - first))
        if (at := (step - first) % at_once) == 0:
            effects = np.arange(step, min(step + at_once, steps + 1))[:, None] / steps
            scores = measure.parameter.score(measure.space.outcomes, effects)
        statistic = np.abs(scores[at]) if two_sided else scores[at]
        accepted = _accepted(measure, statistic, alpha, factors(step), size)
        size = int(accepted.sum())
        lower[accepted & (lower > step)] = step
        if mirror is not None:
            lower[accepted[mirror] & (lower > -step)] = -step
    return lower


def agresti_min_on_grid(
    measure: Measure, alpha: float, grid: Grid, progress: Progress = silent
) -> Ints:
    """The lower limits of AM1 (steps of 0.01) or AM2 (steps of 0.001), in grid steps."""
    on_grid = measure.two_counts.factors(*[np.arange(grid.p_steps + 1) / grid.p_steps] * 2)

    def factors(step: int) -> tuple[Floats, Floats]:
        shift, between = divmod(step * grid.p_steps, grid.delta_steps)
        if between:
            return measure.two_counts.factors(*grid.points(step))
        return on_grid[0][shift:], on_grid[1][: grid.p_steps + 1 - shift]

    return grid_lower_limits(measure, alpha, grid.delta_steps, factors, progress=progress)


def _accepted(
    measure: Measure, statistic: Floats, alpha: float, factors: tuple[Floats, Floats], guess: int
) -> Bools:
    """The outcomes whose p-value exceeds alpha. `guess` is about their number."""
    first, second = factors
    values = np.sort(statistic)

    def is_rejected(at: int) -> bool:
        region = measure.two_counts.matrix(statistic >= tie_floor(values[at]))
        return bool(np.einsum("iy,iy->i", first @ region, second).max() <= alpha)

    accepted: Bools = statistic <= values[first_true(is_rejected, 1, len(values), guess) - 1]
    return accepted
