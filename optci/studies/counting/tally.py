"""Add counts up by study, stratum and side."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.studies.counting.columns import groups_of


@dataclass
class Total:
    """One side of one stratum.

    Attributes
    ----------
    missing
        The subjects or pairs with no outcome, who are not in `counts`.
    rows_used, subjects_used
        How many rows of the file, and of any file of subjects, are in `counts`.
    fault
        Why it cannot be used.
    """

    counts: list[float]
    missing: int = 0
    rows_used: int = 0
    subjects_used: int = 0
    fault: str = ""


Sides: TypeAlias = dict[int, Total]


@dataclass
class Tally:
    """`totals[study][stratum][side]`, and the successes in words if outcomes were read."""

    totals: dict[int, dict[int, Sides]] = field(default_factory=lambda: defaultdict(dict))
    success: str | None = None


def add_up(
    study: Ints, stratum: Ints, side: Ints, counts: Ints | Floats, missing: Ints, rows: Ints
) -> Tally:
    """Each argument has an entry for each subject, pair or row; `counts` has a row for each."""
    group, first = groups_of(study, stratum, side)
    sums = np.zeros((counts.shape[1] + 2, len(first)), dtype=counts.dtype)
    for total, column in zip(sums, (*counts.T, missing, rows), strict=True):
        np.add.at(total, group, column)
    tally = Tally()
    places = zip(study[first].tolist(), stratum[first].tolist(), side[first].tolist(), strict=True)
    for (one, layer, at), (*added, absent, used) in zip(places, sums.T.tolist(), strict=True):
        tally.totals[one].setdefault(layer, {})[at] = Total(added, int(absent), int(used))
    return tally


def summed(totals: list[Total], width: int) -> Total:
    """The sum of some totals of `width` counts, with the first of their faults."""
    return Total(
        [sum(total.counts[at] for total in totals) for at in range(width)],
        sum(total.missing for total in totals),
        sum(total.rows_used for total in totals),
        sum(total.subjects_used for total in totals),
        next((total.fault for total in totals if total.fault), ""),
    )
