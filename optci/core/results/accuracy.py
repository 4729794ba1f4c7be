"""The figures of a diagnostic test."""

from dataclasses import dataclass

from optci.core.results.interval import Interval

LABELS = {
    "sensitivity": "sensitivity",
    "specificity": "specificity",
    "ppv": "positive predictive value",
    "npv": "negative predictive value",
    "positive_likelihood_ratio": "positive likelihood ratio",
    "negative_likelihood_ratio": "negative likelihood ratio",
    "odds_ratio": "diagnostic odds ratio",
    "youden": "Youden's index",
}
"""Each figure, and what a reader calls it."""


@dataclass(frozen=True, repr=False, kw_only=True)
class Accuracy:
    """The accuracy of a diagnostic test. Each figure is an `Interval`, with its own method.

    Attributes
    ----------
    sensitivity, specificity
        TP / (TP + FN), and TN / (TN + FP).
    ppv, npv
        The positive and negative predictive values: at `prevalence`, or else in the sample.
    positive_likelihood_ratio, negative_likelihood_ratio
        Sensitivity / (1 - specificity), and (1 - sensitivity) / specificity.
    odds_ratio, youden
        The first of those ratios over the second, and sensitivity + specificity - 1.
    prevalence
        As it was given, or None.
    notes
        What the guarantees rest on, a sentence at a time.

    Examples
    --------
    >>> import optci
    >>> optci.accuracy(tp=3, fp=1, fn=5, tn=9).sensitivity
    0.3750, 95% interval [0.1111, 0.7108] (blyth-still, exact)
    """

    sensitivity: Interval[float]
    specificity: Interval[float]
    ppv: Interval[float]
    npv: Interval[float]
    positive_likelihood_ratio: Interval[float]
    negative_likelihood_ratio: Interval[float]
    odds_ratio: Interval[float]
    youden: Interval[float]
    prevalence: float | None
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return "\n".join(
            f"{label}: estimate {getattr(self, name)}" for name, label in LABELS.items()
        )
