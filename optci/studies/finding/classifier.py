"""Say what one row under a header is: empty, a header again, a note or data."""

from collections.abc import Set
from enum import Enum, auto
from functools import lru_cache

from optci.studies.finding.header import Header, Wanted, all_words, named_places, total_in
from optci.studies.read.cells import is_blank, is_words, name_key, plain
from optci.studies.read.grid import Row

NOTE_MARKS = ("*", "†", "‡", "§", "#", "note", "source", "abbreviation")
LONGEST_LABEL = 3
"""More words than this, alone in a row, are a note."""


class RowClass(Enum):
    """A row of sums looks like data until it is counted, so `counting.sums` finds those."""

    EMPTY = auto()
    SAME_HEADER = auto()
    OTHER_HEADER = auto()
    NOTE = auto()
    DATA = auto()


class Classifier:
    """Knows the first header, and judges the rows under it.

    `labels` are texts that are data at `key_place`, however much they look like notes.
    """

    def __init__(
        self, header: Header, wanted: Wanted, labels: Set[object], *, is_text: bool
    ) -> None:
        self.header, self.labels, self.is_text = header, labels, is_text
        self.count_places = [header.places[role] for role in wanted.counts]
        self.key_place = header.places[(wanted.counts or list(wanted.names))[0]]
        self.last_place = max(header.places.values())
        self.names = {name_key(name) for name in header.cells if not is_blank(name)}
        # A long file repeats its cells.
        self.is_name = lru_cache(100_000)(self._is_name)
        self.marks_data = lru_cache(100_000)(self._marks_data)

    def classify(self, row: Row, *, apart: bool) -> RowClass:
        """`apart` says that the row before it was no data."""
        is_full = len(row) == len(self.header.cells)
        if is_full and self.marks_data(row[self.key_place]) and (not apart or row[self.last_place]):
            return RowClass.DATA
        if all(map(is_blank, row)):
            return RowClass.EMPTY
        if self.places_in(row) is not None:
            return RowClass.SAME_HEADER
        if self._is_other_header(row, apart):
            return RowClass.OTHER_HEADER
        return RowClass.NOTE if self._is_note(row, apart) else RowClass.DATA

    def places_in(self, row: Row) -> dict[str, int] | None:
        """The places of the roles, if the row repeats their names in any order."""
        if sum(map(self.is_name, row)) < len(set(self.header.places.values())):
            return None
        names = {role: plain(self.header.cells[at]) for role, at in self.header.places.items()}
        return named_places(row, Wanted(names, frozenset(names)))

    def may_be_half_a_header(self, row: Row) -> bool:
        """Whether the row could be one of two that repeat a header of two rows."""
        return self.header.height == 2 and all_words(row) and all_words(self._role_cells(row))

    def _is_name(self, cell: object) -> bool:
        return isinstance(cell, str) and name_key(cell) in self.names

    def _marks_data(self, cell: object) -> bool:
        """Whether this cell, at `key_place` in a full row that follows data, makes it data too."""
        if is_blank(cell) or self.is_name(cell):
            return False
        if self.count_places:
            return not is_words(cell)
        if len(self.header.places) == 1:  # An outcome may be long, and has no other cell beside it.
            return not is_marked(cell)
        return cell in self.labels or not _is_note_text(cell)

    def _role_cells(self, row: Row) -> Row:
        places = self.count_places or self.header.places.values()
        return [row[at] if at < len(row) else None for at in places]

    def _is_other_header(self, row: Row, apart: bool) -> bool:
        if not self.count_places:
            return False
        cells = self._role_cells(row)
        if any(total_in(cell) is not None for cell in cells):
            return True
        set_off = apart or any(map(self.is_name, row))
        names_enough = len(set(cells)) == len(cells) or self.header.height == 2
        return set_off and names_enough and len(set(cells)) > 1 and all(map(is_words, cells))

    def _is_note(self, row: Row, apart: bool) -> bool:
        """Words with no data, which an empty row, a mark or their length sets apart."""
        counts = self._role_cells(row) if self.count_places else []
        if not all(is_blank(cell) or is_words(cell) for cell in counts):
            return False
        first, *others = (cell for cell in row if not is_blank(cell))
        if not others and not apart and first in self.labels:
            return False
        if not others and isinstance(first, str):
            return _is_note_text(first) or (apart and is_words(first))
        # In text, a footnote's own commas or spaces divide it into cells.
        ragged = self.is_text and len(row) != len(self.header.cells)
        return is_marked(first) and (ragged or (apart and bool(self.count_places)))


def is_marked(cell: object) -> bool:
    """Whether a cell starts as a footnote does."""
    return is_words(cell) and plain(cell).lower().startswith(NOTE_MARKS)


def _is_note_text(cell: object) -> bool:
    return isinstance(cell, str) and (is_marked(cell) or len(cell.split()) > LONGEST_LABEL)
