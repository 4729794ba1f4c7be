"""What is particular to the plan of a design: its decision, and for looks its expected size."""

import logging
from typing import Any

import numpy as np

from optci.core.parts.measure import Measure, measure_for
from optci.measures.staged import Stages
from optci.planning.rejection import Rejection
from optci.planning.results import TwoStageDesign
from optci.planning.study import PlannedStudy
from optci.planning.two_stage import Rule


def design_figures(rejection: Rejection) -> dict[str, Any]:
    """The fields of `Power` that only a design has."""
    study, space = rejection.study, rejection.measure.space
    if space.design is None:
        return {}
    _, start, stop = rejection.region.runs()
    figures: dict[str, Any] = {"design": space.design.options}
    for name, edges in (
        ("rejects_up_to", stop[start == 0] - 1),
        ("rejects_from", start[start > 0]),
    ):
        if len(edges):
            figures[name] = _counts_of(rejection.measure, int(edges[0]))
    if isinstance(space.design, Stages):
        at_null, assumed = (_sizes(rejection.measure, p) for p in (study.nulls[0], study.point[0]))
        figures |= {"expected_size": at_null[0], "early_stop": at_null[1]}
        figures["expected_size_at_p1"] = assumed[0]
        _note_other_decision(rejection)
    return figures


def described_rule(name: str, rule: Rule, study: PlannedStudy) -> TwoStageDesign:
    """One of Simon's designs, with figures from its own sample space."""
    stages = Stages((rule.n1, rule.n), (rule.r1,), (None,))
    measure, (null,), (p1,) = (
        measure_for(study.quantity.name, rule.n, design=stages),
        study.nulls,
        study.point,
    )
    least = measure.space.number_of((rule.r + 1, rule.n))
    expected_size, early_stop = _sizes(measure, null)
    return TwoStageDesign(
        design=name,
        n1=rule.n1,
        r1=rule.r1,
        n=rule.n,
        r=rule.r,
        expected_size=expected_size,
        early_stop=early_stop,
        type_1_error=measure.ordered.at_least(least, null),
        power=measure.ordered.at_least(least, p1),
        p1=p1,
        null=null,
        alpha=study.alpha,
    )


def _counts_of(measure: Measure, outcome: int) -> tuple[int, int]:
    if len(measure.space.outcome_names) == 1:
        return outcome, measure.space.trials
    x, n = measure.space.outcomes
    return int(x[outcome]), int(n[outcome])


def _sizes(measure: Measure, p: float) -> tuple[float, float]:
    """The expected number of subjects, and the chance of a stop before the last stage."""
    space, n = measure.space, measure.space.outcomes[1]
    mean, early = (space.probability(values, np.array(p)) for values in (n, n < space.trials))
    return round(float(mean), 10), round(float(early), 12)


def _note_other_decision(rejection: Rejection) -> None:
    """The bounds say what an early stop means, and a test at another level may say otherwise."""
    study, space = rejection.study, rejection.measure.ordered
    if study.hypothesis.alternative != "greater":
        return
    last_stage = np.flatnonzero(space.outcomes[1] == space.trials)
    _, start, _ = rejection.region.runs()
    least, log = start[0] if len(start) else space.size, logging.getLogger("optci")
    if least > (first_success := int(last_stage[-1]) + 1):
        error = space.at_least(first_success, study.nulls[0])
        log.warning(
            f"The stops for early success alone have a type I error of {error:.4g}, which is "
            f"above alpha {study.alpha:g}. So this test does not reject at all of them."
        )
    elif least < last_stage[0]:
        log.warning(f"At alpha {study.alpha:g}, this test rejects at some stops for futility too.")
