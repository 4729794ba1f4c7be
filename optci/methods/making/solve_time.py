"""How long a solve takes."""

from optci.methods.making.request import Request
from optci.solvers.run import EFFORTS
from optci.solvers.search.levels import plan_levels, tail_of, usual_levels

START_SECONDS = 1.5
"""To load the solver."""
SEARCH_SECONDS, OUTCOME_SECONDS, OUTCOME_POWER = 0.7, 0.0031, 1.1
"""One search for a difference, as measured on one core: a fixed time, and one that grows with this
power of the number of outcomes."""
TWINS_FACTOR, PAIRS_FACTOR, RATIO_FACTOR, TWO_LAYERS_FACTOR, REFINED_FACTOR = 0.6, 1.8, 1.8, 1.5, 3
"""How much longer the growing part was measured to take in other problems."""


def search_count(request: Request) -> int:
    """One for each level that must be solved, each side of it, and each effort."""
    measure, effort = request.measure, EFFORTS[request.settings.get("effort", "normal")]
    tails = [tail_of(alpha, request.kind) for alpha in request.alphas]
    levels = plan_levels(tails, usual_levels(request.kind == "two-sided"))
    sides = 2 if request.kind == "central" and measure.parameter.mirror is None else 1
    efforts = 1 if effort.also_tried is None else 2
    return len(levels) * sides * efforts


def expected_seconds(request: Request) -> float:
    """A rough time for the limits at normal effort, on one core."""
    measure = request.measure
    each = OUTCOME_SECONDS * float(measure.space.size**OUTCOME_POWER)
    if measure.parameter.has_twins:
        each *= TWINS_FACTOR
    if request.m is None:
        each *= PAIRS_FACTOR
    if measure.scale.is_ratio:
        each *= RATIO_FACTOR
    if request.kind == "two-sided" and measure.parameter.mirror is None:
        each *= TWO_LAYERS_FACTOR
    if request.inside is not None:
        each *= REFINED_FACTOR
    return START_SECONDS + search_count(request) * (SEARCH_SECONDS + each)
