"""The result for a study whose sizes and probabilities are all known."""

from typing import Any

from optci.planning.limits import takes
from optci.planning.looks import design_figures
from optci.planning.rejection import DECIMALS, Rejection
from optci.planning.results import Power
from optci.planning.rough import rough_label, rough_power


def power_of(rejection: Rejection) -> Power:
    """By sums, unless the sizes are past the limit of a score test."""
    study, sizes = rejection.study, rejection.measure.space.sizes
    hypothesis = study.hypothesis
    return Power(
        n=sizes[0],
        m=sizes[1] if sizes[1:] else None,
        p1=study.point[0],
        p2=study.point[1] if study.point[1:] else None,
        method=rejection.method,
        exact=study.is_exact(rejection.method),
        measure=hypothesis.measure,
        null=hypothesis.null,
        alternative=hypothesis.alternative,
        central=hypothesis.central,
        alpha=study.alpha,
        gamma=hypothesis.gamma or None,
        on_null=study.lies_on_null,
        **_error_rates(rejection),
    )


def _error_rates(rejection: Rejection) -> dict[str, Any]:
    if not takes(rejection.study, rejection.method, rejection.measure.space.sizes):
        power = rough_power(rejection.study, rejection.measure)
        label = rough_label(rejection.study, rejection.measure)
        return {"power": round(power, DECIMALS), "type_1_error": None, "approximation": label}
    rejection.progress("rejection region", 0.0)
    power = rejection.power()
    rejection.progress("type I error", 0.5)
    return {"power": power, "type_1_error": rejection.type_1_error(), **design_figures(rejection)}
