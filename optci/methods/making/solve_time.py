"""How long a solve takes."""

from optci.methods.making.request import Request
from optci.solvers.duration import duration_of, searches_for
from optci.solvers.run import EFFORTS


def search_count(request: Request) -> int:
    """One for each level that must be solved, each side of it, and each effort."""
    effort = EFFORTS[request.settings.get("effort", "normal")]
    efforts = 1 if effort.also_tried is None else 2
    return searches_for(request.measure, request.kind, request.alphas) * efforts


def expected_seconds(request: Request) -> float:
    """A rough time for the limits at normal effort, on one core."""
    measure, refined = request.measure, request.inside is not None
    duration = duration_of(measure, request.kind, search_count(request), refined=refined)
    return duration.seconds(measure.space.size)
