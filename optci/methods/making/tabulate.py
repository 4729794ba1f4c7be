"""The certified tables of a request, whatever its method."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from optci.classical.unconditional.grid_inversion import agresti_min_on_grid
from optci.core.arrays import Floats
from optci.core.results.table import IntervalTable, table_from
from optci.core.running.progress import Progress
from optci.coverage.certify import certified
from optci.methods.making.designed import designed_table
from optci.methods.making.optimise import grid_tables, optimised_tables
from optci.methods.making.reference_table import check_exact
from optci.methods.making.request import Request, check_request, kind_options


def compute_tables(request: Request, progress: Progress) -> list[IntervalTable]:
    """One table for each level, with its certificate."""
    if request.method.design:
        tables = [designed_table(request, alpha, progress) for alpha in request.alphas]
    elif request.method.function is not None:
        tables = [_tabulated(request, alpha, progress) for alpha in request.alphas]
    elif request.grid is not None:
        tables = grid_tables(request, progress)
    else:
        tables = optimised_tables(request, references(request, progress), progress)
    return [with_verdict(table, request, progress) for table in tables]


def references(request: Request, progress: Progress) -> Callable[[float], IntervalTable | None]:
    """For each level, the exact table that the request must stay inside, if there is one."""

    @cache
    def reference(alpha: float) -> IntervalTable | None:
        if (inside := request.inside) is None:
            return None
        if inside.method is None:
            return next(table for table in inside.tables if table.alpha == alpha)
        options = kind_options(request.kind)
        options |= {"measure": inside.method.measure, "method": inside.method.name}
        (table,) = compute_tables(check_request(request.n, request.m, [alpha], options), progress)
        return check_exact(table, inside.label)

    return reference


def with_verdict(table: IntervalTable, request: Request, progress: Progress) -> IntervalTable:
    """Attach the certificate, and say so if the table is less than exact."""
    if table.certificate is None:
        table = certified(table, progress)
    if table.certified or (request.method.exact and not request.grid):
        return table
    note = (
        "This table is exact only on its grid: coverage is not assured between the grid points."
        if request.grid
        else "This method is approximate: it does not promise its level."
    )
    return replace(table, notes=(note, *table.notes))


def _tabulated(request: Request, alpha: float, progress: Progress) -> IntervalTable:
    """The table of a method that has a function for its lower limit."""
    measure, scale = request.measure, request.measure.scale
    method = request.method.with_settings(alpha, request.kind, request.settings.get("gamma"))
    if request.grid:
        on_grid = agresti_min_on_grid(measure, alpha, request.grid, progress)
        return _from_lower_limits(request, alpha, [on_grid / request.grid.delta_steps] * 2)
    error = method.error_rate(alpha, request.kind)
    limits_of = cache(lambda side: method.table_limits(side, error, progress))
    sides = {"greater": [measure] * 2, "less": [measure.reflected] * 2}  # One side goes unused.
    lowers = [limits_of(side) for side in sides.get(request.kind, [measure, measure.reflected])]
    table = _from_lower_limits(request, alpha, lowers)
    # A limit such as 0.05 is computed a hair outside its true value. It need not lose a whole
    # unit to rounding, provided that the certificate agrees.
    if not scale.is_ratio:
        closer = _from_lower_limits(request, alpha, [lower + 1e-11 for lower in lowers])
        if not np.array_equal([closer.lower, closer.upper], [table.lower, table.upper], True):
            closer = certified(closer, progress)
            table = closer if closer.certified or not method.exact else table
    if method.name == "blyth-still":
        table = replace(table, lower_bound=round(1 - 2 * float(lowers[0].mean()) - 1e-9, 9))
    return table


def _from_lower_limits(request: Request, alpha: float, lowers: list[Floats]) -> IntervalTable:
    """Round outward the lower limits of the measure and of its reflection."""
    measure, kind, scale = request.measure, request.kind, request.measure.scale
    lower, reflected = lowers if request.grid else map(scale.round_down, lowers)
    upper = np.empty(measure.space.size)
    # A ratio's digits are not those of its inverse, so that is rounded once, after inverting.
    upper[measure.parameter.opposites] = scale.round_opposite(
        lowers[1] if scale.is_ratio else reflected, up=True
    )
    return table_from(
        measure,
        np.full(measure.space.size, scale.lowest) if kind == "less" else lower,
        np.full(measure.space.size, scale.highest) if kind == "greater" else upper,
        alpha=alpha,
        method=request.method.name,
        kind=kind,
        settings=request.settings,
    )
