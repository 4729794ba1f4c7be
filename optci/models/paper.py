"""Problem 2 of Peer & Azriel (section 4), as printed."""

import numpy as np
import pyomo.core as pyo

from optci.core.arrays import Ints
from optci.core.grids import Grid
from optci.core.parts.measure import measure_for
from optci.measures.difference import Difference
from optci.models.lock import exclusive
from optci.models.region import ROW_SCALE


@exclusive
def paper_model(
    alpha: float, grid: Grid, lower: Ints, upper: Ints, *, symmetric: bool
) -> pyo.ConcreteModel:
    """Minimise the total length, with the variables set to the start `lower`, `upper` (in steps).

    The constraints carry the paper's equation numbers. Only the coverage rows are rescaled.
    """
    n, m, steps = lower.shape[0] - 1, lower.shape[1] - 1, grid.delta_steps
    outcomes, deltas = list(np.ndindex(lower.shape)), range(-steps, steps + 1)
    model = pyo.ConcreteModel(name="total_length_as_printed")
    model.lower = pyo.Var(outcomes, bounds=(-1, 1), initialize=lambda _, *at: lower[at] / steps)
    model.upper = pyo.Var(outcomes, bounds=(-1, 1), initialize=lambda _, *at: upper[at] / steps)
    model.covers = pyo.Var(
        outcomes,
        deltas,
        domain=pyo.Binary,
        initialize=lambda _, x, y, step: int(lower[x, y] <= step <= upper[x, y]),
    )
    model.total_length = pyo.Objective(
        expr=pyo.quicksum(model.upper[at] - model.lower[at] for at in outcomes)
    )

    model.eq4_coverage = pyo.ConstraintList()
    scale, space = ROW_SCALE / alpha, measure_for(Difference.name, n, m).two_counts
    for step in deltas:
        weights = space.probabilities(*grid.points(step)) * scale
        for row in weights.reshape(-1, *lower.shape):
            terms = [float(row[at]) * model.covers[*at, step] for at in outcomes if row[at] > 1e-9]
            model.eq4_coverage.add(pyo.quicksum(terms) >= (1 - alpha) * scale)
    model.eq5_lower = pyo.Constraint(
        outcomes,
        deltas,
        rule=lambda b, x, y, k: b.covers[x, y, k] <= (k / steps - b.lower[x, y]) / 2 + 1,
    )
    model.eq5_upper = pyo.Constraint(
        outcomes,
        deltas,
        rule=lambda b, x, y, k: b.covers[x, y, k] <= (b.upper[x, y] - k / steps) / 2 + 1,
    )
    model.eq7_count = pyo.Constraint(
        outcomes,
        rule=lambda b, x, y: (
            pyo.quicksum(b.covers[x, y, k] for k in deltas)
            == (b.upper[x, y] - b.lower[x, y]) * steps + 1
        ),
    )
    if symmetric:
        model.eq8_symmetry = pyo.Constraint(
            outcomes, rule=lambda b, x, y: b.upper[x, y] == -b.lower[n - x, m - y]
        )
    return model


def paper_limits(model: pyo.ConcreteModel, shape: tuple[int, ...], steps: int) -> tuple[Ints, Ints]:
    """The limits, in steps, that the model's variables hold."""
    lower, upper = (
        np.array([round(variable[at].value * steps) for at in np.ndindex(shape)]).reshape(shape)
        for variable in (model.lower, model.upper)
    )
    return lower, upper
