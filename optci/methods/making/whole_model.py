"""A request as one Pyomo model, to be written out for another solver."""

from typing import Any

from optci.core.checks import InputError, check_step
from optci.core.running.progress import silent
from optci.methods.making.optimise import task_of
from optci.methods.making.request import Request
from optci.methods.making.tabulate import references

MOST_BINARIES = 100_000


def whole_model(request: Request, step: float | None) -> Any:
    """The paper's model on its grid, or that of `optimal` on cells of the bounded scale."""
    from optci.solvers.optimal import optimal_model
    from optci.solvers.paper.grid_methods import GridProblem

    if request.grid is not None:
        problem = GridProblem(
            request.measure, request.alphas[0], request.grid, request.settings["symmetric"]
        )
        return problem.whole_model(request.settings["formulation"])
    if request.kind == "central":
        raise InputError("a central table is two one-sided models; write each at half of alpha")
    steps = check_step(step or 0.01, "delta_step")
    if request.measure.space.size * steps > MOST_BINARIES:
        raise InputError(
            f"the outcomes over delta_step must be at most {MOST_BINARIES:,} for a written model, "
            f"not {request.measure.space.size * steps:,}"
        )
    return optimal_model(task_of(request, references(request, silent)), steps)
