"""The figures of a diagnostic test, each as an interval of one of the measures."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from optci.core.checks import InputError, check_alpha, check_choice, check_count, check_number
from optci.core.parts.measure import QUANTITIES
from optci.core.results.accuracy import Accuracy
from optci.core.results.interval import Interval
from optci.core.results.table import OTHER_SIDE
from optci.core.running.progress import Progress
from optci.methods.answers.accuracy_notes import notes_on_figures, notes_on_question
from optci.methods.answers.limits import Question, answer
from optci.methods.answers.predictive import predictive_value
from optci.methods.catalogue.choice import SMALLEST_TABLE_ALPHA
from optci.methods.catalogue.inverted import check_gamma
from optci.methods.catalogue.registry import BERGER_BOOS, METHODS

AT_ONCE = {
    "proportion": ("blyth-still", "blaker", "clopper-pearson"),
    "ratio": (BERGER_BOOS, "miettinen-nurminen"),
    "odds-ratio": (BERGER_BOOS, "miettinen-nurminen"),
    "difference": (BERGER_BOOS, "miettinen-nurminen"),
}
"""A figure takes the first that serves its sizes, level and kind. None needs the solver."""
RAREST = 1e-12
"""The prevalence is at least this far from 0 and 1."""


class Cells(NamedTuple):
    """The true and false positives, and the false and true negatives."""

    tp: int
    fp: int
    fn: int
    tn: int

    @classmethod
    def checked(cls, *counts: object) -> "Cells":
        """Refuse what is no table."""
        cells = cls(*map(check_count, counts, cls._fields))
        check_count(sum(cells), "tp + fp + fn + tn", least=1)
        return cells


@dataclass(frozen=True)
class AccuracyQuestion:
    """Which intervals are wanted. A named `method` serves the measures that have it."""

    method: str | None
    alpha: float
    kind: str
    gamma: float | None
    prevalence: float | None

    @classmethod
    def checked(
        cls, method: object, alpha: object, kind: str, gamma: object, prevalence: object
    ) -> "AccuracyQuestion":
        """Refuse what no study could get."""
        alpha, name = check_alpha(alpha), None
        if method is not None:
            names = dict.fromkeys(name for measure in AT_ONCE for name in METHODS[measure])
            name = check_choice(method, "method", names)
        served = [measure for measure in AT_ONCE if name in METHODS[measure]]
        for measure in served:
            Question.checked(measure, name, alpha, kind)
        if gamma is not None and name != BERGER_BOOS and {*AT_ONCE} - {*served} <= {"proportion"}:
            raise InputError(f"gamma is for method {BERGER_BOOS}")
        return cls(
            name,
            alpha,
            kind,
            None if gamma is None else check_gamma(gamma, alpha, kind),
            None if prevalence is None else _check_prevalence(prevalence),
        )

    @property
    def notes(self) -> list[str]:
        """What holds for any counts."""
        return notes_on_question(self.prevalence, self.kind)

    def of_measure(self, measure: str, sizes: tuple[int, ...]) -> Question:
        """What one figure asks. The choice of its method never depends on the outcome."""
        name = self.method if self.method in METHODS[measure] else self._usual(measure, sizes)
        gamma = self.gamma if name == BERGER_BOOS else None
        return Question.checked(measure, name, self.alpha, self.kind, gamma=gamma)

    def _usual(self, measure: str, sizes: tuple[int, ...]) -> str:
        return next(
            method.name
            for method in map(METHODS[measure].__getitem__, AT_ONCE[measure])
            if method.has_kind(self.kind)
            and method.has_interval(*sizes)
            and not (method.uses_table and self.alpha < SMALLEST_TABLE_ALPHA)
        )


def _check_prevalence(value: object) -> float:
    if not RAREST <= (number := check_number(value, "prevalence")) <= 1 - RAREST:
        raise InputError(
            f"prevalence must be a fraction from {RAREST:g} to 1 - {RAREST:g}, such as 0.05 for "
            f"5%, not {number:.15g}"
        )
    return number


def accuracy_of(question: AccuracyQuestion, cells: Cells, progress: Progress) -> Accuracy:
    """Every figure. Group 1 has the condition, and group 2 does not."""

    def interval(measure: str, *counts: int, kind: str = question.kind) -> Interval[float]:
        asked = replace(question, kind=kind).of_measure(measure, counts[1::2])
        return _interval(asked, counts, progress)

    tp, fp, fn, tn = cells
    positives, negatives = (tp, tp + fn, fp, fp + tn), (fn, tp + fn, tn, fp + tn)
    # These come first, since a named method is likeliest to refuse them.
    ratios = interval("ratio", *positives), interval("ratio", *negatives)
    if question.prevalence is None:
        ppv, npv = interval("proportion", tp, tp + fp), interval("proportion", tn, tn + fn)
    else:
        negative = ratios[1]
        if question.kind in OTHER_SIDE:
            negative = interval("ratio", *negatives, kind=OTHER_SIDE[question.kind])
        ppv = predictive_value(ratios[0], question.prevalence, positive=True)
        npv = predictive_value(negative, question.prevalence, positive=False)
    figures = {
        "sensitivity": interval("proportion", tp, tp + fn),
        "specificity": interval("proportion", tn, fp + tn),
        "ppv": ppv,
        "npv": npv,
        "positive_likelihood_ratio": ratios[0],
        "negative_likelihood_ratio": ratios[1],
        "odds_ratio": interval("odds-ratio", *positives),
        "youden": interval("difference", *positives),
    }
    notes = (*question.notes, *notes_on_figures(figures, question.method, cells))
    return Accuracy(**figures, prevalence=question.prevalence, notes=notes)


def _interval(question: Question, counts: tuple[int, ...], progress: Progress) -> Interval[float]:
    """An empty group rules nothing out, so it gets the whole scale."""
    method, scale = question.method, QUANTITIES[question.measure].scale
    assert method is not None
    estimate, lower, upper = math.nan, scale.lowest, scale.highest
    if all(counts[1::2]):
        found = answer(question, tuple(np.array([count]) for count in counts), progress)
        estimate, lower, upper = found.estimate.item(), found.lower.item(), found.upper.item()
    return Interval(
        estimate=estimate,
        lower=lower + 0.0,
        upper=upper + 0.0,
        alpha=question.alpha,
        method=method.name,
        kind=question.kind,
        exact=method.exact,
        measure=question.measure,
        floor=method.floor,
    )
