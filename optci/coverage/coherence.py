"""Coherence of one table, and nestedness of several."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from optci.core.arrays import Bools, Ints
from optci.core.checks import InputError
from optci.core.results.table import IntervalTable, flat_limits, measure_of, series_of

ROUNDING = 1e-12


@dataclass(frozen=True)
class NestingViolation:
    """An outcome whose interval at `inner_alpha` sticks out of its interval at `outer_alpha`."""

    n: int
    m: int | None
    outcome: tuple[int, ...]
    inner_alpha: float
    outer_alpha: float


def coherence(table: IntervalTable) -> dict[str, bool]:
    """The coherence properties that apply to the table, and whether each holds."""
    measure, (lower, upper) = measure_of(table), flat_limits(table)
    estimate, (_, above) = measure.space.flat(table.estimate), measure.space.neighbours
    holds = {
        "contains_estimate": ~((lower - ROUNDING > estimate) | (estimate > upper + ROUNDING)),
        "monotone": np.array(
            [(side[above] >= side[:, None] - ROUNDING) | (above < 0) for side in (lower, upper)]
        ),
    }

    def opposite(outcomes: Ints) -> Bools:
        return np.isclose(
            upper, measure.scale.opposite(lower[outcomes]), measure.scale.slack, ROUNDING
        )

    if table.kind in ("two-sided", "central"):
        if measure.parameter.mirror is not None:
            holds["symmetric"] = opposite(measure.parameter.mirror)
        if table.n == table.m:
            holds["swap_invariant"] = opposite(measure.space.index.T.ravel())
    return {name: bool(everywhere.all()) for name, everywhere in holds.items()}


def nesting_violations(tables: Iterable[IntervalTable]) -> list[NestingViolation]:
    """Find the outcomes whose interval at a lower level is not inside that at a higher level.

    Parameters
    ----------
    tables
        Any tables. Two are compared if they have the same measure, sizes, method and kind.

    Returns
    -------
    list of NestingViolation
        Each has `n`, `m`, `outcome`, `inner_alpha` and `outer_alpha`. None means that all nest.

    Raises
    ------
    InputError
        If an item is not an `IntervalTable`.

    Examples
    --------
    >>> import optci
    >>> [found.outcome for found in nesting_violations(optci.solve_family(21, alphas=[0.1, 0.05]))]
    [(6,), (15,)]
    """
    families: dict[tuple[object, ...], list[IntervalTable]] = {}
    for table in tables:
        if not isinstance(table, IntervalTable):
            raise InputError("tables must hold nothing but IntervalTables")
        families.setdefault(series_of(table), []).append(table)
    return [
        NestingViolation(inner.n, inner.m, outcome, inner.alpha, outer.alpha)
        for family in families.values()
        for outer, inner in combinations(sorted(family, key=lambda table: table.alpha), 2)
        if outer.alpha < inner.alpha
        for outcome in _sticking_out(inner, outer)
    ]


def _sticking_out(inner: IntervalTable, outer: IntervalTable) -> list[tuple[int, ...]]:
    space = measure_of(inner).space
    is_out = (inner.lower < outer.lower - ROUNDING) | (inner.upper > outer.upper + ROUNDING)
    return list(map(tuple, np.stack(space.outcomes, axis=1)[space.flat(is_out)].tolist()))
