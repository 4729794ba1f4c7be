"""Add counts up by study, stratum and side."""

from collections import defaultdict
from dataclasses import dataclass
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
Tally: TypeAlias = dict[int, dict[int, Sides]]
"""The totals, by study, stratum and side."""


def add_up(
    places: tuple[Ints, Ints, Ints],
    counts: Ints | Floats,
    *,
    missing: Ints | int = 0,
    rows: Ints | int = 1,
) -> Tally:
    """`places` has the study, stratum and side of each row of `counts`."""
    group, first = groups_of(*places)
    sums = np.zeros((counts.shape[1] + 2, len(first)), dtype=counts.dtype)
    for total, column in zip(sums, (*counts.T, missing, rows), strict=True):
        np.add.at(total, group, column)
    tally: Tally = defaultdict(dict)
    keys = zip(*(place[first].tolist() for place in places), strict=True)
    for (study, stratum, side), (*added, absent, used) in zip(keys, sums.T.tolist(), strict=True):
        tally[study].setdefault(stratum, {})[side] = Total(added, int(absent), int(used))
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
