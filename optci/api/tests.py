"""Tests of one null value, or of equivalence, and their agreement with an interval."""

from __future__ import annotations

import logging
import math
from collections.abc import Sequence
from dataclasses import replace

from numpy.typing import ArrayLike

from optci.api.arguments.counts import check_studies
from optci.api.arguments.strata import check_strata
from optci.core.checks import InputError, SolverError, check_alpha, check_flag
from optci.core.parts.measure import FINITE, QUANTITIES, design_from, implied_measure
from optci.core.parts.quantity import Counts
from optci.core.results.p_value import PValue
from optci.core.running.progress import silent
from optci.methods.answers.hypothesis import Hypothesis as Hypothesis
from optci.methods.answers.limits import Question, answer, common_answer
from optci.methods.catalogue.choice import note_weak_test, serves
from optci.methods.catalogue.registry import BERGER_BOOS, METHODS
from optci.methods.catalogue.strata import STRATIFIED
from optci.methods.catalogue.tests import RULES


def p_value(
    x: ArrayLike,
    n: ArrayLike,
    y: ArrayLike | None = None,
    m: ArrayLike | None = None,
    *,
    measure: str | None = None,
    null: float | Sequence[float] | None = None,
    alternative: str = "two-sided",
    central: bool = False,
    method: str | None = None,
    alpha: float = 0.05,
    gamma: float | None = None,
    stratified: bool = False,
    stages: Sequence[int] | None = None,
    futility: int | Sequence[int | None] | None = None,
    early_success: int | Sequence[int | None] | None = None,
    population: int | None = None,
) -> PValue:
    """Test a null value, from x successes in n trials and y in m.

    Parameters
    ----------
    x, n, y, m
        Leave out y and m for one proportion. For pairs they are the counts both, first only,
        second only and neither. For rates, n and m are the times.
    measure
        "difference" by default, "ratio", "odds-ratio", "paired", "paired-odds-ratio", "rate",
        "rate-ratio" or "rate-difference".
    null
        The value under test; by default no effect. One proportion or rate needs it. A
        non-inferiority margin of 0.1 is `null=-0.1, alternative="greater"`. Two values are the
        margins of equivalence, which is tested by two one-sided tests.
    alternative
        "two-sided", "greater" or "less" than the null.
    central
        Give twice the smaller one-sided p-value, which goes with a central interval.
    method
        "barnard", the exact score test, by default. Or "berger-boos", "boschloo", "fisher",
        "farrington-manning" or "miettinen-nurminen"; for pairs "mcnemar", "mcnemar-mid-p" or
        "tango"; for one proportion "binomial". One rate has "blaker", "sterne" and "garwood". The
        rate ratio and the paired odds ratio have "exact-conditional", "blaker" and "mid-p", and
        two rates have "score".
    alpha
        The level at which to check that the test agrees with its interval.
    gamma
        For "berger-boos": by default 1e-6, or alpha / 100 if that is less.
    stratified
        Take the counts as strata, and test their common difference, ratio or odds ratio. The
        default is "cochran-mantel-haenszel", or "miettinen-nurminen" at another null. An odds
        ratio has "exact-conditional" too, and "breslow-day" tests whether it varies. A test
        warns if the strata are too small for it.
    stages, futility, early_success, population
        For one proportion, as in `proportion_ci`. The test is "stagewise" or "equal-tails", whose
        two-sided p-value is twice the smaller tail.

    Returns
    -------
    PValue
        With the name of the interval that goes with the test.

    Raises
    ------
    InputError
        If a count or an option is impossible, or the groups are too large for the method.

    References
    ----------
    Chan, Exact tests of equivalence and efficacy with a non-zero lower bound for comparative
    studies. Berger & Boos, P values maximized over a confidence set for the nuisance parameter.
    Mantel & Haenszel, Statistical aspects of the analysis of data from retrospective studies of
    disease. Breslow & Day, Statistical methods in cancer research, volume 1.

    Examples
    --------
    >>> print(p_value(7, 34, 1, 34))
    p = 0.02811 for p1 - p2 != 0 (barnard, exact)
    >>> print(p_value(12, 35, null=0.2, alternative="greater"))
    p = 0.03436 for p > 0.2 (binomial, exact)
    >>> print(p_value(41, 28010, 15, 19017, measure="rate-ratio"))
    p = 0.04767 for the rate ratio != 1 (exact-conditional, exact)
    """
    given, alpha = [count for count in (x, n, y, m) if count is not None], check_alpha(alpha)
    if measure is None:
        measure = implied_measure(has_m=y is not None or m is not None)
    looks = {"stages": stages, "futility": futility, "early_success": early_success}
    hypothesis = Hypothesis.checked(
        measure,
        method,
        null,
        alternative,
        central=central,
        alpha=alpha,
        gamma=gamma,
        stratified=check_flag(stratified, "stratified"),
        design=design_from(looks | {"population": population}, measure),
    )
    quantity = QUANTITIES[measure]
    if len(given) != len(quantity.count_names):
        raise InputError(f"measure {measure} takes the counts {', '.join(quantity.count_names)}")
    if stratified:
        counts = check_strata(quantity, tuple(given)).counts
        found = hypothesis.result(counts)
    else:
        studies = check_studies(quantity, dict(zip(quantity.count_names, given, strict=True)))
        if studies.shape:
            raise InputError("p_value takes the counts of one study, or with stratified of strata")
        counts = studies.counts
        found = hypothesis.result(tuple(count[0] for count in counts))
        if method is None:
            _note_default(found, [int(size[0]) for size in quantity.sizes_of(counts)])
    may_have_gaps = (found.exact or stratified) and not hypothesis.design
    if may_have_gaps and found.p_value <= alpha and _in_gap(hypothesis, found, counts, alpha):
        logging.getLogger("optci").warning(
            f"The null falls in a gap of the confidence set: the test rejects it at "
            f"alpha {alpha:g}, but accepts values on both sides of it, so the "
            f"{found.interval_method} interval contains it."
        )
        found = replace(found, in_gap=True)
    if found.warning:
        logging.getLogger("optci").warning(f"Warning: {found.warning}")
    return found


def _note_default(found: PValue, sizes: list[int]) -> None:
    note_weak_test(found.method, sizes)
    rules = RULES[found.measure]
    first = next(iter(rules))
    if found.exact or found.method == first:
        return
    note = f"Using {found.method} (approximate), as {first} takes groups up to "
    note += f"{rules[first].largest:,}."
    if BERGER_BOOS in rules and max(sizes) <= rules[BERGER_BOOS].largest:
        note += f" For an exact test at this size, use method {BERGER_BOOS}."
    logging.getLogger("optci").warning(note)


def _in_gap(hypothesis: Hypothesis, found: PValue, counts: Counts, alpha: float) -> bool:
    """Whether the interval that goes with a test contains a null that the test has rejected."""
    asked = [(hypothesis.parts[0][0], "central")] if hypothesis.central else hypothesis.parts
    # The limits of a search over a finite sample space are rounded outward by about 1e-6.
    slack = 2e-6 if found.measure in FINITE and not found.stratified else 0.0
    for null, kind in asked:
        if (ends := _limits(found, counts, alpha, kind)) is None:
            return False
        closeness = 1e-5 if slack else 1e-8
        on_a_limit = any(math.isclose(null, end, rel_tol=closeness, abs_tol=slack) for end in ends)
        if ends[0] < null < ends[1] and not on_a_limit:
            return True
    return False


def _limits(found: PValue, counts: Counts, alpha: float, kind: str) -> tuple[float, float] | None:
    """Of the interval that goes with a test, if there is one that serves the study."""
    if found.interval_method is None:
        return None
    if found.stratified:
        common = STRATIFIED[found.measure][found.interval_method]
        return common_answer(Question(found.measure, None, alpha, kind), common, counts)[1:]
    method = METHODS[found.measure][found.interval_method]
    if not serves(method, QUANTITIES[found.measure].sizes_of(counts), alpha):
        return None
    question = Question(found.measure, method, alpha, kind, gamma=found.gamma)
    try:
        interval = answer(question, counts, silent)
    except SolverError as error:  # The p-value stands without this check.
        logging.getLogger("optci").warning(f"The test was not checked for a gap, as {error}.")
        return None
    return interval.lower[0], interval.upper[0]
