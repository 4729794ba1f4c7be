"""Intervals for observed counts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from optci.api.arguments.counts import check_studies
from optci.api.arguments.strata import common_interval
from optci.core.checks import InputError, check_choice, check_flag, check_kind
from optci.core.parts.measure import QUANTITIES, design_from, measures_with
from optci.core.results.interval import Interval
from optci.core.running.progress import progress_bar
from optci.methods.answers.limits import Question, answer
from optci.methods.catalogue.registry import find_method
from optci.methods.catalogue.strata import find_stratified


def difference_ci(
    x: ArrayLike,
    n: ArrayLike,
    y: ArrayLike,
    m: ArrayLike,
    *,
    alpha: float = 0.05,
    method: str | None = None,
    alternative: str = "two-sided",
    central: bool = False,
    nan_policy: str = "raise",
    stratified: bool = False,
    gamma: float | None = None,
    floor: float | None = None,
    progress: bool = False,
) -> Interval[Any]:
    """The interval for p1 - p2, from x successes in n trials and y in m.

    Parameters
    ----------
    x, n, y, m : int or array_like
        The successes and the size of each group: scalars, arrays or pandas columns. They broadcast.
    alpha : float, default 0.05
        The error rate, from 1e-12 to 0.5.
    method : str, optional
        A method that is named is never replaced. By default each study gets the best that serves
        its sizes: "optimal", then "agresti-min" ("chan-zhang" if one-sided or central), then
        "miettinen-nurminen". A table outside the published set is solved once and cached.
        "berger-boos" is exact for large groups; `optci ci --help` lists the rest.
    alternative : {"two-sided", "less", "greater"}
        "greater" gives a lower limit alone, and "less" an upper limit alone.
    central : bool, default False
        Keep each tail at most alpha / 2.
    nan_policy : {"raise", "propagate"}
        With "propagate", a missing count or an empty group gives NaN for that study alone.
    stratified : bool, default False
        Take the counts as strata, and give one approximate interval for their common difference:
        "miettinen-nurminen" (the default), "mantel-haenszel" or "newcombe".
    gamma : float, optional
        For "berger-boos": the error rate of its confidence set; by default 1e-6, or alpha / 100 if
        that is less.
    floor : float, optional
        For "average", whose mean coverage is 1 - alpha: its lowest; by default 1 - 1.4 alpha.
    progress : bool, default False
        Show a progress bar.

    Returns
    -------
    Interval
        The estimate and the limits, shaped as the counts are, and whether the method is exact.

    Raises
    ------
    InputError
        If a count or an option is impossible, or the method cannot serve the study.

    References
    ----------
    Peer & Azriel, Optimal confidence interval for the difference between proportions.
    Agresti & Min, On small-sample confidence intervals for parameters in discrete distributions.
    Berger & Boos, P values maximized over a confidence set for the nuisance parameter.
    Miettinen & Nurminen, Comparative analysis of two rates.

    Examples
    --------
    >>> difference_ci(63, 93, 38, 92, method="newcombe")
    0.2644, 95% interval [0.1211, 0.3929] (newcombe, not exact)
    >>> difference_ci([20, 8], [40, 12], [25, 4], [49, 10], stratified=True)
    0.0448, 95% interval [-0.1418, 0.2283] (miettinen-nurminen, not exact)
    """
    return interval_for(
        "difference",
        (x, n, y, m),
        alpha=alpha,
        method=method,
        alternative=alternative,
        central=central,
        nan_policy=nan_policy,
        stratified=stratified,
        gamma=gamma,
        floor=floor,
        progress=progress,
    )


def ratio_ci(
    x: ArrayLike,
    n: ArrayLike,
    y: ArrayLike,
    m: ArrayLike,
    *,
    alpha: float = 0.05,
    method: str | None = None,
    alternative: str = "two-sided",
    central: bool = False,
    nan_policy: str = "raise",
    efficacy: bool = False,
    stratified: bool = False,
    gamma: float | None = None,
    progress: bool = False,
) -> Interval[Any]:
    """The interval for p1 / p2, from x successes in n trials and y in m.

    Parameters
    ----------
    x, n, y, m : int or array_like
        The successes and the size of each group: scalars, arrays or pandas columns. They broadcast.
    alpha : float, default 0.05
        The error rate, from 1e-12 to 0.5.
    method : str, optional
        A method that is named is never replaced. By default each study gets the best that serves
        its sizes: "optimal", then "agresti-min" ("chan-zhang" if one-sided or central), then
        "miettinen-nurminen". The others are "refined", "berger-boos", "koopman" and "katz".
    alternative : {"two-sided", "less", "greater"}
        "greater" gives a lower limit alone, and "less" an upper limit alone.
    central : bool, default False
        Keep each tail at most alpha / 2.
    nan_policy : {"raise", "propagate"}
        With "propagate", a missing count or an empty group gives NaN for that study alone.
    efficacy : bool, default False
        Report 1 - p1 / p2, where group 1 has the vaccine; "greater" then gives a lower limit of the
        efficacy.
    stratified : bool, default False
        Take the counts as strata, and give one approximate interval for their common ratio:
        "miettinen-nurminen" (the default) or "mantel-haenszel".
    gamma : float, optional
        For "berger-boos": the error rate of its confidence set; by default 1e-6, or alpha / 100 if
        that is less.
    progress : bool, default False
        Show a progress bar.

    Returns
    -------
    Interval
        The estimate and the limits, shaped as the counts are, and whether the method is exact.

    Raises
    ------
    InputError
        If a count or an option is impossible, or the method cannot serve the study.

    References
    ----------
    Koopman, Confidence intervals for the ratio of two binomial proportions.
    Agresti & Min, On small-sample confidence intervals for parameters in discrete distributions.
    Miettinen & Nurminen, Comparative analysis of two rates.
    Greenland & Robins, Estimation of a common effect parameter from sparse follow-up data.

    Examples
    --------
    >>> ratio_ci(5, 12, 0, 9, method="chan-zhang")
    inf, 95% interval [1.052, inf] (chan-zhang, exact)
    >>> ratio_ci([20, 8], [40, 12], [25, 4], [49, 10], stratified=True)
    1.092, 95% interval [0.7508, 1.584] (miettinen-nurminen, not exact)
    """
    return interval_for(
        "ratio",
        (x, n, y, m),
        alpha=alpha,
        method=method,
        alternative=alternative,
        central=central,
        nan_policy=nan_policy,
        efficacy=efficacy,
        stratified=stratified,
        gamma=gamma,
        progress=progress,
    )


def odds_ratio_ci(
    x: ArrayLike,
    n: ArrayLike,
    y: ArrayLike,
    m: ArrayLike,
    *,
    alpha: float = 0.05,
    method: str | None = None,
    alternative: str = "two-sided",
    central: bool = False,
    nan_policy: str = "raise",
    stratified: bool = False,
    gamma: float | None = None,
    progress: bool = False,
) -> Interval[Any]:
    """The interval for the odds of group 1 over those of group 2.

    Parameters
    ----------
    x, n, y, m : int or array_like
        The successes and the size of each group: scalars, arrays or pandas columns. They broadcast.
    alpha : float, default 0.05
        The error rate, from 1e-12 to 0.5.
    method : str, optional
        A method that is named is never replaced. By default each study gets the best that serves
        its sizes: "optimal", then "agresti-min" ("chan-zhang" if one-sided or central), then
        "miettinen-nurminen". The others are "refined", "berger-boos", "cornfield", "baptista-pike",
        "mid-p" and "woolf".
    alternative : {"two-sided", "less", "greater"}
        "greater" gives a lower limit alone, and "less" an upper limit alone.
    central : bool, default False
        Keep each tail at most alpha / 2.
    nan_policy : {"raise", "propagate"}
        With "propagate", a missing count or an empty group gives NaN for that study alone.
    stratified : bool, default False
        Take the counts as strata, and give one interval for their common odds ratio:
        "miettinen-nurminen" (the default), "mantel-haenszel", or "exact-conditional", which alone
        is exact. The default is biased in small strata, such as matched sets, and then warns.
    gamma : float, optional
        For "berger-boos": the error rate of its confidence set; by default 1e-6, or alpha / 100 if
        that is less.
    progress : bool, default False
        Show a progress bar.

    Returns
    -------
    Interval
        The estimate and the limits, shaped as the counts are, and whether the method is exact.

    Raises
    ------
    InputError
        If a count or an option is impossible, or the method cannot serve the study.

    References
    ----------
    Cornfield, A statistical problem arising from retrospective studies.
    Agresti & Min, Unconditional small-sample confidence intervals for the odds ratio.
    Robins, Breslow & Greenland, Estimators of the Mantel-Haenszel variance consistent in both
    sparse data and large-strata limiting models.

    Examples
    --------
    >>> odds_ratio_ci(36, 154, 12, 77, method="cornfield")
    1.653, 95% interval [0.7729, 3.732] (cornfield, exact)
    """
    return interval_for(
        "odds-ratio",
        (x, n, y, m),
        alpha=alpha,
        method=method,
        alternative=alternative,
        central=central,
        nan_policy=nan_policy,
        stratified=stratified,
        gamma=gamma,
        progress=progress,
    )


def paired_ci(
    both: ArrayLike,
    first_only: ArrayLike,
    second_only: ArrayLike,
    neither: ArrayLike,
    *,
    measure: str | None = None,
    alpha: float = 0.05,
    method: str | None = None,
    alternative: str = "two-sided",
    central: bool = False,
    nan_policy: str = "raise",
    gamma: float | None = None,
    progress: bool = False,
) -> Interval[Any]:
    """The interval for p1 - p2 or the odds ratio, from pairs counted by where they succeed.

    Parameters
    ----------
    both, first_only, second_only, neither : int or array_like
        Numbers of pairs: scalars, arrays or pandas columns. They broadcast.
    measure : {"paired", "paired-odds-ratio"}, optional
        The difference, by default; or first_only / second_only.
    alpha : float, default 0.05
        The error rate, from 1e-12 to 0.5.
    method : str, optional
        A method that is named is never replaced. By default each study gets the best that serves
        its sizes: "optimal", then "agresti-min" ("chan-zhang" if one-sided or central), then
        "tango". The odds ratio has "exact-conditional" (the default), "blaker" and "mid-p".
    alternative : {"two-sided", "less", "greater"}
        "greater" gives a lower limit alone, and "less" an upper limit alone.
    central : bool, default False
        Keep each tail at most alpha / 2.
    nan_policy : {"raise", "propagate"}
        With "propagate", a missing count or an empty group gives NaN for that study alone.
    gamma : float, optional
        For "berger-boos": the error rate of its confidence set; by default 1e-6, or alpha / 100 if
        that is less.
    progress : bool, default False
        Show a progress bar.

    Returns
    -------
    Interval
        The estimate and the limits, shaped as the counts are, and whether the method is exact.

    Raises
    ------
    InputError
        If a count or an option is impossible, or the method cannot serve the study.

    References
    ----------
    Tango, Equivalence test and confidence interval for the difference in proportions for the
    paired-sample design.
    Blaker, Confidence curves and improved exact confidence intervals for discrete distributions.

    Examples
    --------
    >>> paired_ci(20, 12, 2, 16, method="tango")
    0.2000, 95% interval [0.0611, 0.3448] (tango, not exact)
    >>> paired_ci(20, 12, 2, 16, measure="paired-odds-ratio")
    6.000, 95% interval [1.335, 55.20] (exact-conditional, exact)
    """
    given = {"both": both, "first_only": first_only, "second_only": second_only, "neither": neither}
    return interval_for(
        _measure_of(given, measure),
        tuple(given.values()),
        alpha=alpha,
        method=method,
        alternative=alternative,
        central=central,
        nan_policy=nan_policy,
        gamma=gamma,
        progress=progress,
    )


def proportion_ci(
    x: ArrayLike,
    n: ArrayLike,
    *,
    alpha: float = 0.05,
    method: str | None = None,
    alternative: str = "two-sided",
    central: bool = False,
    nan_policy: str = "raise",
    floor: float | None = None,
    stages: Sequence[int] | None = None,
    futility: int | Sequence[int | None] | None = None,
    early_success: int | Sequence[int | None] | None = None,
    population: int | None = None,
    progress: bool = False,
) -> Interval[Any]:
    """The interval for one proportion, from x successes in n trials.

    Parameters
    ----------
    x, n : int or array_like
        Scalars, arrays or pandas columns. They broadcast.
    alpha : float, default 0.05
        The error rate, from 1e-12 to 0.5.
    method : str, optional
        By default the first that serves the size and the kind: "blyth-still", "blaker" or
        "clopper-pearson". `optci ci --help` lists the rest.
    alternative : {"two-sided", "less", "greater"}
        "greater" gives a lower limit alone, and "less" an upper limit alone.
    central : bool, default False
        Keep each tail at most alpha / 2.
    nan_policy : {"raise", "propagate"}
        With "propagate", a missing count or an empty group gives NaN for that study alone.
    floor : float, optional
        For "average", whose mean coverage is 1 - alpha: its lowest; by default 1 - 1.4 alpha.
    stages : sequence of int, optional
        The cumulative sizes at the looks of a trial that may stop early; x and n are the counts at
        its stop. The methods are "optimal", and "stagewise" if one-sided or central.
    futility, early_success : int or sequence, optional
        The trial stops with at most, or at least, this many successes: a count or None for every
        look but the last.
    population : int, optional
        The size of the population that was sampled without replacement. The methods are "optimal",
        and "equal-tails" if one-sided or central.
    progress : bool, default False
        Show a progress bar.

    Returns
    -------
    Interval
        The estimate and the limits, shaped as the counts are, and whether the method is exact.

    Raises
    ------
    InputError
        If a count or an option is impossible, or the method cannot serve the study.

    References
    ----------
    Blyth & Still, Binomial confidence intervals.
    Casella, Refining binomial confidence intervals.
    Blaker, Confidence curves and improved exact confidence intervals for discrete distributions.

    Examples
    --------
    >>> proportion_ci(3, 8)
    0.3750, 95% interval [0.1111, 0.7108] (blyth-still, exact)
    >>> proportion_ci(14, 43, stages=[13, 43], futility=3, method="stagewise")
    0.3822 (x/n = 0.3256), 95% interval [0.1982, 0.5433] (stagewise, exact)
    >>> proportion_ci(7, 30, population=100, method="equal-tails").upper_count
    39
    """
    return interval_for(
        "proportion",
        (x, n),
        alpha=alpha,
        method=method,
        alternative=alternative,
        central=central,
        nan_policy=nan_policy,
        progress=progress,
        floor=floor,
        stages=stages,
        futility=futility,
        early_success=early_success,
        population=population,
    )


def rate_ci(
    x: ArrayLike,
    x_time: ArrayLike,
    y: ArrayLike | None = None,
    y_time: ArrayLike | None = None,
    *,
    measure: str | None = None,
    alpha: float = 0.05,
    method: str | None = None,
    alternative: str = "two-sided",
    central: bool = False,
    nan_policy: str = "raise",
    efficacy: bool = False,
    progress: bool = False,
) -> Interval[Any]:
    """The interval for a rate, or for the ratio or difference of two, from events in person-time.

    Parameters
    ----------
    x, y : int or array_like
        The Poisson events of each group: scalars, arrays or pandas columns. Leave out y and y_time
        for one rate.
    x_time, y_time : float or array_like
        The times, from 1e-30 to 1e30. Rates are per unit of these.
    measure : {"rate", "rate-ratio", "rate-difference"}, optional
        By default the rate of one group, or the ratio of two.
    alpha : float, default 0.05
        The error rate, from 1e-12 to 0.5.
    method : str, optional
        One rate has "schilling-holladay", "blaker", "sterne" and "garwood", all exact; the last is
        the default if one-sided or central. The ratio has "exact-conditional" and "blaker", and the
        approximate "mid-p" and "score". The difference has "score". The first is the default.
    alternative : {"two-sided", "less", "greater"}
        "greater" gives a lower limit alone, and "less" an upper limit alone.
    central : bool, default False
        Keep each tail at most alpha / 2.
    nan_policy : {"raise", "propagate"}
        With "propagate", a missing count or an empty group gives NaN for that study alone.
    efficacy : bool, default False
        Report 1 - the rate ratio, where group 1 has the vaccine.
    progress : bool, default False
        Show a progress bar.

    Returns
    -------
    Interval
        The estimate and the limits, shaped as the counts are, and whether the method is exact.

    Raises
    ------
    InputError
        If a count or an option is impossible, or the method cannot serve the study.

    References
    ----------
    Schilling & Holladay, Length minimization for Poisson confidence procedures.
    Garwood, Fiducial limits for the Poisson distribution.
    Blaker, Confidence curves and improved exact confidence intervals for discrete distributions.
    Miettinen & Nurminen, Comparative analysis of two rates.

    Examples
    --------
    >>> rate_ci(14, 400)
    0.03500, 95% interval [0.02025, 0.05839] (schilling-holladay, exact)
    >>> rate_ci(41, 28010, 15, 19017)
    1.856, 95% interval [1.005, 3.610] (exact-conditional, exact)
    """
    if (y is None) != (y_time is None):
        raise InputError("give both y and y_time for two rates, or neither for one")
    given = {"x": x, "x_time": x_time}
    if y is not None and y_time is not None:
        given |= {"y": y, "y_time": y_time}
    return interval_for(
        _measure_of(given, measure),
        tuple(given.values()),
        alpha=alpha,
        method=method,
        alternative=alternative,
        central=central,
        nan_policy=nan_policy,
        efficacy=efficacy,
        progress=progress,
    )


def interval_for(
    measure: str,
    counts: tuple[Any, ...],
    *,
    alpha: float = 0.05,
    method: str | None = None,
    alternative: str = "two-sided",
    central: bool = False,
    nan_policy: str = "raise",
    efficacy: bool = False,
    stratified: bool = False,
    gamma: float | None = None,
    floor: float | None = None,
    progress: bool = False,
    **design_options: object,
) -> Interval[Any]:
    """What the functions above give, for any measure, from its counts in their order."""
    design = design_from(design_options, measure)
    kind, efficacy = check_kind(alternative, central), check_flag(efficacy, "efficacy")
    gaps = check_choice(nan_policy, "nan_policy", ("raise", "propagate")) == "propagate"
    if not check_flag(stratified, "stratified"):
        question = Question.checked(
            measure, method, alpha, kind, efficacy=efficacy, gamma=gamma, floor=floor, design=design
        )
        return _each_interval(question, counts, gaps, progress)
    if gamma is not None:
        raise InputError("gamma does not go with strata")
    question = Question.checked(measure, None, alpha, kind, efficacy=efficacy, floor=floor)
    return common_interval(question, find_stratified(method, measure), counts, missing=gaps)


def _measure_of(given: dict[str, Any], name: str | None) -> str:
    """One of the measures that have these counts; by default the first."""
    fitting = measures_with(given)
    if name is None:
        return fitting[0]
    return check_choice(name, f"with {', '.join(given)}, measure", fitting)


def _each_interval(
    question: Question, counts: tuple[Any, ...], gaps: bool, progress: bool
) -> Interval[Any]:
    measure = QUANTITIES[question.measure]
    given = dict(zip(measure.count_names, counts, strict=True))
    studies = check_studies(measure, given, empty=gaps, missing=gaps)
    with progress_bar(progress) as report:
        if question.design:  # Other lookups need not wait for this import.
            from optci.methods.answers.designed import designed_answer

            found = designed_answer(question, studies.counts, report)
        else:
            found = answer(question, studies.counts, report)
    methods = found.methods or [find_method(None, question.measure, question.design)]
    name, exact = methods[0].name, methods[0].exact
    if len(methods) > 1:
        name = studies.shaped(np.array([one.name for one in methods], object)[found.choice], None)
        exact = studies.shaped(np.array([one.exact for one in methods])[found.choice], False)
    return Interval(
        estimate=studies.shaped(found.estimate),
        lower=studies.shaped(found.lower),
        upper=studies.shaped(found.upper),
        alpha=question.alpha,
        method=name,
        kind=question.kind,
        exact=exact,
        floor=methods[0].floor,
        measure=question.reported,
        **{name: studies.shaped(values) for name, values in found.beside.items()},
    )
