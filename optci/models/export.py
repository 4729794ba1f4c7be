"""Write a model for another solver."""

import pyomo.environ as pyo

from optci.core.running.files import PathLike, atomic_path
from optci.models.lock import exclusive


@exclusive
def write_model(model: pyo.ConcreteModel, path: PathLike) -> None:
    """Write LP or MPS, as the name ends."""
    with atomic_path(path) as temporary:
        model.write(
            str(temporary),
            io_options={"symbolic_solver_labels": True},
        )
