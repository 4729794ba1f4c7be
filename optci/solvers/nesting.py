"""Search the levels of one side in turn, each confined by those before it, so that they nest."""

from concurrent.futures import Executor
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optci.core.arrays import Ints
from optci.solvers.run import EFFORTS, Run
from optci.solvers.search.checkpoint import Checkpoint
from optci.solvers.search.levels import Level, plan_levels, usual_levels
from optci.solvers.search.problem import Problem
from optci.solvers.search.stages import is_exact, repair, search
from optci.solvers.task import SearchSide, Task


class Solved(NamedTuple):
    """A problem, and the entries that were found for it."""

    problem: Problem
    entries: Ints


def solve_levels(
    side: SearchSide, task: Task, run: Run, pool: Executor, checkpoint: Checkpoint
) -> dict[float, Solved]:
    """The solution of each planned level, by its error rate."""
    ladder = usual_levels(side.two_sided) if task.ladder else sorted(task.tails, reverse=True)
    solved: dict[float, Solved] = {}
    for level in plan_levels(task.tails, ladder):
        name = f"{side.name}{level.alpha} from {level.outer} to {level.inner}"
        problem = _nested(side.problem(level.alpha), level, solved)
        entries = _shortest(problem, name, run, pool, checkpoint)
        if problem.target.reference is not None and level.later is not None:
            entries = _with_room(Solved(problem, entries), side.problem(level.later), run)
        solved[level.alpha] = Solved(problem, entries)
    return solved


def _nested(problem: Problem, level: Level, solved: dict[float, Solved]) -> Problem:
    """The problem of a level, confined by the levels around it."""
    lowest, highest = problem.lowest, problem.highest
    if level.inner is not None:
        highest = np.minimum(highest, _as_entries_of(problem, solved[level.inner], np.minimum))
    if level.outer is not None:
        lowest = np.maximum(lowest, _as_entries_of(problem, solved[level.outer], np.maximum))
        # The overlap of two exact tables need not be exact. The reference then comes first.
        if problem.target.reference is not None and not is_exact(problem, lowest):
            lowest = problem.lowest
    return replace(problem, lowest=lowest, highest=np.maximum(highest, lowest))


def _with_room(solved: Solved, later: Problem, run: Run) -> Ints:
    """Widen a table until one for a later level fits inside both it and its own reference."""
    problem, entries = solved
    overlap = np.maximum(later.lowest, _as_entries_of(later, solved, np.maximum))
    repaired = Solved(later, repair(later, overlap, run))
    widened = np.minimum(entries, _as_entries_of(problem, repaired, np.minimum))
    return np.maximum(problem.coherent(widened), problem.lowest)


def _as_entries_of(problem: Problem, other: Solved, stricter: np.ufunc) -> Ints:
    """The solution of another level, in the layers of this problem.

    The two can differ, as a reference may be symmetric at one level and not at the next. A mirrored
    problem has one entry for two limits, and takes the `stricter` of them.
    """
    if problem.mirrored == other.problem.mirrored:
        return other.entries
    if other.problem.mirrored:
        return np.concatenate([other.entries, other.entries])
    return np.asarray(stricter(*other.problem.by_layer(other.entries)))


def _shortest(
    problem: Problem, name: str, run: Run, pool: Executor, checkpoint: Checkpoint
) -> Ints:
    """The entries from this effort's search, or from the cheaper one's if they are no longer."""
    runs = {name: run}
    if cheaper := run.effort.also_tried:
        runs = {f"{name}, {cheaper}": replace(run, effort=EFFORTS[cheaper])} | runs
    found = {}
    for key, attempt in runs.items():
        for state in search(problem, checkpoint.state(key), attempt, pool):
            found[key] = state.lower
            if not run.out_of_time:
                checkpoint.record(key, state)
    return max(found.values(), key=problem.total)
