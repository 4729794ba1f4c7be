"""Methods side by side."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from optci.core.checks import InputError, check_kind, check_probability
from optci.core.parts.measure import Measure
from optci.core.results.table import IntervalTable, is_exact, measure_of
from optci.core.running.progress import Progress, progress_bar
from optci.coverage.comparison import against, at_point
from optci.coverage.criteria import criteria
from optci.methods.answers.hypothesis import check_null
from optci.methods.catalogue.floor import check_no_floor
from optci.methods.catalogue.registry import (
    AVERAGE,
    BERGER_BOOS,
    COMPARED,
    FULL,
    METHODS,
    PAPER_MEASURE,
    find_measure,
    find_method,
    usual_reference,
)
from optci.methods.making.default_tables import default_table
from optci.methods.making.optimise import agresti_min_length, widened
from optci.methods.making.request import (
    Request,
    SolveOptions,
    check_request,
    design_options,
    kind_options,
)
from optci.methods.making.tabulate import compute_tables, with_verdict

if TYPE_CHECKING:
    import pandas as pd

PAPER_MODES: dict[str, SolveOptions] = {
    "am1": {"method": "agresti-min", "delta_step": 0.01},
    "am2": {"method": "agresti-min", "delta_step": 0.001},
    "bsg1": {"method": "bsg", "delta_step": 0.01, "p_step": 0.02},
    "bsg2": {"method": "bsg", "delta_step": 0.001, "p_step": 0.01},
}
PAPER_METHODS = ("wald", "agresti-caffo", "newcombe", *PAPER_MODES, *FULL, "optimal")
PAPER_SIZES, PAPER_ALPHAS = ((9, 6), (14, 7), (10, 10)), (0.01, 0.05, 0.1)


def compare(
    n: int,
    m: int | None = None,
    *,
    alpha: float = 0.05,
    methods: Iterable[str] | None = None,
    alternative: str = "two-sided",
    central: bool = False,
    measure: str | None = None,
    at: Sequence[float] | None = None,
    null: float | None = None,
    gamma: float | None = None,
    floor: float | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """The six criteria of Peer & Azriel (section 5.2) and the proven minimum coverage.

    Parameters
    ----------
    n, m, alpha, alternative, central, measure, gamma, floor, progress
        As in `solve`.
    methods
        By default the usual ones. Besides the names that `solve` takes, there are the paper's
        modes "am1", "am2", "bsg1" and "bsg2".
    at
        A point (p1, p2), or (p,), at which to give the `expected_length` and the `power` too.
    null
        The value that `power` is the chance to exclude. By default it is no effect, or 0.5 for one
        proportion.

    Returns
    -------
    pandas.DataFrame
        One row for each method, with every probability as a fraction of 1. `longer_share` is the
        share of outcomes whose interval is longer than Agresti-Min's (Chan-Zhang's if one-sided
        or central), and `worst_ratio` the largest ratio of the two lengths. `certified` is whether
        the method is exact. With "average" there is a column `floor`.

    Raises
    ------
    InputError
        If an option is impossible, or a method has no table of these sizes or of this kind.

    References
    ----------
    Peer & Azriel, Optimal confidence interval for the difference between proportions.

    Examples
    --------
    >>> compare(9, 6, methods=["wald", "newcombe"])["average_length"].round(3).tolist()
    [0.728, 0.745]
    """
    import pandas as pd

    requests = named_requests(
        n, m, alpha, methods, check_kind(alternative, central), measure, gamma, floor
    )
    point = check_point(at, null, next(iter(requests.values())).measure)
    with progress_bar(progress) as report:
        return pd.DataFrame(comparison_rows(named_tables(requests, report), point, report))


class Scenario(NamedTuple):
    """Where the power is wanted, and the value that it is the chance to exclude."""

    point: tuple[float, ...]
    null: float


def check_point(at: object, null: object, measure: Measure) -> Scenario | None:
    """A point of the measure's parameter space with its null, if a point is given."""
    if at is None:
        if null is not None:
            raise InputError("null is for the power, so it needs a point to compare at")
        return None
    values, names = list(at) if isinstance(at, Iterable) else [at], measure.space.point_names
    if len(values) != len(names):
        raise InputError(f"the point to compare at must give {' and '.join(names)}")
    point = tuple(map(check_probability, values, names))
    if min(measure.space.cells(*point)) < -1e-12:
        raise InputError(f"{' + '.join(names)} must be at most 1")
    return Scenario(
        point, measure.scale.null if null is None else check_null(null, measure.quantity)
    )


def named_requests(
    n: int,
    m: int | None,
    alpha: float,
    names: Iterable[str] | None,
    kind: str,
    measure: str | None = None,
    gamma: float | None = None,
    floor: float | None = None,
) -> dict[str, Request]:
    """A checked request for each name; by default, for the usual methods that have this kind."""
    measure = find_measure(measure, has_m=m is not None)
    if names is None:
        usual = [METHODS[measure][name] for name in COMPARED.get(measure, "").split()]
        usual = usual or list(METHODS[measure].values())
        names = [
            one.name
            for one in usual
            if one.has_kind(kind) and one.largest_table and not one.takes_gamma
        ]
    names = [names] if isinstance(names, str) else list(names)
    if not names:
        raise InputError("name at least one method")
    if gamma is not None and BERGER_BOOS not in names:
        raise InputError(f"gamma is for method {BERGER_BOOS}")
    if AVERAGE not in names:
        check_no_floor(floor)
    requests = {}
    for name in names:
        options = PAPER_MODES.get(name, {"method": name}) | kind_options(kind)
        options |= {"measure": measure, "gamma": gamma if name == BERGER_BOOS else None}
        options |= {"floor": floor if name == AVERAGE else None}
        requests[name] = check_request(n, m, [alpha], options)
    return requests


def named_tables(requests: dict[str, Request], progress: Progress) -> dict[str, IntervalTable]:
    """The table of each request. The three Full methods share one solve."""
    tables, full1 = {}, None
    for name, request in requests.items():
        case = request.n, request.m, request.alphas[0], request.kind, progress
        if name in FULL:
            full1 = full1 or default_table(find_method("full1", PAPER_MEASURE), *case)
            tables[name] = with_verdict(widened(full1, name), request, progress)
        elif name in PAPER_MODES or request.method.takes_gamma:
            tables[name] = compute_tables(request, progress)[0]
        else:
            tables[name] = default_table(request.method, *case)
    return tables


def reference_for(
    tables: dict[str, IntervalTable], name: str | None, progress: Progress
) -> IntervalTable:
    """The table of a method, by default the usual reference, that is like these in all else."""
    first = next(iter(tables.values()))
    design = measure_of(first).space.design
    name = name or usual_reference(first.measure, first.kind, design)
    if name in tables:
        return tables[name]
    if design:
        options = kind_options(first.kind) | design_options(design) | {"method": name}
        return compute_tables(check_request(first.n, None, [first.alpha], options), progress)[0]
    requests = named_requests(first.n, first.m, first.alpha, [name], first.kind, first.measure)
    return named_tables(requests, progress)[name]


def comparison_rows(
    tables: dict[str, IntervalTable], point: Scenario | None, progress: Progress
) -> list[dict[str, Any]]:
    """The criteria of each table, under its name."""
    reference = reference_for(tables, None, progress)
    has_floor = any(table.floor for table in tables.values())
    return [
        {
            "n": table.n,
            "m": table.m,
            "alpha": table.alpha,
            "method": name,
            **criteria(table),
            "min_coverage": table.certificate and table.certificate.min_coverage,
            "certified": is_exact(table),
            **({"floor": table.floor} if has_floor else {}),
            "measure": table.measure,
            "reference": reference.method,
            **against(table, reference),
            **({} if point is None else at_point(table, *point)),
        }
        for name, table in tables.items()
    ]


def length_saved(request: Request, name: str, progress: Progress) -> float:
    """The fraction by which a method is shorter than Agresti-Min: equation (9) of Peer & Azriel.

    For a difference that is their AM2, on a grid of step 0.001.
    """
    table = named_tables({name: request}, progress)[name]
    if table.measure == PAPER_MEASURE:
        known = table.settings.get("agresti_min_length")
        reference = known or agresti_min_length(request.measure, table.alpha, progress)
    else:
        reference = reference_for({name: table}, None, progress).average_length
    return 1 - table.average_length / reference
