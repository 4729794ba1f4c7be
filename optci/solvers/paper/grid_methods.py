"""The methods of Peer & Azriel that keep the level on a grid: Full1 and generalised Blyth-Still."""

from dataclasses import dataclass

import numpy as np
import pyomo.core as pyo

from optci.classical.unconditional.grid_inversion import agresti_min_on_grid
from optci.core.arrays import Bools, Floats, Ints
from optci.core.checks import SolverError
from optci.core.grids import Grid
from optci.core.parts.measure import Measure
from optci.models.paper import paper_limits, paper_model
from optci.models.rows import shortfalls_of
from optci.models.step_table import CoverageCheck, Levels, StepTable
from optci.models.steps import step_model
from optci.solvers.highs.pyomo_model import solve_model
from optci.solvers.highs.regions import SUM_ERROR, largest_rejection, preferred_rejection
from optci.solvers.paper.window_bound import most_rejected_in_windows
from optci.solvers.run import Run
from optci.solvers.search.windows import solve_window

REGION_NODES, PAPER_NODES = 500, 2000
"""The most branch-and-bound nodes for one region, and for the model as printed."""
WINDOWS = (6, 10, 14)
"""Their widths in grid steps, in the order in which they are used."""
REACH = 6
"""How many steps a limit may move in one window."""
MOST_SWEEPS = 3
STEADINESS = 10
"""The merit of rejecting what the region before rejected, where an outcome's own is at most 1."""
STRICTER = 1 - 1e-5
"""Scales alpha for a second try, if HiGHS's tolerance let a region exceed it."""
RECHECK_TOLERANCE = 1e-9
"""A table that misses by more than this over alpha is wrong, and not merely rounded."""
MOST_GAPS_NAMED = 12


@dataclass(frozen=True)
class GridTable:
    """Limits in grid steps, and a bound on the average length of any table exact on the grid."""

    lower: Ints
    upper: Ints
    bound: float
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class GridProblem:
    """Problem 2 of the paper for given sizes, level and grids."""

    measure: Measure
    alpha: float
    grid: Grid
    symmetric: bool = True

    def whole_model(self, formulation: str) -> pyo.ConcreteModel:
        """The whole problem as one model, with Agresti-Min in its variables."""
        start = agresti_min_on_grid(self.measure, self.alpha, self.grid)
        if formulation == "paper":
            sides = (self.measure.space.spread(side, 0) for side in (start, -start[::-1]))
            return paper_model(self.alpha, self.grid, *sides, symmetric=self.symmetric)
        steps = self.grid.delta_steps
        limits = StepTable.unweighted(self.measure, start, symmetric=self.symmetric)
        levels = self._levels(limits, np.arange(steps + 1), 2 * steps)
        checks = self._checks(range(steps + 1), np.zeros(steps + 1, dtype=int), self.symmetric)
        needs = shortfalls_of(limits, levels, checks, self.alpha)
        return step_model(limits, levels, needs, monotone=False)

    def blyth_still(self, run: Run) -> GridTable:
        """Invert one minimal acceptance region at each difference, and fill the gaps."""
        regions, fewest = self._minimal_regions(run)
        regions = self._steadied(regions, run)
        steps = self.grid.delta_steps
        accepted = np.concatenate([regions[:0:-1, ::-1], regions])
        unused = ~accepted.any(axis=0)
        nearest = self.measure.estimate_steps(steps)[1]
        lower = np.where(unused, nearest, accepted.argmax(axis=0) - steps)
        upper = np.where(unused, nearest, steps - accepted[::-1].argmax(axis=0))
        gapped = (upper - lower + 1 > accepted.sum(axis=0)) & ~unused
        holes = np.argwhere(self.measure.space.spread(gapped, False)).tolist()
        return GridTable(lower, upper, self._bound(fewest), (_gaps_note(holes),))

    def solve_as_printed(self, run: Run) -> GridTable:
        """Give the printed model to HiGHS whole."""
        model = self.whole_model("paper")
        run.progress("paper's model", 0.0)
        solved = solve_model(
            model, nodes=PAPER_NODES, seconds=run.seconds_left, options=run.highs_options
        )
        if solved.bound == np.inf:
            raise SolverError("HiGHS called the model infeasible; check the solver options")
        lower, upper = paper_limits(model, self.measure.space.shape, self.grid.delta_steps)
        return GridTable(lower.ravel(), upper.ravel(), max(solved.bound / lower.size, 0.0))

    def solve_in_windows(self, run: Run) -> GridTable:
        """Slide ever wider windows over the step model, each until it finds nothing more."""
        start = agresti_min_on_grid(self.measure, self.alpha, self.grid, run.progress)
        fewest = self._minimal_regions(run)[1]
        limits = StepTable.unweighted(self.measure, start, symmetric=True)
        for width in WINDOWS:
            limits = self._sweep(limits, fewest, width, True, run)
        if not self.symmetric:
            limits = StepTable.unweighted(self.measure, limits.steps[0], symmetric=False)
            limits = self._sweep(limits, fewest, WINDOWS[1], False, run)
        lower, upper = limits.steps[0], -limits.steps[1, ::-1]
        if not run.effort.joint_bounds:
            return GridTable(lower, upper, self._bound(fewest))
        size, steps = self.measure.space.size, np.arange(len(fewest))[:, None]
        rejected = (lower > steps) | (upper < steps)
        most = most_rejected_in_windows(
            self.measure, self.alpha, self.grid, size - fewest, rejected, run
        )
        return GridTable(lower, upper, self._length_of(size * (2 * len(fewest) - 1) - most))

    def recheck(self, table: GridTable, run: Run) -> None:
        """Sum the miss probability at every point of the grid, outside the solver."""
        steps = self.grid.delta_steps
        for step in range(-steps, steps + 1):
            missed = (table.lower > step) | (table.upper < step)
            miss = self.measure.space.probability(missed, *self.grid.points(step)).max()
            if miss > self.alpha + RECHECK_TOLERANCE:
                advice = "; check the solver options" if run.highs_options else ""
                raise SolverError(
                    f"HiGHS returned a table whose coverage is {1 - miss:.6f} on its grid, "
                    f"at p1 - p2 = {step / steps:g}{advice}"
                )

    def _sweep(
        self, limits: StepTable, fewest: Ints, width: int, symmetric: bool, run: Run
    ) -> StepTable:
        steps = self.grid.delta_steps
        exhausted: set[tuple[int, bytes]] = set()
        for _ in range(MOST_SWEEPS):
            for start in range(0, steps, width // 2):
                if run.out_of_time:
                    return limits
                run.progress(f"MILP windows of {width}", start / steps)
                marks = np.arange(start, min(start + width, steps) + 1)
                checks = self._checks(marks.tolist(), fewest, symmetric)
                # All that the window sees of the table. The same view would fail again.
                view = (
                    start,
                    np.sign(limits.steps).tobytes()
                    + np.clip(np.abs(limits.steps), start - 1, marks[-1] + 1).tobytes(),
                )
                if view in exhausted or all(_is_minimal(limits, check) for check in checks):
                    continue
                levels = self._levels(limits, marks, REACH)
                needs = shortfalls_of(limits, levels, checks, self.alpha)
                found = solve_window(limits, levels, needs, run, monotone=False)
                if found and all(self._holds(found, check) for check in checks):
                    limits = found
                else:
                    exhausted.add(view)
        return limits

    def _levels(self, limits: StepTable, marks: Ints, reach: int) -> Levels:
        steps = self.grid.delta_steps
        highest = np.stack([self.measure.estimate_steps(steps)[1]] * 2)
        bounds = np.stack([np.full_like(highest, -steps), highest])
        return limits.levels_on_both_sides(marks, bounds, reach)

    def _checks(
        self, steps: range | list[int], fewest: Ints, symmetric: bool
    ) -> list[CoverageCheck]:
        signed = steps if symmetric else sorted({sign * k for k in steps for sign in (1, -1)})
        return [CoverageCheck((k, -k), *self.grid.points(k), int(fewest[abs(k)])) for k in signed]

    def _holds(self, limits: StepTable, check: CoverageCheck) -> bool:
        """Recompute a check outside the solver, whose tolerance can let a row slip."""
        miss = self.measure.space.probability(limits.missed(check), check.p1, check.p2)
        return bool(miss.max() <= self.alpha + SUM_ERROR)

    def _minimal_regions(self, run: Run) -> tuple[Bools, Ints]:
        """For each step >= 0: the smallest region found, and a proven bound on its size."""
        steps, size = self.grid.delta_steps, self.measure.space.size
        regions, fewest = np.ones((steps + 1, size), dtype=bool), np.ones(steps + 1, dtype=int)
        for step in range(steps + 1):
            run.progress("minimal regions", step / steps)
            weights = self._weights(step)
            nodes = 1 if run.out_of_time else REGION_NODES
            found = largest_rejection(weights, self.alpha, nodes)
            fewest[step] = weights.shape[1] - found.most
            if (weights @ found.rejected).max() > self.alpha + SUM_ERROR:
                found = largest_rejection(weights, self.alpha * STRICTER, nodes)
            regions[step] = ~found.rejected
        return regions, fewest

    def _steadied(self, regions: Bools, run: Run) -> Bools:
        """Minimal regions are far from unique, and every needless change between neighbours leaves
        a gap to fill. So each is exchanged for one close to the one before it, and among those for
        the one that holds the likeliest outcomes.
        """
        rejected = ~regions
        for step in range(len(regions)):
            if run.out_of_time:
                break
            run.progress("steadying the regions", step / len(regions))
            weights = self._weights(step)
            merit = -weights.max(axis=0) / self.alpha
            if step:
                merit += STEADINESS * rejected[step - 1]
            rejected[step] = preferred_rejection(
                weights, self.alpha, rejected[step], merit, REGION_NODES
            )
        return ~rejected

    def _weights(self, step: int) -> Floats:
        """Probabilities at one difference, indexed [point, outcome]."""
        return self.measure.two_counts.probabilities(*self.grid.points(step))

    def _bound(self, fewest: Ints) -> float:
        return self._length_of(float(2 * fewest.sum() - fewest[0]))

    def _length_of(self, points: float) -> float:
        """An interval that holds k grid points is at least k - 1 steps long."""
        return max((points / self.measure.space.size - 1) / self.grid.delta_steps, 0.0)


def _gaps_note(outcomes: list[list[int]]) -> str:
    note = f"Gaps were filled in {len(outcomes)} confidence sets"
    named = [f"({x}, {y})" for x, y in outcomes[:MOST_GAPS_NAMED]]
    if len(outcomes) > MOST_GAPS_NAMED:
        named.append("...")
    return f"{note}: {', '.join(named)}." if named else f"{note}."


def _is_minimal(limits: StepTable, check: CoverageCheck) -> bool:
    return int((~limits.missed(check)).sum()) <= check.fewest
