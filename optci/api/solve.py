"""Compute whole tables, and check anybody's."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Unpack

import numpy as np

from optci.core.checks import InputError
from optci.core.results.certificate import Certificate
from optci.core.results.table import IntervalTable, measure_of
from optci.core.running.progress import progress_bar
from optci.coverage.certify import certify
from optci.methods.making.request import SolveOptions, check_request
from optci.methods.making.tabulate import compute_tables

MOST_VERIFIED_OUTCOMES, LARGEST_VERIFIED_GROUP = 201 * 201, 5000


def solve(
    n: int | None = None,
    m: int | None = None,
    *,
    alpha: float = 0.05,
    progress: bool = False,
    **options: Unpack[SolveOptions],
) -> IntervalTable:
    """Compute the table of intervals for two groups, for pairs, or for one proportion.

    The default method solves Problem 2 of Peer & Azriel, with coverage proven for every (p1, p2).

    Parameters
    ----------
    n, m
        The sizes of the groups. A trial with `stages` needs neither.
    alpha
        The error rate, from 0.0001 to 0.5.
    progress
        Show a progress bar on standard error.
    measure
        "difference" by default, "ratio" or "odds-ratio"; or "paired", with n pairs and no m.
    method
        By default "optimal", or "blyth-still" for one proportion. "refined" is the shortest found
        inside Agresti-Min. docs/methods.md lists them all.
    alternative
        "two-sided"; "greater" for a lower limit alone; or "less" for an upper limit alone.
    central
        Keep each tail at most alpha/2.
    inside
        A method's name, a file or an `IntervalTable` that no interval may be wider than. It must
        be exact. The result's method is "refined".
    prior
        (a, b) of a Beta prior for both groups, or (a1, b1, a2, b2): minimise the expected length.
        Coverage still holds for every (p1, p2).
    stages, futility, early_success, population
        A trial with looks, or a finite population, as in `proportion_ci`.
    effort
        "quick", "normal" or "thorough": trades time for length and bound.
    jobs
        The number of cores. The result does not depend on it.
    time_limit
        Seconds after which the search stops and certifies what it has.
    checkpoint
        A .json file for the state of the solve. By default it is kept in the user's cache.
    solver_options
        A file of HiGHS options, with `name = value` on each line.
    delta_step, p_step
        The grids of "full1", "full2", "full3", "bsg" and "agresti-min".
    gamma
        For "berger-boos": the error rate of its confidence set, by default 1e-6.
    floor
        For "average", whose coverage is 1 - alpha as a mean under `prior` or the uniform one: the
        lowest that it may be anywhere. By default 1 - 1.4 alpha.
    formulation, symmetric
        For the "full" methods: "steps" or "paper", and whether to impose equation (8).

    Returns
    -------
    IntervalTable
        With the certificate of its coverage, whatever the method.

    Raises
    ------
    InputError
        If an option is impossible or has no effect on the method, or the sizes are past its limit.
    SolverError
        If the solver fails, or its table does not pass the certificate.

    References
    ----------
    Peer & Azriel, Optimal confidence interval for the difference between proportions.

    Examples
    --------
    >>> table = solve(2, 1)
    >>> table.certified, table[2, 0].upper
    (True, 1.0)
    """
    if isinstance(alpha, list | tuple | np.ndarray):
        raise InputError("alpha must be one number; for several levels use solve_family")
    return solve_family(n, m, alphas=[alpha], progress=progress, **options)[0]


def solve_family(
    n: int | None = None,
    m: int | None = None,
    *,
    alphas: Iterable[float] = (0.1, 0.05, 0.01),
    progress: bool = False,
    **options: Unpack[SolveOptions],
) -> list[IntervalTable]:
    """Compute the tables of several levels. Those of "optimal" for a comparison are nested.

    Parameters
    ----------
    n, m, progress, **options
        As in `solve`.
    alphas
        The error rates.

    Returns
    -------
    list of IntervalTable
        One for each error rate, in the order given.

    Raises
    ------
    InputError, SolverError
        As in `solve`.

    References
    ----------
    Peer & Azriel, Optimal confidence interval for the difference between proportions.

    Examples
    --------
    >>> [table[7].lower for table in solve_family(10, alphas=[0.1, 0.05], method="blaker")]
    [0.3937, 0.3805]
    """
    if not isinstance(alphas, Iterable):
        raise InputError(f"alphas must be a list of error rates, not {alphas!r}")
    request = check_request(n, m, alphas, options)
    with progress_bar(progress) as report:
        return compute_tables(request, report)


def verify(table: IntervalTable, *, progress: bool = False) -> Certificate:
    """Prove or refute that a table keeps its level for every parameter value.

    A table with a `floor` must keep that everywhere, and its level on average.

    Parameters
    ----------
    table
        Anybody's table. A certificate that it already carries is ignored.
    progress
        Show a progress bar on standard error.

    Returns
    -------
    Certificate
        The verdict, a proven bound on the coverage, and the worst point found.

    Raises
    ------
    InputError
        If the table has more than 40,401 outcomes, or a group of more than 5,000.

    Examples
    --------
    >>> mine = IntervalTable(lower=[0, 0.06], upper=[0.94, 1], alpha=0.05, method="mine")
    >>> verify(mine).status
    'refuted'
    """
    if not isinstance(table, IntervalTable):
        raise InputError("table must be an IntervalTable; read a file with optci.load first")
    if (
        table.lower.size > MOST_VERIFIED_OUTCOMES
        or max(table.lower.shape) > LARGEST_VERIFIED_GROUP + 1
    ):
        raise InputError(
            f"verify takes tables of up to {MOST_VERIFIED_OUTCOMES:,} outcomes "
            f"and groups of up to {LARGEST_VERIFIED_GROUP}"
        )
    if (design := measure_of(table).space.design) and design.why_no_table:
        raise InputError(design.why_no_table)
    with progress_bar(progress) as report:
        return certify(table, report)
