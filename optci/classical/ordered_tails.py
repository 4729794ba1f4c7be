"""The test and the limits from the tails of ordered outcomes, as Clopper and Pearson's are."""

from optci.classical.conditional.one_proportion import crossing
from optci.classical.p_values import Trial
from optci.core.parts.measure import located
from optci.core.parts.ordered import CountedValues, OrderedOutcomes
from optci.core.search import first_true

OUTWARD = 1e-10
"""A lower limit is shrunk by this fraction, which exceeds the error of finding it."""


def p_value(trial: Trial) -> float:
    """The tail on the side of the alternative, or twice the smaller one."""
    assert trial.design is not None
    measure, outcome = located(trial.design, *map(int, trial.counts))
    tails = {"greater": measure.ordered.at_least, "less": measure.ordered.at_most}
    if trial.two_sided:
        return min(2 * min(tail(outcome, trial.null) for tail in tails.values()), 1.0)
    return tails[trial.alternative](outcome, trial.null)


def lower_limit(space: OrderedOutcomes, outcome: int, tail: float) -> float:
    """The least p at which the outcome or a higher one is likelier than `tail`."""
    if outcome == 0:
        return 0.0
    if isinstance(space, CountedValues):
        total, guess = space.total, outcome * space.total // space.trials
        return (
            first_true(lambda k: space.at_least(outcome, k / total) > tail, 0, total, guess) / total
        )
    return crossing(lambda p: space.at_least(outcome, p) - tail, 0.0, 1.0) * (1 - OUTWARD)
