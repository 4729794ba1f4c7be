"""Problem 2 of Peer & Azriel (section 3.2), for any finite family of distributions.

Arrays are indexed [value, outcome], and the binary `covers` says whether the outcome's interval
holds the value. With one point for each value, this is their problem (1) for one proportion.
"""

from collections.abc import Mapping

import numpy as np
import pyomo.core as pyo

from optci.core.arrays import Bools, Floats, Ints
from optci.models.lock import exclusive
from optci.models.region import ROW_SCALE


@exclusive
def intervals_model(
    shares: Mapping[int, Floats],
    steps: Floats,
    *,
    fixed: Bools,
    free: Bools,
    start: Bools,
    least_sizes: Ints,
) -> pyo.ConcreteModel:
    """Minimise the sum of upper - lower, where `steps` are the distances between the values.

    A table covers all of `fixed` and any of `free`. For each outcome, `fixed` is an unbroken run or
    empty, and the two together are an unbroken run. For each value with a free outcome, `shares` is
    indexed [point, outcome], and those that are not covered may sum to 1 at each point. Value k is
    covered by at least `least_sizes[k]` outcomes: the optimum of Problem 1, as a cut.
    """
    model = pyo.ConcreteModel(name="shortest_intervals")
    cells = [(k, i) for k, i in np.argwhere(free).tolist()]
    model.covers = pyo.Var(cells, domain=pyo.Binary, initialize=lambda _, k, i: int(start[k, i]))
    added = _keep_unbroken(model, steps.tolist(), fixed, free, start)
    settled = float((steps * (fixed[:-1] & fixed[1:]).sum(axis=1)).sum())
    model.total_length = pyo.Objective(expr=settled + added)
    model.coverage = pyo.ConstraintList()
    model.region_size = pyo.ConstraintList()
    for k, rows in shares.items():
        covers = [model.covers[k, i] for i in np.flatnonzero(free[k]).tolist()]
        excesses = (rows[:, ~fixed[k]].sum(axis=1) - 1) * ROW_SCALE
        for row, excess in zip(rows[:, free[k]] * ROW_SCALE, excesses.tolist(), strict=True):
            if excess > 0 and row.any():
                terms = (w * cover for w, cover in zip(row.tolist(), covers, strict=True) if w)
                model.coverage.add(pyo.quicksum(terms) >= excess)
        if (lacking := int(least_sizes[k] - fixed[k].sum())) > 0:
            model.region_size.add(pyo.quicksum(covers) >= lacking)
    return model


def _keep_unbroken(
    model: pyo.ConcreteModel, steps: list[float], fixed: Bools, free: Bools, start: Bools
) -> pyo.NumericValue:
    """Add the rows that make each outcome's values an interval. Return the length that is free."""
    anchored = np.asarray(fixed.any(axis=0))
    links = [(k, i) for k, i in np.argwhere(free[:-1] & free[1:] & ~anchored).tolist()]
    model.joins = pyo.Var(
        links, domain=pyo.Binary, initialize=lambda _, k, i: int(start[k, i] and start[k + 1, i])
    )
    model.unbroken = pyo.ConstraintList()
    covers, lengths = model.covers, []
    for i in np.flatnonzero(free.any(axis=0)).tolist():
        values = np.flatnonzero(free[:, i]).tolist()
        if anchored[i]:  # The interval grows outward from its fixed part.
            anchor = fixed[:, i].argmax()
            for k in values:
                inner = k + 1 if k < anchor else k - 1
                lengths.append(steps[min(k, inner)] * covers[k, i])
                if free[inner, i]:
                    model.unbroken.add(covers[k, i] <= covers[inner, i])
        else:  # Only a single run has just one value more than it has joined neighbours.
            for k in values[:-1]:
                lengths.append(steps[k] * model.joins[k, i])
                model.unbroken.add(model.joins[k, i] <= covers[k, i])
                model.unbroken.add(model.joins[k, i] <= covers[k + 1, i])
            joined = pyo.quicksum(model.joins[k, i] for k in values[:-1])
            model.unbroken.add(pyo.quicksum(covers[k, i] for k in values) == joined + 1)
    return pyo.quicksum(lengths)
