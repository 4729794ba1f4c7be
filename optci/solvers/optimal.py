"""The methods `optimal` and `refined`: nested, certified tables with a bound on their length."""

from dataclasses import replace
from typing import Any

from optci.core.results.table import IntervalTable
from optci.solvers.assemble import certified_table
from optci.solvers.bounds.of_task import TaskBounds
from optci.solvers.nesting import solve_levels
from optci.solvers.run import STOPPED_EARLY, Run
from optci.solvers.search.annealer.rounds import agresti_min_start, position_count
from optci.solvers.search.checkpoint import Checkpoint
from optci.solvers.search.windows import whole_model
from optci.solvers.task import Task
from optci.solvers.threads import threads_for


def optimal_tables(task: Task, run: Run, checkpoint: Checkpoint) -> list[IntervalTable]:
    """One table for each alpha: search each side, put the sides together, and bound the length."""
    with threads_for(run) as threads:
        bounds = None if task.limits_only else TaskBounds(task, run, threads.bounds)
        solved = {
            side: solve_levels(side, task, run, threads.annealing, checkpoint)
            for side in dict.fromkeys(task.sides)
        }
        notes = (STOPPED_EARLY,) if run.out_of_time else ()
        tables = []
        for alpha in task.alphas:
            sides = [solved[side][task.tail(alpha)] for side in task.sides]
            table = certified_table(task, alpha, sides, run.progress)
            if bounds is not None:
                table = bounds.attached_to(table, sides)
            tables.append(replace(table, notes=notes))
    if not notes:
        checkpoint.discard()
    return tables


def optimal_model(task: Task, steps: int) -> Any:
    """The Pyomo model of a two-sided or one-sided table, on cells of width 1/steps."""
    (side,) = task.sides_for(task.kind, swapped=False)
    problem = side.problem(task.alphas[0])
    start, positions = agresti_min_start(problem, steps, Run()), position_count(problem)
    return whole_model(problem, start, steps, problem.positions(positions))
