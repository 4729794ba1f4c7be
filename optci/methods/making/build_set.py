"""Build a set of tables, size by size."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass

from optci.core.checks import SolverError
from optci.core.parts.measure import QUANTITIES, implied_measure
from optci.core.parts.quantity import Size
from optci.core.results.table import IntervalTable
from optci.core.running.files import PathLike
from optci.core.running.progress import Progress, silent
from optci.core.version import SEARCH_VERSION, __version__
from optci.methods.catalogue.registry import AVERAGE
from optci.methods.making.request import Request, check_request, kind_options
from optci.methods.making.solve_progress import JointProgress
from optci.methods.making.tabulate import compute_tables
from optci.solvers.highs import version as highs_version
from optci.tables.sets.scheduler import run_on_scheduler
from optci.tables.sets.table_set import TableSet
from optci.tables.sets.workers import run_locally


@dataclass(frozen=True)
class Built:
    """The folder, its finished tables in order of size, and what went wrong with the rest."""

    folder: TableSet
    tables: list[IntervalTable]
    reused: int
    failures: dict[Size, str]


@dataclass(frozen=True)
class Recipe:
    """What the tables of a set share. Among differences, a size with no m is one proportion.

    That has Blyth-Still's table, unless the method is `average`.
    """

    alphas: Sequence[float]
    kind: str = "two-sided"
    measure: str = implied_measure(has_m=True)
    method: str = "optimal"
    effort: str = "normal"
    floor: float | None = None

    def measure_at(self, size: Size) -> str:
        """The measure of one size. A set that names none takes what each size implies."""
        if QUANTITIES[self.measure].is_implied:
            return implied_measure(has_m=size[1] is not None)
        return self.measure

    def requests(self, sizes: Sequence[Size]) -> dict[Size, Request]:
        """A checked request for each size, in order."""
        single = kind_options(self.kind) | {"jobs": 1}
        usual = single | {"measure": self.measure, "method": self.method, "effort": self.effort}
        usual |= {"floor": self.floor}
        if self.method == AVERAGE:
            single = usual | {"measure": None}
        levels = sorted(self.alphas, reverse=True)
        return {
            (n, m): check_request(
                n, m, levels, usual if self.measure_at((n, m)) == self.measure else single
            )
            for n, m in sorted(set(sizes), key=lambda size: (size[1] is None, size[0], size[1]))
        }


def build_set(
    recipe: Recipe,
    sizes: Sequence[Size],
    folder: PathLike,
    *,
    jobs: int,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Built:
    """Solve the sizes that the folder lacks, keeping each as it finishes."""
    requests = recipe.requests(sizes)
    first = next(iter(requests.values()))
    settings: dict[str, object] = {"alpha": list(first.alphas), "kind": recipe.kind}
    settings |= {"version": SEARCH_VERSION, "effort": recipe.effort}
    settings |= {"measure": recipe.measure, "method": recipe.method}
    if first.method.floor is not None:  # That of the first level, from which the others follow.
        settings["floor"] = first.method.floor
    table_set = TableSet(folder, settings)
    done = {size: tables for size in requests if (tables := table_set.finished(size))}
    reused, failures = len(done), {}
    # Largest first, so that no worker is left alone with a long case at the end.
    cases = [request for size, request in requests.items() if size not in done]
    cases.sort(key=lambda request: -request.measure.space.size)
    joint = JointProgress({(case.n, case.m): case for case in cases}, progress, already=reused)

    def report(request: Request, stage: str, fraction: float) -> None:
        joint.report((request.n, request.m), stage, fraction)

    if scheduler and cases:
        results = run_on_scheduler(solve_case, cases, scheduler)
    else:
        results = run_locally(solve_case, cases, jobs, report)
    for request, result in results:
        size = request.n, request.m
        if isinstance(result, BaseException):
            failures[size] = f"{type(result).__name__}: {result}"
        elif result[0].version != __version__:
            failures[size] = f"the worker runs optci {result[0].version}, not {__version__}"
        else:
            table_set.store(size, result)
            done[size] = result
        joint.finish(size)
    tables = [table for size in requests for table in done.get(size, [])]
    _warn_of_other_solvers(tables)
    return Built(table_set, tables, reused, failures)


def _warn_of_other_solvers(tables: Sequence[IntervalTable]) -> None:
    """Finished tables may have been published, so they stay, whichever HiGHS solved them."""
    solvers = {table.settings.get(highs_version.SETTING) for table in tables} - {None}
    if solvers and (others := solvers - {highs_version.installed_version()}):
        logging.getLogger("optci").warning(
            f"This set has tables from HiGHS {' and '.join(sorted(map(str, others)))}. They are "
            f"certified and kept, but HiGHS {highs_version.installed_version()}, which is "
            "installed here, may solve those sizes to other limits."
        )


def solve_case(request: Request, progress: Progress = silent) -> list[IntervalTable]:
    """What a worker does."""
    tables = compute_tables(request, progress)
    for table in tables:
        if not table.certified:
            raise SolverError(f"the table at alpha {table.alpha} is {table.certificate}")
    return tables
