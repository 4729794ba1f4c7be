"""Improve a table by MILPs that each free the limits in one window of effects."""

from typing import Any

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.grids import UNITS
from optci.coverage.certify import Place, violations
from optci.models.rows import Shortfall, shortfalls_of
from optci.models.step_table import CoverageCheck, Levels, StepTable
from optci.solvers.highs.options import SMALL_MODEL_OPTIONS
from optci.solvers.run import Run
from optci.solvers.search.pricing import mean_row
from optci.solvers.search.problem import Problem
from optci.solvers.search.window_gain import cannot_gain

NODES = 100
"""The most branch-and-bound nodes of one window."""
CUTTING_ROUNDS = 4
"""How often a window is solved, with new rows each time, before it is given up."""
UNIT_SLACK = 1e-6
"""More than the error of turning a limit into units."""


def solve_window(
    table: StepTable, levels: Levels, needs: list[Shortfall], run: Run, *, monotone: bool
) -> StepTable | None:
    """A strictly shorter table that meets the needs, if HiGHS finds one."""
    from optci.models.steps import solved_table, step_model
    from optci.solvers.highs.pyomo_model import solve_model

    if not levels:
        return None
    model = step_model(table, levels, needs, monotone=monotone)
    options = {**SMALL_MODEL_OPTIONS, **run.highs_options}
    solved = solve_model(model, nodes=NODES, seconds=run.seconds_left, options=options)
    if solved.objective is None:
        return None
    found = solved_table(model, table, levels)
    return found if found.total > table.total else None


def improve_window(
    problem: Problem, lower: Ints, start: int, positions: int, run: Run
) -> tuple[Ints, int]:
    """Shorten a certified table in the window from `start`; return it and the next start.

    The cells of the window end at the current limits and one unit to either side of them. A
    solution is kept only if the certificate holds for it; otherwise the points that it fails at
    become rows, and the model is solved again.
    """
    places = np.sort(problem.places(lower)[problem.variables])
    places = places[places >= start][: run.effort.window]
    if len(places) == 0:
        return lower, UNITS
    first, stop = max(places[0] - 1, problem.first_cell(UNITS)), min(places[-1] + 1, UNITS)
    marks = np.unique(np.clip(np.r_[places - 1, places, places + 1], first, stop))
    table, levels = _freed(problem, lower, marks, UNITS)
    checks = _cell_checks(problem, marks, UNITS, problem.positions(positions))
    needs: list[Shortfall] = []
    for _ in range(CUTTING_ROUNDS):
        if not levels or cannot_gain(table, levels, checks, problem.budget):
            break
        needs += shortfalls_of(table, levels, checks[len(needs) :], problem.budget)
        if (found := solve_window(table, levels, needs, run, monotone=True)) is None:
            break
        better = problem.coherent(found.steps[: len(problem.layers)].ravel())
        failed = violations(problem.limits(better), problem.alpha, first / UNITS, stop / UNITS)
        if not failed:
            return (better if problem.total(better) > problem.total(lower) else lower), int(stop)
        checks += [_cut(problem, marks, place) for place in failed]
    return lower, int(stop)


def whole_model(problem: Problem, lower: Ints, steps: int, positions: Floats) -> Any:
    """One window over every cell of width 1/steps, with `lower` as its start."""
    from optci.models.steps import step_model

    marks = np.arange(problem.first_cell(steps), steps + 1)
    table, levels = _freed(problem, lower, marks, steps)
    checks = _cell_checks(problem, marks, steps, positions)
    needs = shortfalls_of(table, levels, checks, problem.budget)
    mean = None if problem.mean is None else mean_row(problem, lower, levels, steps)
    return step_model(table, levels, needs, monotone=True, mean=mean)


def cell_of(place: Place) -> int:
    """The cell of width 0.0001, within its strip, that holds a point or lies next to it."""
    first = int(np.floor(place.values[0] * UNITS + UNIT_SLACK))
    last = int(np.ceil(place.values[1] * UNITS - UNIT_SLACK)) - 1
    cell = int(abs(place.effect) * UNITS)
    return min(max(cell if place.values[1] > 0 else -cell - 1, first), max(first, last))


def _freed(problem: Problem, lower: Ints, marks: Ints, steps: int) -> tuple[StepTable, Levels]:
    """The table, and the levels of the limits that sit on the marks."""

    def layered(values: np.ndarray, no_upper: float) -> np.ndarray:
        """A one-sided table has no upper limits: layer 1 then stays below every threshold."""
        first = problem.first_layer(values)
        second = problem.last_layer(values) if problem.two_sided else np.full_like(first, no_upper)
        return np.stack([first, second])

    table = StepTable(
        problem.measure,
        layered(lower, -steps - 1),
        layered(problem.variable, -1),
        layered(problem.weights, 1),
    )
    bounds = np.stack([layered(b * steps // UNITS, 0) for b in (problem.lowest, problem.highest)])
    if problem.mirrored:
        return table, table.levels_on_both_sides(marks, bounds, 2 * len(marks))
    levels = table.levels_on(marks, bounds, len(marks), (0,))
    return table, levels | table.levels_on(-marks[::-1], bounds, len(marks), (1,))


def _cell_checks(
    problem: Problem, marks: Ints, steps: int, positions: Floats
) -> list[CoverageCheck]:
    """Each cell between two marks is checked at both its edges."""
    p1, p2 = problem.measure.parameter.point(marks[:, None] / steps, positions)
    return [
        CoverageCheck(
            (int(marks[at]), -int(marks[at + 1])), p1[at : at + 2].ravel(), p2[at : at + 2].ravel()
        )
        for at in range(len(marks) - 1)
    ]


def _cut(problem: Problem, marks: Ints, place: Place) -> CoverageCheck:
    at = int(np.searchsorted(marks, cell_of(place), side="right")) - 1
    p1, p2 = problem.measure.parameter.point(np.array([place.effect]), place.position)
    return CoverageCheck((int(marks[at]), -int(marks[at + 1])), p1, p2)
