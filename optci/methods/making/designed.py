"""The tables of one proportion that is sampled by a `Design`."""

from dataclasses import replace

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.checks import SolverError
from optci.core.parts.measure import Measure
from optci.core.parts.ordered import CountedValues
from optci.core.results.table import IntervalTable, objective_of, table_from
from optci.core.running.progress import Progress
from optci.coverage.certify import certified
from optci.measures.population import Hypergeometric
from optci.methods.catalogue.method import Method
from optci.methods.making.request import Request


def designed_table(request: Request, alpha: float, progress: Progress) -> IntervalTable:
    """The shortest table, or that of a method with a function for its limit."""
    measure, method = request.measure, request.method
    labels = {"alpha": alpha, "method": method.name, "kind": request.kind}
    if method.function is None:
        return _shortest(request, alpha, progress)
    every = np.arange(measure.space.size)
    lower, upper = tail_limits(method, measure, every, alpha, request.kind)
    if not isinstance(measure.space, CountedValues):  # Those limits are counts, and so are exact.
        lower, upper = measure.scale.round_down(lower), measure.scale.round_up(upper)
    return table_from(measure, lower, upper, **labels)


def tail_limits(
    method: Method, measure: Measure, outcomes: Ints, alpha: float, kind: str
) -> tuple[Floats, Floats]:
    """The limits of some outcomes. The upper come from the reflection, whose order is reversed."""
    function, error = method.function, method.error_rate(alpha, kind)
    assert function is not None
    lower, upper = np.zeros(len(outcomes)), np.ones(len(outcomes))
    if kind != "less":
        lower[:] = [function(measure.ordered, at, error) for at in outcomes.tolist()]
    if kind != "greater":
        other = measure.reflected.ordered
        upper[:] = [1 - function(other, other.size - 1 - at, error) for at in outcomes.tolist()]
    return lower, measure.ordered.nearest_value(upper)


def _shortest(request: Request, alpha: float, progress: Progress) -> IntervalTable:
    """The least under constraints that are a hair too loose, if its certificate holds.

    Otherwise they are made a hair too tight, and the first table gives the bound.
    """
    from optci.solvers.ordered import path, population

    measure, prior = request.measure, request.settings.get("prior")
    labels = {"alpha": alpha, "method": request.method.name, "settings": request.settings}
    bounds = []
    for cautious in (False, True):
        progress("shortest table", 0.0)
        if isinstance(measure.space, Hypergeometric):
            found = population.shortest(measure.space, alpha, cautious=cautious)
        else:
            found = path.shortest(measure, alpha, prior, cautious=cautious)
        bounds.append(found.least_length)
        table = certified(table_from(measure, found.lower, found.upper, **labels), progress)
        if table.certified:
            bound = min(round(max(bounds[0], 0), 12), objective_of(table))
            return replace(table, lower_bound=bound)
    raise SolverError(f"the table at alpha {alpha:g} is {table.certificate}")
