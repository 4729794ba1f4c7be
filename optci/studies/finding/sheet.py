"""Find the table in somebody's file."""

import os
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, field
from typing import Any

from optci.core.checks import InputError
from optci.studies.finding.data_rows import NOTE, DataRows, Recoded
from optci.studies.finding.header import (
    Header,
    Wanted,
    find_header,
    likely_header,
    place_of,
    stated_header,
)
from optci.studies.read.cells import name_key, plain
from optci.studies.read.datasets import frame_grid
from optci.studies.read.formats import grids_of
from optci.studies.read.grid import BLOCK_ROWS, CellGrid, Record, Row, check_extent
from optci.studies.read.text import name_of, read_bytes

HEADER_WITHIN, MOST_UNUSED = 50, 300


class NoColumns(InputError):
    """The wanted columns are not there. `header` and `rows` are the likeliest table that is."""

    def __init__(self, message: str, header: Row, rows: list[Row]) -> None:
        super().__init__(message)
        self.header, self.rows = header, rows


@dataclass(frozen=True)
class Sheet:
    """A table that was found. `wanted` is the layout that it has; `content` is the whole file."""

    name: str
    grid: CellGrid
    header: Header
    wanted: Wanted
    content: bytes
    notes: list[str] = field(default_factory=list)
    recoded: Recoded = field(default_factory=dict)

    def column(self, name: str) -> int | None:
        """The place of any other column."""
        return place_of(self.header.cells, name)

    def name_at(self, place: int) -> str:
        """The name of a column, as the file has it."""
        return " ".join(plain(self.header.cells[place]).split())

    @property
    def unused(self) -> list[int]:
        """The places of the columns that have no role."""
        taken = set(self.header.places.values())
        return [at for at in range(len(self.header.cells)) if at not in taken][:MOST_UNUSED]

    def top_rows(self) -> list[Row]:
        """The first rows under the header, as the file has them."""
        return [row for at, row in self.grid.top(BLOCK_ROWS) if at > self.header.number and row]

    def check_distinct(self) -> None:
        """Refuse one column in two roles."""
        if len(set(self.header.places.values())) < len(self.header.places):
            names = ", ".join(self.wanted.names.values())
            raise InputError(f"{names} must each be a column of its own")

    def data_rows(self, labels: Set[object] = frozenset()) -> DataRows:
        """Read the rows afresh, with a new ledger. `labels` are known not to be notes."""
        return DataRows(self.grid, self.header, self.wanted, labels, self.recoded)

    def records(self) -> Iterator[Record]:
        """The rows of data one by one, for a reader that keeps no ledger. `notes` grows."""
        rows = self.data_rows()
        for block in rows:
            yield from zip(*block, strict=True)
        self.notes.extend(rows.notes)
        if NOTE in rows.ledger.reasons:
            self.notes.append(rows.ledger.line(NOTE))


@dataclass(frozen=True)
class Source:
    """An open file or frame: each way to see it as rows, with the top rows of each."""

    name: str
    content: bytes
    views: list[tuple[CellGrid, list[Record]]]
    notes: list[str]

    def find(self, layouts: Sequence[Wanted]) -> Sheet:
        """The table that has the first of these layouts, below any title."""
        for wanted in layouts:
            found = list(self._sheets_with(wanted))
            if len(found) > 1:
                titles = ", ".join(str(one.grid.title) for one in found)
                raise InputError(f"{self.name} has several such sheets ({titles}); set sheet")
            if found:
                height, width = found[0].grid.height, len(found[0].header.cells)
                if self.content:  # A frame is in memory already.
                    check_extent(self.name, height, width, stored=len(self.content))
                return found[0]
        raise self._no_columns(layouts[0])

    def _sheets_with(self, wanted: Wanted) -> Iterator[Sheet]:
        for grid, top in self.views:
            if grid.names is None:
                header = find_header(_with_row_names(grid, top), wanted)
            else:
                header = stated_header(grid.names, wanted)
            if header is not None:
                notes = [*self.notes, *grid.notes, *header.notes]
                yield Sheet(self.name, grid, header, wanted, self.content, notes)
                if grid.title is None:  # The first separator that fits is the one.
                    return

    def _likely_table(self) -> tuple[Row, list[Row]]:
        """The header and first rows of the view that looks most like a table."""
        if not self.views:
            return [], []
        grid, top = max(self.views, key=lambda view: regularity(view[1]))
        if grid.names is not None:
            return grid.names, [row for _, row in top]
        header = likely_header(_with_row_names(grid, top))
        return header.cells, [row for at, row in top if at > header.number]

    def _no_columns(self, wanted: Wanted) -> NoColumns:
        header, rows = self._likely_table()
        keys = set(map(name_key, header))
        missing = [column for column in wanted.names.values() if name_key(column) not in keys]
        seen = [" ".join(plain(cell).split())[:40] for cell in header[:80]]
        if len(header) > len(seen):
            seen.append("...")
        message = (
            f"{self.name} has no header row with {', '.join(wanted.names.values())}: "
            f"missing {', '.join(missing)}. Its columns are: {', '.join(seen) or 'none'}"
        )
        return NoColumns(message, header, rows)


def open_source(
    data: Any,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    content: bytes | None = None,
    frame_name: str = "the data frame",
) -> Source:
    """`data` is a path, "-" for standard input, or a pandas data frame."""
    if isinstance(data, str | os.PathLike):
        name, content = name_of(data), content or read_bytes(data)
        grids, notes = grids_of(content, name, sheet, encoding)
    elif sheet is not None:
        raise InputError(f"a data frame has no sheet {sheet!r}")
    else:
        name, content, notes = frame_name, b"", []
        grids = [frame_grid(data, name)]
    return Source(name, content, [(grid, grid.top(HEADER_WITHIN)) for grid in grids], notes)


def _with_row_names(grid: CellGrid, top: list[Record]) -> list[Record]:
    """R writes no header over its row names, so each row has one cell more than the first."""
    rows = [row for _, row in top[1:] if row]
    if grid.separator in (" ", "\t") and rows and set(map(len, rows)) == {len(top[0][1]) + 1}:
        names = [row[0] for row in rows]
        if len(set(names)) == len(names) and all(row[-1] for row in rows):
            return [(top[0][0], ["", *top[0][1]]), *top[1:]]
    return top


def regularity(top: list[Record]) -> int:
    """How many rows are about as wide as the header, if that has several cells."""
    width = len(likely_header(top).cells)
    return sum(abs(len(row) - width) <= 1 for _, row in top) if width > 1 else 0
