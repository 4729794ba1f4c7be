"""Hold the needed columns of a long table as codes, and strike rows out with a reason."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence, Set
from copy import deepcopy
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import chain, count
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from optci.core.arrays import Bools, Ints
from optci.core.checks import InputError
from optci.studies.counting.filters import Filter
from optci.studies.finding.data_rows import DataRows
from optci.studies.finding.header import letter
from optci.studies.finding.ledger import MOST_NUMBERS
from optci.studies.finding.sheet import Sheet
from optci.studies.read.grid import BLOCK_ROWS, Row

SAMPLE_ROWS, TAIL_ROWS = 5000, 12
_EXPONENT = re.compile(r"[1-9](\.[0-9]+)?e\+[01][0-9]")
"""As R writes 100000."""


@dataclass(frozen=True)
class Column:
    """`values` has each distinct cell, and `codes` says which of them each row has."""

    name: str
    values: list[Any]
    codes: Ints

    def mapped(self, function: Callable[[Any], Any], dtype: type = np.int64) -> Any:
        """The function of each row's cell."""
        return np.array([function(value) for value in self.values], dtype=dtype)[self.codes]

    def among(self, wanted: set[Any]) -> Bools:
        """Which rows have one of these cells."""
        if not wanted:
            return np.zeros(len(self.codes), dtype=bool)
        return np.fromiter(map(wanted.__contains__, self.values), bool)[self.codes]

    def values_in(self, rows: Bools | Ints) -> list[Any]:
        """The distinct cells of these rows, in the order of the file."""
        return [self.values[code] for code in in_order(self.codes[rows])]

    def at(self, row: int) -> Any:
        """The cell of one row."""
        return self.values[self.codes[row]]

    @cached_property
    def lines(self) -> str:
        """For a column of text, its values in one string, which is quickly searched."""
        return "\n".join(self.values) + "\n"

    @cached_property
    def as_text(self) -> "Column":
        """7, 7.0 and " 7" are one id. Case counts, since generated ids can differ by that alone."""
        try:
            texts = list(map(str.strip, self.values))
        except TypeError:
            texts = ["" if cell is None else str(cell).strip() for cell in self.values]
        stripped = Column(self.name, texts, self.codes)
        if ".0\n" in stripped.lines or "e+" in stripped.lines:
            texts = [_in_digits(one) for one in texts]
        if texts == self.values == stripped.values:
            return stripped
        merged = _column(self.name, texts)
        return Column(self.name, merged.values, merged.codes[self.codes])


class _Pass(NamedTuple):
    """What one pass over a table gave."""

    data_rows: DataRows
    numbers: Ints
    columns: dict[int, Column]
    rows: list[Row]
    tail: list[Row]


class Table:
    """Some columns of every data row. `kept` says which rows have not been left out.

    The `spare` columns are read too, since `texts` is likely to be asked for them.

    Attributes
    ----------
    numbers
        Each row's number in the file.
    ids
        The column at `id_place`, as text.
    rows
        The whole rows: all of them with `whole_rows`, and otherwise a sample from the top.
    starts
        The numbers of the titles and headings that start another table.
    tail
        The last few whole rows.
    """

    def __init__(
        self,
        sheet: Sheet,
        places: Iterable[int],
        filters: Sequence[Filter],
        *,
        id_place: int | None = None,
        spare: Iterable[int] = (),
        whole_rows: bool = False,
    ) -> None:
        self.sheet = sheet
        places = {*places, *(one.place for one in filters)}
        coded = places | {*spare, *([] if id_place is None else [id_place])}
        self._labels: Set[object] = frozenset()
        read = _read(sheet, coded, whole_rows=whole_rows)
        # A long label with only blanks beside it looks like a note, until other rows have it too.
        if notes := read.data_rows.note_texts:
            cells = chain.from_iterable(read.columns[at].values for at in places)
            if labels := notes.intersection(cells):
                self._labels, read = labels, _read(sheet, coded, labels, whole_rows=whole_rows)
        self.data_rows, self._coded = read.data_rows, read.columns
        self.starts = list(read.data_rows.titles)
        self.ledger, self.notes = deepcopy(read.data_rows.ledger), list(read.data_rows.notes)
        self.numbers, self.rows, self.tail = read.numbers, read.rows, read.tail
        self.columns = {at: replace(read.columns[at], name=sheet.name_at(at)) for at in places}
        self.ids = None if id_place is None else read.columns[id_place].as_text
        if not len(self.numbers) and not sheet.wanted.may_be_empty:
            raise InputError(f"there are no rows under the header of {sheet.name}")
        if filters or not whole_rows:
            self.check_sound()
        self.kept: Bools = np.ones(len(self.numbers), dtype=bool)
        for one in filters:
            column = self.columns[one.place]
            self.leave_out(~column.among(one.kept(column.values, self.notes)), one.reason)

    def check_sound(self) -> None:
        """Refuse the file if the cells of any row may have slipped."""
        if self.data_rows.unsound:
            number, row = self.data_rows.unsound
            raise InputError(f"row {number}: {row.reason}")

    def column(self, role: str) -> Column:
        """The column in a role."""
        return self.columns[self.sheet.header.places[role]]

    def columns_of(self, roles: Iterable[str]) -> list[Column]:
        """The columns in those of these roles that this table has."""
        return [self.column(role) for role in roles if role in self.sheet.header.places]

    def texts(self, places: Iterable[int], *, sample: bool = False) -> list[Column]:
        """Any columns, as text. Unless the `sample` will do, a long file may be read again."""
        places = list(places)
        if sample or len(self.rows) == len(self.numbers):
            cells = {at: map(itemgetter(at), self.rows) for at in places}
            return [_column(_name(self.sheet, at), own).as_text for at, own in cells.items()]
        if lacking := set(places) - set(self._coded):
            self._coded |= _read(self.sheet, lacking, self._labels).columns
        return [self._coded[at].as_text for at in places]

    def value_labels(self, role: str) -> dict[Any, str]:
        """The label of each code in a role's column, if a data set has such."""
        return dict(self.sheet.grid.value_labels.get(self.sheet.header.places[role], {}))

    def leave_out(self, rows: Bools, reason: str, unit: str = "row") -> None:
        """Enter those of the rows that were still kept in the ledger."""
        numbers = self.numbers[rows & self.kept]
        self.ledger.leave_out(reason, numbers[:MOST_NUMBERS].tolist(), len(numbers), unit)
        self.kept &= ~rows


def _read(
    sheet: Sheet, places: set[int], labels: Set[object] = frozenset(), *, whole_rows: bool = False
) -> _Pass:
    """Number the distinct cells of each column. A plain table is held, for the next layout."""
    key, may_hold = (sheet.header.number, sheet.header.height), not (whole_rows or sheet.recoded)
    held: _Pass | None = sheet.grid.held.get(key)
    if may_hold and held and places <= set(held.columns):
        return held
    data_rows, rows, tail = sheet.data_rows(labels), list[Row](), list[Row]()
    coders, numbers = {at: _Coder(at) for at in places}, [np.zeros(0, np.int64)]
    for block in data_rows:
        first, last = block.numbers[0], block.numbers[-1]
        is_unbroken = last + 1 - first == len(block.rows)
        numbers.append(np.arange(first, last + 1) if is_unbroken else np.array(block.numbers))
        for coder in coders.values():
            coder.add(block.rows)
        if whole_rows or len(rows) < SAMPLE_ROWS:
            rows += block.rows
        tail = (tail + block.rows)[-TAIL_ROWS:]
    columns = {at: coders.pop(at).column(_name(sheet, at)) for at in places}
    read = _Pass(data_rows, np.concatenate(numbers), columns, rows, tail)
    if may_hold and not (labels or data_rows.note_texts or data_rows.headers):
        sheet.grid.held.setdefault(key, read)
    return read


class _Coder:
    """Numbers the distinct cells of one column. Ids, which seldom repeat, are only gathered."""

    def __init__(self, place: int) -> None:
        self.place, self.code_of = place, defaultdict[Any, int](count().__next__)
        self.codes, self.gathered = list[int](), list[Any]()

    def add(self, rows: list[Row]) -> None:
        code_of, place = self.code_of, self.place
        if len(code_of) == len(self.codes) >= BLOCK_ROWS:
            self.gathered += [row[place] for row in rows]
        else:
            self.codes += [code_of[row[place]] for row in rows]

    def column(self, name: str) -> Column:
        if not self.gathered:
            return Column(name, list(self.code_of), np.fromiter(self.codes, np.int32))
        cells = [*self.code_of, *self.gathered]
        if np.diff(np.sort(np.fromiter(map(hash, cells), np.int64))).all():
            return Column(name, cells, np.arange(len(cells)))
        return _column(name, cells)


def _column(name: str, cells: Iterable[Any]) -> Column:
    code_of = defaultdict[Any, int](count().__next__)
    codes = np.fromiter(map(code_of.__getitem__, cells), np.int64)
    return Column(name, list(code_of), codes)


def _in_digits(text: str) -> str:
    if text[-2:] == ".0" and text[:-2].isdigit():
        return text[:-2]
    return f"{Decimal(text):f}" if _EXPONENT.fullmatch(text) else text


def _name(sheet: Sheet, place: int) -> str:
    return sheet.name_at(place) or letter(place)


def in_order(codes: Ints) -> list[int]:
    """The distinct codes, in the order in which they first come."""
    return list(codes[groups_of(codes)[1]].tolist())


def distinct(*codes: Ints) -> int:
    """How many combinations of codes there are."""
    joint = _joint(codes)
    seen = np.zeros(joint.max(initial=0) + 1, dtype=bool)
    seen[joint] = True
    return int(np.count_nonzero(seen))


def groups_of(*codes: Ints) -> tuple[Ints, Ints]:
    """Number the combinations of codes as they first come.

    Returns the number of each row's combination, and the first row that has each.
    """
    rows, joint = len(codes[0]), _joint(codes)
    first = np.full(joint.max(initial=0) + 1, rows)
    np.minimum.at(first, joint, np.arange(rows))
    is_first = np.zeros(rows + 1, dtype=bool)
    is_first[first] = True
    first_rows = np.flatnonzero(is_first[:rows])
    number = np.zeros(len(first), dtype=np.int64)
    number[joint[first_rows]] = np.arange(len(first_rows))
    return number[joint], first_rows


def _joint(codes: Sequence[Ints]) -> Ints:
    """One small number for each combination of codes."""
    joint = codes[0].astype(np.int64)
    for one in codes[1:]:
        if largest := one.max(initial=0):
            joint *= int(largest) + 1
            joint += one
        if largest and joint.max() > 4 * len(joint):
            joint = np.unique(joint, return_inverse=True)[1]
    return joint
