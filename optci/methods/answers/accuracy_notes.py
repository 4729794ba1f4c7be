"""What the guarantees of a diagnostic test's figures rest on."""

import math
from collections.abc import Mapping

from optci.core.checks import in_series
from optci.core.results.accuracy import LABELS
from optci.core.results.interval import Interval
from optci.methods.catalogue.registry import BERGER_BOOS, LARGEST_BERGER_BOOS


def notes_on_question(prevalence: float | None, kind: str) -> list[str]:
    """What holds for any counts."""
    if prevalence is None:
        notes = [
            "The predictive values hold only if the sample has the population's prevalence, as a "
            "random or consecutive one does. For a case-control sample, give the prevalence.",
            "The other figures hold in a case-control sample too.",
        ]
    else:
        notes = [
            f"The predictive values come from the likelihood ratios, at a prevalence of "
            f"{prevalence:.15g}, which is taken as known.",
            "Every figure holds in a case-control sample too.",
        ]
    notes[-1] += (
        " Each interval holds by itself, for independent subjects who were not chosen by their "
        "test result, and a reference that is right."
    )
    if kind in ("greater", "less"):
        notes.append(
            f"Each figure has its {'lower' if kind == 'greater' else 'upper'} limit alone. That "
            "includes the negative likelihood ratio, which is smaller for a better test."
        )
    return notes


def notes_on_figures(
    figures: Mapping[str, Interval[float]], method: str | None, cells: tuple[int, int, int, int]
) -> list[str]:
    """Where a named method did not apply, a size was too large, or a margin was empty."""
    notes = []
    others = {LABELS[name]: one for name, one in figures.items() if one.method != method}
    if method and others:
        notes.append(f"Method {method} does not apply to {in_series(others)}, so the default does.")
    if rough := [label for label, one in others.items() if not one.exact]:
        notes.append(
            f"Not exact, as {BERGER_BOOS} takes groups up to {LARGEST_BERGER_BOOS:,}: "
            f"{in_series(rough)}."
        )
    tp, fp, fn, tn = cells
    margins = {
        "has the condition": tp + fn,
        "is free of the condition": fp + tn,
        "tested positive": tp + fp,
        "tested negative": fn + tn,
    }
    if undefined := [LABELS[name] for name, one in figures.items() if math.isnan(one.estimate)]:
        empty = in_series(f"no subject {what}" for what, count in margins.items() if not count)
        notes.append(f"There is no estimate of {in_series(undefined)}, as {empty}.")
    return notes
