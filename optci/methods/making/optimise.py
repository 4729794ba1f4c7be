"""Tables of the methods that need the solver. The solver is imported only when it runs."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from optci.classical.unconditional.grid_inversion import agresti_min_on_grid
from optci.core.grids import Grid
from optci.core.parts.measure import Measure
from optci.core.results.table import IntervalTable, lengths_of, measure_of, table_from
from optci.core.running.blas import single_threaded_blas
from optci.core.running.progress import Progress
from optci.core.version import SEARCH_VERSION
from optci.methods.catalogue.registry import PAPER_MEASURE
from optci.methods.making.request import Request
from optci.solvers.highs import version as highs_version
from optci.solvers.run import EFFORTS, STOPPED_EARLY, Run
from optci.solvers.startup import load_pyomo_first, reuse_freed_memory
from optci.tables import format_1

if TYPE_CHECKING:
    from optci.solvers.task import Task

HALF_STEPS_ADDED = {"full2": 2, "full3": 1}
AM2_STEPS = 1000

References = Callable[[float], IntervalTable | None]


def optimised_tables(
    request: Request, inside: References, progress: Progress, *, limits_only: bool = False
) -> list[IntervalTable]:
    """The tables of `optimal`, `refined` or `average`, with the length of what they improve on.

    With `limits_only` they are certified as ever, but lack that length and their lower bound.
    """
    load_pyomo_first()
    reuse_freed_memory()
    from optci.solvers.optimal import optimal_tables
    from optci.solvers.search.checkpoint import Checkpoint

    run, identity = _run(request, progress), format_1.measure_label(request.method.measure)
    identity |= {"n": request.n, "m": request.m, "alpha": sorted(request.alphas)}
    identity |= {"kind": request.kind, "version": SEARCH_VERSION, **request.settings}
    if request.method.floor is not None:
        identity["floor"] = request.method.floor
    checkpoint = Checkpoint(identity | {"time_limit": None}, request.checkpoint)
    task = replace(task_of(request, inside), limits_only=limits_only)
    tables = optimal_tables(task, run, checkpoint)
    if not limits_only:
        tables = [_with_length_to_beat(table, inside(table.alpha), run) for table in tables]
    return [_with_solver(table) for table in tables]


def task_of(request: Request, inside: References) -> "Task":
    """The solver's view of a request."""
    from optci.solvers.task import Task

    # Only an exact method has a reference at every level that a table might have to nest with.
    ladder = request.inside is None or bool(request.inside.method and request.inside.method.exact)
    labels = request.alphas, request.kind, request.method.name, request.settings
    return Task(request.measure, *labels, inside, ladder, floor=request.method.floor)


def grid_tables(request: Request, progress: Progress) -> list[IntervalTable]:
    """The tables of the paper's own methods."""
    load_pyomo_first()
    run = _run(request, progress)
    tables = (_grid_table(request, alpha, run) for alpha in request.alphas)
    return [_with_solver(_with_length_to_beat(table, None, run)) for table in tables]


def agresti_min_length(measure: Measure, alpha: float, progress: Progress) -> float:
    """The average length of the paper's AM2, with both grids at step 0.001."""
    with single_threaded_blas():
        lower = agresti_min_on_grid(measure, alpha, Grid(AM2_STEPS, AM2_STEPS), progress)
    return round(-2 * float(lower.mean()) / AM2_STEPS, 8)


def widened(table: IntervalTable, method: str) -> IntervalTable:
    """Full2 or Full3 from Full1: each limit moves out by one grid step or by half of one."""
    halves, added = 2 * round(1 / table.settings["delta_step"]), HALF_STEPS_ADDED.get(method, 0)
    lower = np.maximum(np.round(table.lower * halves) - added, -halves) / halves
    upper = np.minimum(np.round(table.upper * halves) + added, halves) / halves
    return replace(table, lower=lower, upper=upper, method=method, certificate=None)


def _run(request: Request, progress: Progress) -> Run:
    return Run(
        effort=EFFORTS[request.settings.get("effort", "normal")],
        jobs=request.jobs,
        deadline=time.monotonic() + request.settings.get("time_limit", math.inf),
        highs_options=request.settings.get("solver_options", {}),
        progress=progress,
    )


def _with_solver(table: IntervalTable) -> IntervalTable:
    """Note the version of HiGHS, on which the limits depend."""
    solver = {highs_version.SETTING: highs_version.installed_version()}
    return replace(table, settings={**table.settings, **solver})


def _with_length_to_beat(
    table: IntervalTable, inside: IntervalTable | None, run: Run
) -> IntervalTable:
    """Note the length of the reference, or of the paper's rival to the paper's problem."""
    measure, prior, rival = measure_of(table), table.settings.get("prior"), {}
    is_papers_problem = (table.measure, table.kind, prior) == (PAPER_MEASURE, "two-sided", None)
    if inside is not None:
        weights = None if prior is None else measure.space.prior_probabilities(prior)
        rival["inside_length"] = round(float(np.average(lengths_of(inside), weights=weights)), 8)
    elif is_papers_problem and run.seconds_left:
        rival["agresti_min_length"] = agresti_min_length(measure, table.alpha, run.progress)
    return replace(table, settings={**table.settings, **rival})


def _grid_table(request: Request, alpha: float, run: Run) -> IntervalTable:
    from optci.solvers.bounds.any_table import with_bound
    from optci.solvers.paper.grid_methods import GridProblem

    assert request.grid is not None
    settings, steps, name = request.settings, request.grid.delta_steps, request.method.name
    problem = GridProblem(request.measure, alpha, request.grid, settings.get("symmetric", True))
    if name == "bsg":
        found = problem.blyth_still(run)
    elif settings["formulation"] == "paper":
        found = problem.solve_as_printed(run)
    else:
        found = problem.solve_in_windows(run)
    problem.recheck(found, run)
    notes = (*found.notes, STOPPED_EARLY) if run.out_of_time else found.notes
    labels = {"alpha": alpha, "method": name, "settings": settings, "notes": notes}
    table = table_from(request.measure, found.lower / steps, found.upper / steps, **labels)
    return widened(with_bound(table, round(found.bound, 10)), name)
