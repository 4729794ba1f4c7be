"""Two-stage designs for one arm."""

from __future__ import annotations

from optci.api.power import check_power
from optci.core.checks import InputError, check_flag
from optci.core.running.progress import progress_bar
from optci.planning.results import TwoStageDesign


def two_stage_designs(
    *, p1: float, null: float, power: float, alpha: float = 0.05, progress: bool = False
) -> list[TwoStageDesign]:
    """Simon's designs, with one look for futility, to show that p is above the null.

    Parameters
    ----------
    p1, null
        The success probability that is hoped for, and the lower one to rule out.
    power
        The power to reach at p1, such as 0.8.
    alpha
        The level of the one-sided test.
    progress
        Show a bar on standard error during long work.

    Returns
    -------
    list of TwoStageDesign
        The minimax design, which has the least total; any admissible ones; and the optimal design,
        which has the least expected size under the null. One design can be first and last.

    Raises
    ------
    InputError
        If an option is impossible, or even one stage would need more than 500 subjects.

    References
    ----------
    Simon, Optimal two-stage designs for phase II clinical trials.
    Jung, Lee, Kim & George, Admissible two-stage designs for phase II cancer clinical trials.

    Examples
    --------
    >>> found = two_stage_designs(p1=0.4, null=0.2, power=0.8)[-1]
    >>> found.design, found.r1, found.n1, found.r, found.n
    ('optimal', 3, 13, 12, 43)
    """
    from optci.planning.looks import described_rule
    from optci.planning.study import PlannedStudy
    from optci.planning.two_stage import admissible_rules

    study = PlannedStudy.checked(p1, None, null=null, alpha=alpha)
    if len(study.nulls) > 1 or study.lies_on_null or study.point[0] < study.nulls[0]:
        raise InputError(
            "a two-stage design is to show that p is above one null, so p1 must be above it; "
            "if fewer events are better, count the subjects without one"
        )
    target = check_power(power, study.alpha)
    with progress_bar(check_flag(progress, "progress")) as report:
        minimax, *others = admissible_rules(study, target, report)
    named = [("minimax", minimax), *(("admissible", rule) for rule in others[:-1])]
    named.append(("optimal", others[-1] if others else minimax))
    return [described_rule(name, rule, study) for name, rule in named]
