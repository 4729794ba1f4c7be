"""Hold the needed columns of a long table as codes, and strike rows out with a reason."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, count
from operator import itemgetter
from typing import Any

import numpy as np

from optci.core.arrays import Bools, Ints
from optci.core.checks import InputError
from optci.studies.counting.filters import Filter
from optci.studies.finding.data_rows import DataRows
from optci.studies.finding.header import letter
from optci.studies.finding.ledger import MOST_NUMBERS
from optci.studies.finding.sheet import Sheet
from optci.studies.read.grid import Row

SAMPLE_ROWS, TAIL_ROWS, MOST_UNUSED = 5000, 12, 300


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

    def values_in(self, rows: Bools) -> list[Any]:
        """The distinct cells of these rows, in the order of the file."""
        return [self.values[code] for code in in_order(self.codes[rows])]

    def at(self, row: int) -> Any:
        """The cell of one row."""
        return self.values[self.codes[row]]


class Table:
    """Some columns of every data row. `kept` says which rows have not been left out.

    Attributes
    ----------
    numbers
        Each row's number in the file.
    ids
        The column at `id_place`, as text.
    rows
        The whole rows: all of them with `whole_rows`, and otherwise a sample from the top.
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
        whole_rows: bool = False,
    ) -> None:
        self.sheet, self._id_place, self._whole_rows = sheet, id_place, whole_rows
        self._places = {*places, *(one.place for one in filters)}
        self._labels: set[object] = set()
        self._read(sheet.data_rows())
        # A long label with only blanks beside it looks like a note, until other rows have it too.
        if notes := self.data_rows.note_texts:
            cells = (column.values for column in self.columns.values())
            if labels := notes.intersection(chain.from_iterable(cells)):
                self._labels = labels
                self._read(sheet.data_rows(labels))
        if not len(self.numbers) and not sheet.wanted.may_be_empty:
            raise InputError(f"there are no rows under the header of {sheet.name}")
        if filters or not whole_rows:
            self.check_sound()
        self.kept: Bools = np.ones(len(self.numbers), dtype=bool)
        for one in filters:
            column = self.columns[one.place]
            self.leave_out(~column.among(one.kept(column.values, self.notes)), one.reason)

    def _read(self, data_rows: DataRows) -> None:
        self.data_rows, self.ledger, self.notes = data_rows, data_rows.ledger, data_rows.notes
        self.rows: list[Row] = []
        self.tail: list[Row] = []
        coders = {at: _Coder() for at in self._places}
        ids, numbers = _Coder(), [np.zeros(0, dtype=np.int64)]
        for block in data_rows:
            numbers.append(np.fromiter(block.numbers, np.int64))
            for at, coder in coders.items():
                coder.add(map(itemgetter(at), block.rows))
            if self._id_place is not None:
                ids.add(_id_texts(list(map(itemgetter(self._id_place), block.rows))))
            if self._whole_rows or len(self.rows) < SAMPLE_ROWS:
                self.rows += block.rows
            self.tail = (self.tail + block.rows)[-TAIL_ROWS:]
        name_at = self.sheet.name_at
        self.numbers: Ints = np.concatenate(numbers)
        self.columns: dict[int, Column] = {
            at: one.column(name_at(at)) for at, one in coders.items()
        }
        self.ids = (
            None
            if self._id_place is None
            else ids.column(name_at(self._id_place) or letter(self._id_place))
        )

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

    @property
    def unused(self) -> list[int]:
        """The places of the columns that have no role."""
        taken = set(self.sheet.header.places.values())
        return [at for at in range(len(self.sheet.header.cells)) if at not in taken][:MOST_UNUSED]

    def texts(self, places: Iterable[int], *, sample: bool = False) -> list[Column]:
        """Any columns, as text. Unless the `sample` will do, a long file is read again."""
        coders = {at: _Coder() for at in places}
        held = sample or not coders or len(self.rows) == len(self.numbers)
        for rows in [self.rows] if held else (b.rows for b in self.sheet.data_rows(self._labels)):
            for at, coder in coders.items():
                coder.add(_id_texts(list(map(itemgetter(at), rows))))
        return [one.column(self.sheet.name_at(at) or letter(at)) for at, one in coders.items()]

    def value_labels(self, role: str) -> dict[Any, str]:
        """The label of each code in a role's column, if a data set has such."""
        return dict(self.sheet.grid.value_labels.get(self.sheet.header.places[role], {}))

    def leave_out(self, rows: Bools, reason: str, unit: str = "row") -> None:
        """Enter those of the rows that were still kept in the ledger."""
        numbers = self.numbers[rows & self.kept]
        self.ledger.leave_out(reason, numbers[:MOST_NUMBERS].tolist(), len(numbers), unit)
        self.kept &= ~rows


class _Coder:
    """Numbers the distinct cells of a column as they come."""

    def __init__(self) -> None:
        self.code_of: dict[Any, int] = defaultdict(count().__next__)
        self.parts: list[Any] = [np.zeros(0, dtype=np.int32)]

    def add(self, cells: Iterable[Any]) -> None:
        self.parts.append(np.fromiter(map(self.code_of.__getitem__, cells), np.int32))

    def column(self, name: str) -> Column:
        """The finished column. What was needed to build it is let go."""
        column = Column(name, list(self.code_of), np.concatenate(self.parts))
        self.code_of, self.parts = {}, []
        return column


def _id_texts(cells: list[Any]) -> list[str]:
    """7, 7.0 and " 7" are one id. Case counts, since generated ids can differ by that alone."""
    try:
        texts = list(map(str.strip, cells))
    except TypeError:
        texts = ["" if cell is None else str(cell).strip() for cell in cells]
    if ".0\n" in "\n".join(texts) + "\n":
        return [text[:-2] if text[-2:] == ".0" and text[:-2].isdigit() else text for text in texts]
    return texts


def in_order(codes: Ints) -> list[int]:
    """The distinct codes, in the order in which they first come."""
    if not len(codes):
        return []
    first = np.full(codes.max() + 1, len(codes))
    np.minimum.at(first, codes, np.arange(len(codes)))
    present = np.flatnonzero(first < len(codes))
    return list(present[np.argsort(first[present])].tolist())


def distinct(*codes: Ints) -> int:
    """How many combinations of codes there are."""
    if len(codes) == 1:
        return int(np.count_nonzero(np.bincount(codes[0])))
    return len(groups_of(*codes)[1])


def groups_of(*codes: Ints) -> tuple[Ints, Ints]:
    """Number the combinations of codes as they first come.

    Returns the number of each row's combination, and the first row that has each.
    """
    rows = len(codes[0])
    joint = np.zeros(rows, dtype=np.int64)
    for one in codes:
        joint = joint * (one.max(initial=0) + 1) + one
        if joint.max(initial=0) > 4 * rows:
            joint = np.unique(joint, return_inverse=True)[1]
    first = np.full(joint.max(initial=0) + 1, rows)
    np.minimum.at(first, joint, np.arange(rows))
    first_rows = np.sort(first[first < rows])
    number = np.zeros(len(first), dtype=np.int64)
    number[joint[first_rows]] = np.arange(len(first_rows))
    return number[joint], first_rows
