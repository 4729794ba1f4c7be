"""The lower bounds of a task's tables, from the bounds of their sides."""

from collections.abc import Sequence
from concurrent.futures import Executor, Future
from dataclasses import replace
from itertools import product

from optci.core.results.table import IntervalTable, measure_of
from optci.core.running.progress import silent
from optci.coverage.coherence import coherence
from optci.solvers.bounds.any_table import DECIMALS, Bound, with_bound
from optci.solvers.bounds.coherent_tables import coherent_bound
from optci.solvers.bounds.mean_coverage import mean_bound
from optci.solvers.nesting import Solved
from optci.solvers.run import Run
from optci.solvers.task import SearchSide, Task


class TaskBounds:
    """A bound needs no table, so it is worked out beside the search if there is a core to spare."""

    def __init__(self, task: Task, run: Run, background: Executor) -> None:
        self._task, self._run = task, run
        self._bounds: dict[tuple[SearchSide, float], Future[Bound]] = {}
        self._mean_bounds: dict[float, Future[float]] = {}
        beside_search = run.jobs > 1
        its_run = replace(run, progress=silent) if beside_search else run
        for side, tail in product(dict.fromkeys(task.sides), task.tails):
            most, mean = side.goals_at(tail)
            if mean is not None:
                self._mean_bounds[tail] = background.submit(mean_bound, mean, its_run)
            bound = background.submit(Bound.of, side.target_at(tail), most, side.two_sided, its_run)
            self._bounds[side, tail] = bound
            if not beside_search:
                bound.result()

    def attached_to(self, table: IntervalTable, solved: Sequence[Solved]) -> IntervalTable:
        """The table with its bounds. `solved` goes by side."""
        self._run.progress("lower bound", 0.5)
        tail, sides = self._task.tail(table.alpha), self._task.sides
        bounds = {side: self._bounds[side, tail].result() for side in sides}
        if tail in self._mean_bounds:  # Each constraint alone gives a bound.
            return with_bound(table, max(bounds[sides[0]].length, self._mean_bounds[tail].result()))
        if self._run.effort.joint_bounds and _is_coherent(table):
            lengths = {
                side: coherent_bound(bounds[side], problem.limits(entries), self._run)
                for side, (problem, entries) in dict(zip(sides, solved, strict=True)).items()
            }
            length = _with_bound_of_sides(table, [lengths[side] for side in sides]).lower_bound
            table = replace(table, settings={**table.settings, "coherent_bound": length})
        return _with_bound_of_sides(table, [bounds[side].length for side in sides])


def _is_coherent(table: IntervalTable) -> bool:
    holds = coherence(table)
    return holds["monotone"] and holds["contains_estimate"]


def _with_bound_of_sides(table: IntervalTable, lengths: list[float]) -> IntervalTable:
    """The two sides of a central table overlap by the whole range."""
    overlap = 2 * measure_of(table).scale.length_unit * (len(lengths) - 1)
    return with_bound(table, round(sum(lengths) - overlap, DECIMALS))
