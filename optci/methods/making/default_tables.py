"""The tables behind intervals: published, cached, or solved now."""

from collections.abc import Iterator, Sequence

from optci.core.parts.measure import QUANTITIES
from optci.core.parts.quantity import Size
from optci.core.results.table import OTHER_SIDE, IntervalTable, swapped
from optci.core.running.progress import Progress
from optci.coverage.certify import certified
from optci.methods.catalogue.method import Method
from optci.tables.sets.cached import cache_table
from optci.tables.sets.key import Key
from optci.tables.sets.published import stored_table


def default_table(
    method: Method, n: int, m: int | None, alpha: float, kind: str, progress: Progress
) -> IntervalTable:
    """The limits that `solve` gives at default settings, without solving what is already known.

    A table that `ci` left in the cache has no lower bound, and no length of Agresti-Min.
    """
    ((_, table),) = default_tables(method, [(n, m)], alpha, kind, progress, limits_only=False)
    # Turning a ratio's table round widens it a little, which its certificate should show.
    return certified(table) if method.stored and n < (m or 0) and _is_ratio(method) else table


def default_tables(
    method: Method,
    sizes: Sequence[Size],
    alpha: float,
    kind: str,
    progress: Progress,
    *,
    processes: bool = False,
    limits_only: bool = True,
) -> Iterator[tuple[Size, IntervalTable]]:
    """The table of each size, in any order. With `processes`, several are solved at once.

    With `limits_only`, no time goes to the figures that a table's length is judged by.
    """
    served: dict[Key, list[Size]] = {}
    for n, m in sizes:
        served.setdefault(_key(method, n, m, alpha, kind), []).append((n, m))
    for key, table in _tables(method, list(served), progress, processes, limits_only):
        for size in served[key]:
            yield size, table if size[0] == key.n else swapped(table)


def seconds_to_solve(method: Method, sizes: Sequence[int], alpha: float, kind: str) -> float:
    """About how long the solver would need for a table. It is 0 if the solver is not needed."""
    from optci.methods.making.missing_tables import solve_seconds

    key = _key(method, sizes[0], sizes[1] if sizes[1:] else None, alpha, kind)
    needs_solver = method.function is None and not method.design
    return solve_seconds(key) if needs_solver and not stored_table(key) else 0.0


def _key(method: Method, n: int, m: int | None, alpha: float, kind: str) -> Key:
    """One stored table serves the groups in both orders, and has the larger first."""
    # A ratio's refined table is cut to its own reference, so it is no other's inverse.
    reversible = method.stored and not (_is_ratio(method) and method.name == "refined")
    if reversible and m is not None and n < m:
        return Key(
            method.measure, method.name, OTHER_SIDE.get(kind, kind), m, n, alpha, floor=method.floor
        )
    return Key(method.measure, method.name, kind, n, m, alpha, method.design, method.floor)


def _tables(
    method: Method, keys: list[Key], progress: Progress, processes: bool, limits_only: bool
) -> Iterator[tuple[Key, IntervalTable]]:
    """Those that are stored, and then the rest, which are cached as they come."""
    missing = []
    for key in keys:
        table = stored_table(key) if method.stored else None
        if table is None:
            missing.append(key)
        else:
            yield key, table
    if not missing:
        return
    from optci.methods.making.missing_tables import (
        missing_tables,  # A lookup need not wait for this.
    )

    solved = missing_tables(method, missing, progress, processes=processes, limits_only=limits_only)
    for key, table in solved:
        if method.stored:
            cache_table(key, table)
        yield key, table


def _is_ratio(method: Method) -> bool:
    return QUANTITIES[method.measure].scale.is_ratio
