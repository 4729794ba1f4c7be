"""Walk down a table once: pass on its data, and enter every other row in the ledger."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Set
from operator import itemgetter
from typing import Any, TypeAlias

from optci.core.checks import InputError
from optci.studies.finding.classifier import Classifier, RowClass, is_marked
from optci.studies.finding.header import Header, Wanted, joined
from optci.studies.finding.ledger import Ledger
from optci.studies.read.cells import is_blank, is_words, name_key
from optci.studies.read.grid import Block, CellGrid, Merge, Record, Row, in_blocks

ABOVE, HEADER, NOTE = "above the header", "as another header", "as notes that hold no data"
MOST_SHORT = 10_000
Recoded: TypeAlias = Mapping[int, Callable[[Any], Any]]
"""By the place of a column, what to read in place of each of its cells."""


class Unsound(list[object]):
    """A row whose cells cannot be trusted to stand under their headers."""

    def __init__(self, row: Row, reason: str) -> None:
        super().__init__(row)
        self.reason = reason


def check_sound(row: Row) -> None:
    """Refuse a row whose cells may have slipped."""
    if isinstance(row, Unsound):
        raise InputError(row.reason)


class DataRows:
    """The blocks of data rows, each row at least as wide as the header and in its order.

    The attributes fill as the blocks are read.

    Attributes
    ----------
    titles
        The rows, among the data, that start another table, by number.
    headers
        The numbers of the further headers.
    note_texts
        The cells of the rows that were taken for notes.
    short
        The rows of text that end before the header does, by number.
    unsound
        The first row that is `Unsound`.
    """

    def __init__(
        self, grid: CellGrid, header: Header, wanted: Wanted, labels: Set[object], recoded: Recoded
    ) -> None:
        self.short: dict[int, Row] = {}
        self._recoded = recoded
        self.ledger, self.notes = Ledger(), list[str]()
        self.titles, self.headers = dict[int, Row](), list[int]()
        self.note_texts: set[object] = set()
        self.unsound: tuple[int, Unsound] | None = None
        self._grid, self._header, self._width = grid, header, len(header.cells)
        self._classifier = Classifier(header, wanted, labels, is_text=grid.separator is not None)
        self._last_data = self._last_filled = header.number
        self._order: list[int] | None = None
        self._other_header: int | None = None
        self._held: Record | None = None
        # A merged label stands for each of its rows. A merged count could be their sum, so not it.
        self._merges: dict[int, list[Merge]] = defaultdict(list)
        for merge in grid.looks.merges:
            if merge.place < self._width and merge.place not in self._classifier.count_places:
                self._merges[merge.first_row].append(merge)
        self._merged: dict[int, tuple[int, object]] = {}

    def __iter__(self) -> Iterator[Block]:
        for block in self._blocks():
            for place, recode in self._recoded.items():
                for row in block.rows:
                    row[place] = recode(row[place])
            yield block

    def _blocks(self) -> Iterator[Block]:
        for block in self._grid.blocks(self._width):
            if self._grid.names is not None or self._is_all_data(block):
                self.ledger.read += len(block.rows)
                self._last_data = self._last_filled = block.numbers[-1]
                yield block
            else:
                records = zip(*block, strict=True)
                yield from in_blocks(data for record in records for data in self._take(*record))
        if self._held:
            yield from in_blocks(self._classified(*self._held))

    def _is_all_data(self, block: Block) -> bool:
        """The usual case, seen without a step for each row."""
        if self._order or self._other_header or self._held or self._grid.looks.merges:
            return False
        unbroken = (
            block.numbers[0] == self._last_data + 1 == block.numbers[-1] + 1 - len(block.rows)
        )
        if not unbroken or set(map(len, block.rows)) != {self._width}:
            return False
        keys = set(map(itemgetter(self._classifier.key_place), block.rows))
        return all(map(self._classifier.marks_data, keys))

    def _take(self, number: int, row: Row) -> Iterator[Record]:
        """Hold back what may be the upper row of a header, until the next row tells."""
        if number <= self._header.number:
            if number <= self._header.number - self._header.height and not all(map(is_blank, row)):
                self._leave_out(ABOVE, number)
            return
        if self._held:
            (above, upper), self._held = self._held, None
            if self._classifier.may_be_half_a_header(row) and self._is_header(upper, row, above):
                self._leave_out(HEADER, above)
                yield from self._classified(number, joined(upper, row))
                return
            yield from self._classified(above, upper)
        if self._classifier.may_be_half_a_header(row):
            self._held = number, row
        else:
            yield from self._classified(number, row)

    def _is_header(self, upper: Row, lower: Row, number: int) -> bool:
        apart = number > self._last_data + 1
        row_class = self._classifier.classify(joined(upper, lower), apart=apart)
        return row_class in (RowClass.SAME_HEADER, RowClass.OTHER_HEADER)

    def _classified(self, number: int, row: Row) -> Iterator[Record]:
        if self._grid.looks.merges and not all(map(is_blank, row)):
            self._fill_merged(number, row)
        row_class = self._classifier.classify(row, apart=number > self._last_data + 1)
        if row_class is RowClass.DATA:
            yield from self._data(number, row)
        elif row_class is RowClass.NOTE:
            self._leave_out(NOTE, number)
            self.note_texts.update(cell for cell in row if is_words(cell))
            if not any(map(is_marked, row)):
                self.titles[number] = row
        elif row_class is not RowClass.EMPTY:
            self._leave_out(HEADER, number)
            self.headers.append(number)
            self._other_header = number if row_class is RowClass.OTHER_HEADER else None
            if row_class is RowClass.SAME_HEADER:
                self._order = self._order_under(row, number)

    def _fill_merged(self, number: int, row: Row) -> None:
        for place, (last_row, label) in self._merged.items():
            if number <= last_row:
                row += [None] * (place + 1 - len(row))
                row[place] = label
        for merge in self._merges.get(number, ()):
            if merge.place < len(row):
                self._merged[merge.place] = merge.last_row, row[merge.place]

    def _leave_out(self, reason: str, number: int) -> None:
        self.ledger.read += 1
        self.ledger.leave_out(reason, [number])
        self._last_filled = max(number, self._last_filled)

    def _data(self, number: int, row: Row) -> Iterator[Record]:
        if self._width == 1:  # In a file of one column, an empty row is an empty cell.
            for empty in range(self._last_filled + 1, number):
                self.ledger.read += 1
                yield empty, [""]
        if self._order:
            row = self._reordered(row, self._order, number)
        if len(row) < self._width and self._grid.separator and len(self.short) < MOST_SHORT:
            self.short[number] = row
        if len(row) != self._width:
            row = self._fitted(row)
        if self._other_header:
            row = Unsound(row, f"it stands under another header, in row {self._other_header}")
        if isinstance(row, Unsound) and self.unsound is None:
            self.unsound = number, row
        self.ledger.read += 1
        self._last_data = self._last_filled = number
        yield number, row

    def _order_under(self, row: Row, number: int) -> list[int] | None:
        """Under a second header, where each column of the first now stands."""
        first, places = self._header, self._classifier.places_in(row) or {}
        found = {first.places[role]: at for role, at in places.items()}
        for place, name in enumerate(first.cells):
            same = [at for at, cell in enumerate(row) if name_key(cell) == name_key(name)]
            free = [at for at in same if at not in found.values()]
            if free and not is_blank(name):
                found.setdefault(place, free[0])
        if all(place == at for place, at in found.items()):
            return None
        self.notes.append(
            f"Row {number} is a second header; the rows under it are read by its order."
        )
        spare = [at for at in range(max(self._width, len(row))) if at not in found.values()]
        return [found[at] if at in found else spare.pop(0) for at in range(self._width)] + spare

    def _reordered(self, row: Row, order: list[int], number: int) -> Row:
        formats = self._grid.looks.formats
        if shown := formats.get(number):
            formats[number] = {place: shown[at] for place, at in enumerate(order) if at in shown}
        return [row[at] if at < len(row) else None for at in order] + row[len(order) :]

    def _fitted(self, row: Row) -> Row:
        width = self._width
        while len(row) > width and is_blank(row[-1]):
            row.pop()
        if len(row) < width:
            padded = row + [""] * (width - len(row))
            if self._grid.aligned:  # Any of the cells may be the one that is missing.
                return Unsound(padded, "it has fewer cells than the header")
            return padded
        if len(row) == width or self._grid.separator is None or is_blank(row[width]):
            return row
        # A stray separator pushes the last column out. Words cannot have come from a count.
        if width - 1 in self._classifier.count_places and is_words(row[width]):
            return row
        return Unsound(row, "it has more cells than the header; is a decimal comma unquoted?")
