"""Rule 3: repeats have a reason. Find the unused columns that tell such rows apart."""

import math
from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.studies.counting.columns import Column, Table, distinct, groups_of
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.placing import Placing
from optci.studies.counting.study import Refusal, Remedy
from optci.studies.counting.values import listed
from optci.studies.read.cells import is_number

MOST_COLUMNS, LEAST_MERIT = 3, 0.3


class Reason(NamedTuple):
    """The columns that tell some rows apart, and how many rows still repeat another with them."""

    columns: list[Column]
    rows: Ints
    left: int

    def __str__(self) -> str:
        each = (f"{one.name} ({listed(one.values_in(self.rows), 4)})" for one in self.columns)
        return " and ".join(each)

    @property
    def clause(self) -> str:
        """To follow the words that name the rows."""
        return f", which differ in {self}" if self.columns else ""

    @property
    def names(self) -> list[str]:
        """The names of the columns."""
        return [column.name for column in self.columns]

    @property
    def codes(self) -> list[Ints]:
        """For each column, the codes of the rows."""
        return [column.codes[self.rows] for column in self.columns]

    def remedies(self, layout: FileLayout, **changes: object) -> list[Remedy]:
        """A result for each value. Of a flag that is one value or blank, keep the flagged rows."""
        by, where = list(layout.by), dict(layout.where)
        for column in self.columns:
            values = column.values_in(self.rows)
            if len(values) == 2 and "" in values:
                where[column.name] = [max(values)]
            else:
                by.append(column.name)
        return [Remedy({"by": by, "where": where, **changes})] if self.columns else []


def reason_for(columns: Sequence[Column], rows: Ints, *keys: Ints, most: float = 0.8) -> Reason:
    """Choose greedily among the columns, by the repeats of the keys that they leave in these rows.

    A measurement or a row counter tells rows apart too, but only by having many values. So a column
    has a merit: 1 if each key has each of its values, and near 0 if each row has its own. It must
    have fewer values than this share of the rows, at `most`.
    """
    group, first = groups_of(*(key[rows] for key in keys))
    free = [one for one in columns if 1 < distinct(one.codes[rows]) < most * len(rows)]
    chosen: list[Column] = []
    while len(chosen) < MOST_COLUMNS and len(first) < len(rows):
        shared = np.bincount(group)[group] > 1
        options, before = [], distinct(group[shared])
        for column in free:
            codes = column.codes[rows[shared]]
            after, values = distinct(group[shared], codes), distinct(codes)
            merit = math.log(after / before, max(values, 2))
            options.append((merit, (-after, is_number(column.at(rows[0])), values), column))
        least = max([LEAST_MERIT, *(0.6 * merit for merit, _, _ in options)])
        if not (good := [(rank, column) for merit, rank, column in options if merit >= least]):
            break
        chosen.append(min(good, key=itemgetter(0))[1])
        group, first = groups_of(group, chosen[-1].codes[rows])
    for column in chosen[:-1]:  # A later choice can make an earlier one needless.
        rest = [one for one in chosen if one is not column]
        if distinct(*(key[rows] for key in keys), *(one.codes[rows] for one in rest)) == len(first):
            chosen = rest
    return Reason(chosen, rows, len(rows) - len(first))


def repeated(rows: Ints, *keys: Ints) -> tuple[Ints, Ints]:
    """Of these rows, those that have the keys of an earlier one; and that earlier row for each."""
    group, first = groups_of(*(key[rows] for key in keys))
    earlier = rows[first[group]]
    return rows[earlier != rows], earlier[earlier != rows]


def check_one_row_each(
    table: Table, placing: Placing, layout: FileLayout, sizes: Ints | Floats
) -> None:
    """Refuse two rows of counts for one arm of one stratum. `sizes` has the totals of each row."""
    rows, keys = np.flatnonzero(table.kept), (placing.study, placing.stratum, placing.side)
    later, earlier = repeated(rows, *keys)
    if not len(later):
        return
    reason = reason_for(table.texts(table.sheet.unused), rows, *keys)
    remedies, apart = reason.remedies(layout), "the rows are different subjects"
    if (sizes[later] != sizes[earlier]).any():  # Else they are most likely the same subjects.
        strata = [Remedy({"strata": [*layout.strata, *reason.names]}, apart)]
        remedies += [*(strata if reason.columns else []), Remedy({"add_up": True}, apart)]
    labels = " and ".join(layout.labels.values())
    text = f"rows {table.numbers[earlier[0]]} and {table.numbers[later[0]]} have the same {labels}"
    if reason.columns:
        raise Refusal(f"{text}, and differ in {reason}", remedies)
    raise Refusal(f"{text}; tell them apart with --by, or see --add-up", remedies)
