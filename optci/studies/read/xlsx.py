"""Read the sheets of an .xlsx workbook, with openpyxl."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from optci.studies.read.cells import (
    Duration,
    ErrorCell,
    Percent,
    Uncalculated,
    shows_percent,
    with_raised,
)
from optci.studies.read.grid import Block, CellGrid, Looks, Merge, Record, in_blocks, spread

_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)["']""")
_ESCAPED_CONTROL = re.compile("_x(00[01][0-9A-Fa-f])_")


def xlsx_grids(content: bytes, name: str) -> Iterator[CellGrid]:
    """Each worksheet."""
    import openpyxl

    with warnings.catch_warnings(action="ignore"):
        book: Any = openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=True, rich_text=_has_raised_text(content)
        )
    zeros_in_doubt = asks_for_calculation(book)
    for sheet in book.worksheets:
        height, merges = _survey(sheet)
        looks = Looks(merges=merges)
        blocks = partial(_blocks, sheet, looks, zeros_in_doubt)
        yield CellGrid(blocks, height, sheet.title, sheet.sheet_state == "visible", looks=looks)


def _has_raised_text(content: bytes) -> bool:
    """The runs of shared text are slow to read, so they are read only if this matters."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    shared = (name for name in archive.namelist() if "sharedstrings" in name.lower())
    return any(b"vertAlign" in archive.read(name) for name in shared)


def asks_for_calculation(book: Any) -> bool:
    """Programs that do not calculate store 0 for a formula, and ask the next one to calculate."""
    settings = book._archive.read("xl/workbook.xml")
    return b'fullCalcOnLoad="1"' in settings or b'fullCalcOnLoad="true"' in settings


def _survey(sheet: Any) -> tuple[int, list[Merge]]:
    """The number of rows, and the merged cells, which a sheet lists only after its last row."""
    from openpyxl.utils import column_index_from_string

    height, found, tail = 0, set(), b""
    with sheet._get_source() as source:
        while chunk := source.read(1 << 20):
            height += chunk.count(b"c></row>")
            found.update(_MERGE.findall(tail + chunk))
            tail = chunk[-100:]
    merges = (
        Merge(column_index_from_string(column.decode()) - 1, int(first), int(last))
        for column, first, last in found
    )
    return height, [merge for merge in merges if merge.last_row > merge.first_row]


def _blocks(sheet: Any, looks: Looks, zeros_in_doubt: bool, width: int | None) -> Iterator[Block]:
    return in_blocks(_records(sheet, looks, zeros_in_doubt, width))


def _records(sheet: Any, looks: Looks, zeros_in_doubt: bool, width: int | None) -> Iterator[Record]:
    from openpyxl.cell.read_only import ReadOnlyCell

    number_format = cache(lambda at: ReadOnlyCell(sheet, 1, 1, None, style_id=at).number_format)
    is_percent = cache(lambda at: shows_percent(number_format(at)))
    with sheet._get_source() as source:
        parser = _parser(sheet, source)
        for number, cells in parser.parse():
            if parser.row_dimensions.pop(str(number), {}).get("hidden") in ("1", "true"):
                looks.hidden_rows.add(number)
            cells = [cell for cell in cells if cell["value"] is not None or cell["formula"]]
            formats = {cell["column"] - 1: number_format(cell["style_id"]) for cell in cells}
            if formats := {at: shown for at, shown in formats.items() if shown != "General"}:
                looks.formats[number] = formats
            values = (
                (cell["column"] - 1, _typed(cell, is_percent(cell["style_id"]), zeros_in_doubt))
                for cell in cells
            )
            yield number, spread(values, width)
    for columns in parser.column_dimensions.values():
        if columns.get("hidden") in ("1", "true"):
            looks.hidden_columns.update(range(int(columns["min"]) - 1, int(columns["max"])))


def _parser(sheet: Any, source: Any) -> Any:
    """It gives just the stored cells. openpyxl's own rows would span the whole formatted range."""
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Any) -> Any:
            self.rich_text = (
                element.get("t") == "inlineStr" and element.find("{*}is/{*}r") is not None
            )
            cell, formula = super().parse_cell(element), element.find(FORMULA_TAG)
            # A formula whose result is empty text has been calculated.
            in_doubt = formula is not None and element.get("t") != "str"
            cell["formula"] = f"={formula.text or '...'}" if in_doubt else None
            return cell

    book = sheet.parent
    formats = {"date_formats": book._date_formats, "timedelta_formats": book._timedelta_formats}
    return Parser(source, sheet._shared_strings, data_only=True, epoch=book.epoch, **formats)


def _typed(cell: dict[str, Any], is_percent: bool, zeros_in_doubt: bool) -> Any:
    value = cell["value"]
    if cell["formula"] and (value is None or (value == 0 and zeros_in_doubt)):
        return Uncalculated(cell["formula"])
    if cell["data_type"] == "e":
        return ErrorCell(value)
    if isinstance(value, list):  # Runs of text, of which some have a font of their own.
        heights = (getattr(getattr(run, "font", None), "vertAlign", None) for run in value)
        raised = (height in ("superscript", "subscript") for height in heights)
        value = with_raised(zip(map(str, value), raised, strict=True))
    if isinstance(value, str) and "_x00" in value:
        return _ESCAPED_CONTROL.sub(lambda code: chr(int(code[1], 16)), value)
    if isinstance(value, datetime.timedelta):
        return Duration(seconds=value.total_seconds())
    return Percent(value) if is_percent and cell["data_type"] == "n" else value
