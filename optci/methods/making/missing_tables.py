"""Compute the tables that are neither published nor cached, in turn or in several processes."""

import logging
from collections.abc import Iterator, Sequence
from functools import partial

from optci.core.results.table import IntervalTable
from optci.core.running.progress import Progress, silent
from optci.methods.catalogue.method import Method
from optci.methods.catalogue.registry import SEARCHED
from optci.methods.making.optimise import optimised_tables
from optci.methods.making.request import (
    Request,
    check_jobs,
    check_request,
    design_options,
    kind_options,
)
from optci.methods.making.solve_note import announce
from optci.methods.making.solve_progress import JointProgress
from optci.methods.making.solve_time import expected_seconds
from optci.methods.making.tabulate import compute_tables, references
from optci.tables.sets.key import Key

MOST_PROCESSES = 256


def missing_tables(
    method: Method, keys: Sequence[Key], progress: Progress, *, processes: bool, limits_only: bool
) -> Iterator[tuple[Key, IntervalTable]]:
    """The table of each key, as they finish. A long wait is announced first."""
    requests = {key: _request(key, jobs=None) for key in keys}
    seconds = {key: expected_seconds(request) for key, request in requests.items()}
    needs_solver, cores = method.function is None and not method.design, 1
    if processes and needs_solver and len(keys) > 1:
        cores = check_jobs(None, MOST_PROCESSES)
    if needs_solver and method.stored:
        announce(seconds, cores)
    solve = partial(_solve, limits_only=limits_only)
    if len(keys) == 1 and not needs_solver:
        yield keys[0], solve(keys[0], progress)
        return
    joint = JointProgress(requests, progress)
    # Longest first, so that no worker is left alone with a long one at the end.
    in_order = sorted(keys, key=seconds.__getitem__, reverse=True)
    results: Iterator[tuple[Key, IntervalTable | BaseException]]
    if cores == 1:
        results = ((key, solve(key, partial(joint.report, key))) for key in in_order)
    else:
        from optci.tables.sets.workers import run_locally

        results = run_locally(partial(solve, jobs=1), in_order, cores, joint.report)
    for key, result in results:
        if isinstance(result, BaseException):
            raise result
        joint.finish(key)
        if progress is silent and needs_solver and len(keys) > 1:
            logging.getLogger("optci").info(f"Solved {joint.finished} of {len(keys)} sizes.")
        yield key, result


def solve_seconds(key: Key) -> float:
    """A rough time for the solver to make this table, on one core."""
    return expected_seconds(_request(key, jobs=None))


def _solve(
    key: Key, progress: Progress, *, limits_only: bool, jobs: int | None = None
) -> IntervalTable:
    request = _request(key, jobs)
    if limits_only and key.method in SEARCHED and not key.design:
        inside = references(request, progress)
        return optimised_tables(request, inside, progress, limits_only=True)[0]
    return compute_tables(request, progress)[0]


def _request(key: Key, jobs: int | None) -> Request:
    options = kind_options(key.kind) | {"measure": key.measure, "method": key.method, "jobs": jobs}
    options |= design_options(key.design) | {"floor": key.floor}
    return check_request(key.n, key.m, [key.alpha], options)
