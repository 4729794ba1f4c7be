"""Check the counts of strata, and give the interval for their common effect."""

import logging
import math
from typing import Any

import numpy as np

from optci.api.arguments.counts import CheckedCounts, check_studies
from optci.core.checks import InputError, in_series
from optci.core.parts.measure import QUANTITIES
from optci.core.parts.quantity import Quantity
from optci.core.results.interval import Interval
from optci.methods.answers.limits import Question, common_answer
from optci.methods.catalogue.strata import StratifiedMethod


def check_strata(
    quantity: Quantity, counts: tuple[Any, ...], *, missing: bool = False
) -> CheckedCounts:
    """A stratum with an empty group is left out, with a note."""
    names = quantity.count_names
    shapes = {np.asarray(values, dtype=object).shape or (1,) for values in counts}
    if len(shapes) > 1 or len(shapes.pop()) > 1:
        raise InputError(f"{in_series(names)} must each have one count for every stratum")
    given = dict(zip(names, counts, strict=True))
    strata = check_studies(quantity, given, empty=True, missing=missing)
    if not strata.whole.any():
        raise InputError("no stratum has subjects in both groups")
    if not strata.lacking and (empty := (np.flatnonzero(~strata.whole) + 1).tolist()):
        logging.getLogger("optci").warning(
            f"Left out for an empty group: stratum {', '.join(map(str, empty))}."
        )
    return strata


def common_interval(
    question: Question, method: StratifiedMethod, counts: tuple[Any, ...], *, missing: bool = False
) -> Interval[float]:
    """One interval from counts that have an entry for each stratum. NaN if one is `missing`."""
    strata = check_strata(QUANTITIES[question.measure], counts, missing=missing)
    estimate = lower = upper = math.nan
    warning = None
    if not strata.lacking:
        estimate, lower, upper = common_answer(question, method, strata.counts)
        warning = method.warning_for(strata.counts)
    if warning:
        logging.getLogger("optci").warning(f"Warning: {warning}")
    return Interval(
        estimate=estimate,
        lower=lower,
        upper=upper,
        alpha=question.alpha,
        method=method.name,
        kind=question.kind,
        exact=method.exact,
        measure=question.reported,
        warning=warning,
    )
