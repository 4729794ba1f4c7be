"""Read the sheets of an .xls workbook, with xlrd."""

import datetime
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any

from optci.studies.read.cells import (
    Duration,
    ErrorCell,
    Percent,
    shows_percent,
    whole_if_possible,
    with_raised,
)
from optci.studies.read.grid import Block, CellGrid, Looks, Merge, Record, in_blocks, spread

_ELAPSED_TIME = re.compile(r"\[(h+|m+|s+)\]", re.IGNORECASE)


def xls_grids(content: bytes, name: str) -> Iterator[CellGrid]:
    """Each worksheet."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        ragged_rows=True,
        logfile=io.StringIO(),
        ignore_workbook_corruption=True,  # Some exporters mark a sector twice, which Excel allows.
    )
    for sheet in book.sheets():
        looks = Looks(
            hidden_rows={at + 1 for at, row in sheet.rowinfo_map.items() if row.hidden},
            hidden_columns={at for at, column in sheet.colinfo_map.items() if column.hidden},
            merges=[
                Merge(left, top + 1, bottom)
                for top, bottom, left, _ in sheet.merged_cells
                if bottom > top + 1
            ],
        )
        blocks = partial(_blocks, sheet, looks)
        yield CellGrid(blocks, sheet.nrows, sheet.name, not sheet.visibility, looks=looks)


def _blocks(sheet: Any, looks: Looks, width: int | None) -> Iterator[Block]:
    return in_blocks(_records(sheet, looks, width))


def _records(sheet: Any, looks: Looks, width: int | None) -> Iterator[Record]:
    book = sheet.book
    formats = [
        getattr(book.format_map.get(style.format_key), "format_str", None) or "General"
        for style in book.xf_list
    ]
    for number, row in enumerate(sheet.get_rows(), 1):
        for at, cell in enumerate(row):
            if runs := sheet.rich_text_runlist_map.get((number - 1, at)):
                cell.value = _text(cell.value, runs, book.font_list)
        cells = [
            (at, cell, formats[cell.xf_index]) for at, cell in enumerate(row) if cell.value != ""
        ]
        if special := {at: shown for at, _, shown in cells if shown.lower() != "general"}:
            looks.formats[number] = special
        if cells:
            values = ((at, _typed(cell, shown, book.datemode)) for at, cell, shown in cells)
            yield number, spread(values, width)


def _text(text: str, runs: list[tuple[int, int]], fonts: list[Any]) -> str:
    """Each run is where it starts, and the number of its font."""
    starts = [0, *(start for start, _ in runs), len(text)]
    raised = [False, *(bool(fonts[font].escapement) for _, font in runs)]
    return with_raised(zip((text[a:b] for a, b in pairwise(starts)), raised, strict=True))


def _typed(cell: Any, number_format: str, date_mode: int) -> Any:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_TEXT:
        return cell.value
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return ErrorCell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    number = float(cell.value)
    if _ELAPSED_TIME.search(number_format):
        return Duration(seconds=round(number * 86_400, 3))
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= number < 2_900_000:  # Up to the year 9999.
        moment: datetime.datetime = xlrd.xldate_as_datetime(number, date_mode)
        if number < 1:
            return moment.time()
        return moment.date() if number.is_integer() else moment
    return Percent(number) if shows_percent(number_format) else whole_if_possible(number)
