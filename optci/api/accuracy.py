"""The accuracy of a diagnostic test."""

from optci.core.checks import check_kind
from optci.core.results.accuracy import Accuracy
from optci.core.running.progress import progress_bar
from optci.methods.answers.accuracy import AccuracyQuestion, Cells, accuracy_of


def accuracy(
    tp: int,
    fp: int,
    fn: int,
    tn: int,
    *,
    prevalence: float | None = None,
    alpha: float = 0.05,
    method: str | None = None,
    alternative: str = "two-sided",
    central: bool = False,
    gamma: float | None = None,
    progress: bool = False,
) -> Accuracy:
    """Sensitivity, specificity and six other figures of a test, each with its interval.

    Parameters
    ----------
    tp, fp, fn, tn : int
        The true and false positives, and the false and true negatives, of one study. For several,
        use `batch` with ``accuracy=True``.
    prevalence : float, optional
        A known prevalence, at which the predictive values come from the likelihood ratios. Without
        it they are the sample's own, which do not hold in a case-control study.
    alpha : float, default 0.05
        The error rate of each interval, from 1e-12 to 0.5.
    method : str, optional
        It serves the figures whose measure has it. The rest keep their default: that of
        `proportion_ci` for a proportion, and "berger-boos" for two groups. Past 10,000,000 in a
        group that is "miettinen-nurminen", which is not exact.
    alternative : {"two-sided", "less", "greater"}
        "greater" gives the lower limit of every figure, and "less" the upper.
    central : bool, default False
        Keep each tail at most alpha / 2.
    gamma : float, optional
        As in `ratio_ci`.
    progress : bool, default False
        Show a progress bar.

    Returns
    -------
    Accuracy
        An `Interval` for each figure, and `notes` on what they rest on. A figure that needs an
        empty group has an estimate of NaN, and the whole scale as its interval.

    Raises
    ------
    InputError
        If a count or an option is impossible, or the named method cannot serve the study.

    References
    ----------
    Berger & Boos, P values maximized over a confidence set for the nuisance parameter.

    Examples
    --------
    >>> found = accuracy(tp=3, fp=1, fn=5, tn=9, prevalence=0.2)
    >>> round(found.ppv.estimate, 4), found.ppv.exact
    (0.4839, True)
    """
    kind = check_kind(alternative, central)
    question = AccuracyQuestion.checked(method, alpha, kind, gamma, prevalence)
    cells = Cells.checked(tp, fp, fn, tn)
    with progress_bar(progress) as report:
        return accuracy_of(question, cells, report)
