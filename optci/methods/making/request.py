"""The checked arguments of one solve."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypedDict, cast

from optci.core.checks import (
    InputError,
    check_alpha,
    check_choice,
    check_count,
    check_flag,
    check_kind,
    check_positive,
    check_step,
    either,
)
from optci.core.grids import Grid
from optci.core.parts.design import Design
from optci.core.parts.measure import QUANTITIES, Measure, design_from, measure_for
from optci.core.results.table import STRONGEST_PRIOR, IntervalTable
from optci.core.running.files import PathLike
from optci.methods.catalogue.choice import check_has_kind, check_table_level, check_table_size
from optci.methods.catalogue.floor import with_floor
from optci.methods.catalogue.inverted import check_gamma
from optci.methods.catalogue.method import Method
from optci.methods.catalogue.registry import (
    AVERAGE,
    BERGER_BOOS,
    FULL,
    OPTIMISED,
    PAPER_MEASURE,
    SEARCHED,
    find_measure,
    find_method,
    preferred_methods,
)
from optci.methods.making.reference_table import Inside, check_inside
from optci.solvers.run import EFFORTS

MOST_GRID_WORK = {"agresti-min": 2e10, "bsg": 2e8, "steps": 2e7, "paper": 3e6}
TAKERS = {
    "effort": (*SEARCHED, *FULL),
    "checkpoint": SEARCHED,
    "prior": SEARCHED,
    "inside": OPTIMISED,
    "time_limit": (*SEARCHED, *FULL, "bsg"),
    "solver_options": (*OPTIMISED, *FULL),
    "delta_step": (*FULL, "bsg", "agresti-min"),
    "p_step": (*FULL, "bsg", "agresti-min"),
    "formulation": FULL,
    "symmetric": FULL,
    "gamma": (BERGER_BOOS,),
    "floor": (AVERAGE,),
}
"""The methods on which each option has an effect."""


class SolveOptions(TypedDict, total=False):
    """The keyword options that `optci.solve` describes."""

    measure: str | None
    method: str | None
    alternative: str
    central: bool
    prior: Sequence[float] | None
    inside: PathLike | IntervalTable | None
    effort: str | None
    jobs: int | None
    time_limit: float | None
    checkpoint: PathLike | None
    solver_options: PathLike | None
    delta_step: float | None
    p_step: float | None
    formulation: str | None
    symmetric: bool
    gamma: float | None
    floor: float | None
    stages: Sequence[int] | None
    futility: int | Sequence[int | None] | None
    early_success: int | Sequence[int | None] | None
    population: int | None


@dataclass(frozen=True)
class Request:
    """What to solve. `settings` holds whatever decides the limits, beside sizes, level and kind."""

    n: int
    m: int | None
    alphas: tuple[float, ...]
    method: Method
    kind: str
    grid: Grid | None
    inside: Inside | None
    settings: dict[str, Any]
    jobs: int
    checkpoint: PathLike | None

    @property
    def measure(self) -> Measure:
        """The measure, at these sizes."""
        return measure_for(self.method.measure, self.n, self.m, design=self.method.design)


def kind_options(kind: str) -> SolveOptions:
    """The options that ask for a kind of table."""
    return {"central": True} if kind == "central" else {"alternative": kind}


def design_options(design: Design | None) -> SolveOptions:
    """The options that ask for a design."""
    return cast(SolveOptions, design.options if design else {})


def check_request(n: object, m: object, alphas: Iterable[Any], options: SolveOptions) -> Request:
    """Refuse bad input, and any option that would have no effect, before any work."""
    if unknown := sorted(set(options) - set(SolveOptions.__annotations__)):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    n = None if n is None else check_count(n, "n", least=1)
    m = None if m is None else check_count(m, "m", least=1)
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    if check_flag(given.get("symmetric", True), "symmetric"):
        given.pop("symmetric", None)
    measure = find_measure(given.get("measure"), has_m=m is not None)
    kind = check_kind(options.get("alternative", "two-sided"), options.get("central", False))
    if design := design_from(given, measure):
        n, method = design.planned_size(n), _method_of_design(given, measure, design, kind)
    elif n is None:
        raise InputError("give n, the size of the first group")
    else:
        method = _method(given, measure)
    check_has_kind(method, kind)
    grid = _grid(method, given)
    settings = _settings(method, grid, given)
    check_table_size(method, n, m, kind)
    if grid and m:
        most = MOST_GRID_WORK[settings.get("formulation", method.name)]
        if (n + 1) * (m + 1) * grid.delta_steps * grid.p_steps > most:
            raise InputError(
                f"these grids are too fine for {method.name} at n = {n}, m = {m}: "
                f"(n + 1)(m + 1) / (delta_step * p_step) must be at most {most:,.0f}"
            )
    jobs, levels, inside = check_jobs(given.get("jobs")), _levels(alphas), None
    method = with_floor(method, given.get("floor"), levels)
    if method.takes_gamma:
        settings["gamma"] = check_gamma(given.get("gamma"), min(levels), kind)
    if method.name == "refined":
        inside = check_inside(given.get("inside"), measure_for(method.measure, n, m), levels, kind)
        settings["inside"] = inside.label
    return Request(
        n, m, levels, method, kind, grid, inside, settings, jobs, given.get("checkpoint")
    )


def check_jobs(jobs: object, most: int = 8) -> int:
    """The number of cores to use: by default those available, up to `most`."""
    if jobs is None:
        affinity = getattr(os, "sched_getaffinity", None)
        return min(most, len(affinity(0)) if affinity else os.cpu_count() or 1)
    if (count := check_count(jobs, "jobs", least=1)) > 256:
        raise InputError(f"jobs must be at most 256, not {count}")
    return count


def _method(given: dict[str, Any], measure: str) -> Method:
    method = find_method(given.get("method"), measure)
    for name, takers in TAKERS.items():
        if name in given and method.name not in takers:
            raise InputError(f"{name} is for method {either(takers)}, not {method.name}")
    return find_method("refined", measure) if "inside" in given else method


def _method_of_design(given: dict[str, Any], measure: str, design: Design, kind: str) -> Method:
    first = next(one for one in preferred_methods(measure, design) if one.has_kind(kind))
    method = find_method(given.get("method", first.name), measure, design)
    for name in TAKERS:
        if name in given and not (
            name == "prior" and design.takes_prior and method.name in OPTIMISED
        ):
            raise InputError(f"{name} has no effect on {method.name} with {design.name}")
    return method


def _grid(method: Method, given: dict[str, Any]) -> Grid | None:
    steps = {
        name: check_step(given[name], name) for name in ("delta_step", "p_step") if name in given
    }
    if steps and method.measure != PAPER_MEASURE:
        raise InputError(f"the paper's grids are for a difference, not measure {method.measure}")
    if not steps and method.name not in (*FULL, "bsg"):
        return None
    delta_steps = steps.get("delta_step", 100)
    return Grid(delta_steps, steps.get("p_step", delta_steps))


def _settings(method: Method, grid: Grid | None, given: dict[str, Any]) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    if (method.name in SEARCHED and not method.design) or "effort" in given:
        settings["effort"] = check_choice(given.get("effort", "normal"), "effort", EFFORTS)
    if grid:
        settings |= {"delta_step": 1 / grid.delta_steps, "p_step": 1 / grid.p_steps}
    if method.name in FULL:
        formulation = given.get("formulation", "steps")
        settings["formulation"] = check_choice(formulation, "formulation", ("steps", "paper"))
        settings["symmetric"] = "symmetric" not in given
        if "effort" in given and (formulation == "paper" or given["effort"] == "quick"):
            raise InputError(
                f"{method.name} takes effort normal or thorough, with formulation steps"
            )
    if "prior" in given:
        settings["prior"] = _prior(given["prior"], method.measure)
    if "time_limit" in given:
        settings["time_limit"] = check_positive(given["time_limit"], "time_limit")
    if "solver_options" in given:
        from optci.solvers.highs.options import read_options

        settings["solver_options"] = read_options(given["solver_options"])
    return settings


def _prior(given: Any, measure: str) -> list[float]:
    """(a, b) for each group."""
    quantity = QUANTITIES[measure]
    if quantity.is_comparison and not quantity.has_m:
        raise InputError("a prior is for two independent groups, and pairs are not independent")
    values = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else []
    if not quantity.has_m and len(values) != 2:
        raise InputError("for one proportion, prior takes a and b of one Beta")
    if len(values) not in (2, 4):
        raise InputError("prior takes a and b of one Beta for both groups, or of one for each")
    prior = [check_positive(value, "each number of the prior") for value in values]
    if not 1 / STRONGEST_PRIOR <= min(prior) <= max(prior) <= STRONGEST_PRIOR:
        raise InputError("each number of the prior must be from 1e-6 to 1e6")
    return prior * (4 // len(prior)) if quantity.has_m else prior


def _levels(alphas: Iterable[Any]) -> tuple[float, ...]:
    levels = tuple(dict.fromkeys(check_alpha(alpha) for alpha in alphas))
    if not levels:
        raise InputError("give at least one alpha")
    check_table_level(min(levels))
    return levels
