"""The one door to HiGHS: every programme is loaded, run and checked here."""

import math
import threading
from dataclasses import dataclass

import highspy
import numpy as np

from optci.core.arrays import Bools, Floats, Ints
from optci.core.checks import SolverError
from optci.core.running.threads import ThreadPool
from optci.solvers.highs.options import BASE_OPTIONS
from optci.solvers.run import HighsOptions

_STATUS = highspy.HighsModelStatus
_STOPPED_EARLY = (
    _STATUS.kTimeLimit,
    _STATUS.kIterationLimit,
    _STATUS.kSolutionLimit,
    _STATUS.kObjectiveTarget,
)
_thread = threading.local()


@dataclass(frozen=True)
class Programme:
    """Minimise `cost @ z + offset`. Rows are compressed; bounds are indexed [side, item]."""

    cost: Floats
    column_bounds: Floats
    integer: Bools
    row_bounds: Floats
    starts: Ints
    columns: Ints
    values: Floats
    offset: float = 0.0

    @classmethod
    def of_unit_columns(
        cls, cost: Floats, matrix: Floats, row_bounds: Floats, *, integer: bool
    ) -> "Programme":
        """From a dense matrix, with every variable in [0, 1]."""
        row, column = np.nonzero(matrix)
        return cls(
            cost,
            np.stack([np.zeros(len(cost)), np.ones(len(cost))]),
            np.full(len(cost), integer),
            row_bounds,
            np.searchsorted(row, np.arange(len(matrix))),
            column,
            matrix[row, column],
        )


@dataclass(frozen=True)
class Solution:
    """The best point found and its objective (None if there is none), and what is proven.

    `bound` is a lower bound on the objective. `prices` are the row multipliers of a linear
    programme that was solved to the end.
    """

    point: Floats | None
    objective: float | None
    bound: float
    prices: Floats | None


def own_threads(count: int) -> ThreadPool:
    """Threads that belong to optci, on which HiGHS may run directly.

    HiGHS keeps one scheduler for each calling thread, and fails if a later run there asks for
    another number of threads. So it never runs on a thread of the host program.
    """
    return ThreadPool(count, lambda: setattr(_thread, "own", True))


def solve(programme: Programme, options: HighsOptions, start: Floats | None = None) -> Solution:
    """Run HiGHS from the integer values of `start`. A run that fails is an error."""
    highs = _loaded(programme, options)
    if start is not None:
        given = np.flatnonzero(programme.integer & ~np.isnan(start))
        highs.setSolution(len(given), given.astype(np.int32), start[given])
    failed = _run(highs) == highspy.HighsStatus.kError
    status, info = highs.getModelStatus(), highs.getInfo()
    if failed or status not in (_STATUS.kOptimal, _STATUS.kInfeasible, *_STOPPED_EARLY):
        raise SolverError(f"HiGHS failed, with the status '{highs.modelStatusToString(status)}'")
    if status == _STATUS.kInfeasible:
        return Solution(None, None, math.inf, None)
    found = highs.getSolution()
    if not programme.integer.any() and status == _STATUS.kOptimal:
        least = info.objective_function_value
        return Solution(np.array(found.col_value), least, least, np.array(found.row_dual))
    bound = info.mip_dual_bound if info.mip_node_count >= 0 else -math.inf
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Solution(None, None, bound, None)
    return Solution(np.array(found.col_value), info.objective_function_value, bound, None)


def _loaded(programme: Programme, options: HighsOptions) -> highspy.Highs:
    highs = highspy.Highs()
    settings = {"output_flag": "log_file" in options, **BASE_OPTIONS, **options}
    for name, value in {"log_to_console": False, **settings}.items():
        _require(highs.setOptionValue(name, value), f"the option {name}")
    count = len(programme.cost)
    every = np.arange(count, dtype=np.int32)
    _require(highs.addVars(count, *programme.column_bounds), "the variables")
    _require(highs.changeColsCost(count, every, programme.cost), "the objective")
    highs.changeObjectiveOffset(programme.offset)
    if programme.integer.any():
        integrality = programme.integer.astype(np.uint8)
        _require(highs.changeColsIntegrality(count, every, integrality), "the integer variables")
    added = highs.addRows(
        len(programme.starts),
        *programme.row_bounds,
        len(programme.values),
        programme.starts.astype(np.int32),
        programme.columns.astype(np.int32),
        programme.values,
    )
    _require(added, "the rows")
    return highs


def _require(status: highspy.HighsStatus, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS refused {what}")


def _run(highs: highspy.Highs) -> object:
    """The caller only waits, so Ctrl-C reaches it at once, and it then stops the solver."""
    if getattr(_thread, "own", False):
        return highs.run()
    highs.HandleUserInterrupt = True
    try:
        with own_threads(1) as runner:
            try:
                return runner.submit(highs.run).result()
            finally:
                highs.cancelSolve()
    finally:
        highs.HandleUserInterrupt = False  # Its callbacks would keep the solver alive in a cycle.
