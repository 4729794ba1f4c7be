"""The look of every workbook, and safe ways to fill one."""

import datetime
import io
import logging
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from optci.core.running.files import PathLike, atomic_path
from optci.studies.write.patches import Patch

NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
LONGEST_CELL = 32_767
LIMIT_FORMAT = "0.0000"
TITLE = Font(name="Calibri", size=14, bold=True, color="1F3864")
BOLD = Font(name="Calibri", size=11, bold=True)
HEADER_FONT = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
HEADER_FILL = PatternFill("solid", fgColor="1F3864")
BAND_FILL = PatternFill("solid", fgColor="EEF2F8")
INPUT_FILL = PatternFill("solid", fgColor="FFF8DC")
THIN = Side(style="thin", color="A6B1C4")
BOX = Border(left=THIN, right=THIN, top=THIN, bottom=THIN)
CENTRE = Alignment(horizontal="center", vertical="center")
INDENT = Alignment(horizontal="left", indent=1)
RIGHT = Alignment(horizontal="right")
WRAP = Alignment(horizontal="left", vertical="top", wrap_text=True)


def new_book() -> Workbook:
    """A workbook with no sheet yet."""
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "optci"
    return book


def new_sheet(
    book: Workbook, title: str, widths: Sequence[float], *, wide: bool = False
) -> Worksheet:
    """A sheet that prints one page across."""
    sheet: Worksheet = book.create_sheet(title)
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToHeight = 0
    sheet.page_setup.orientation = "landscape" if wide else "portrait"
    if sheet.oddFooter is not None:
        sheet.oddFooter.center.text = "&A, page &P of &N"
    return sheet


def put(sheet: Worksheet, row: int, column: int, value: Any, **style: Any) -> Cell:
    """Write a value. Text stays text, even if it looks like a formula or an error."""
    if isinstance(value, float) and not math.isfinite(value):  # A cell would be left empty.
        value, style = str(value), {"alignment": RIGHT} | style
    text = isinstance(value, str)
    cell = sheet.cell(row, column, _storable(value) if text else value)
    assert isinstance(cell, Cell)
    if text:
        cell.data_type = "s"
    for name, setting in style.items():
        setattr(cell, name, setting)
    return cell


def _storable(text: str) -> str:
    if len(text) > LONGEST_CELL:
        logging.getLogger("optci").warning(
            f"A cell holds {LONGEST_CELL:,} characters, so the text {text[:20]!r}... is cut."
        )
    return NOT_XML.sub("\ufffd", text)


def put_header(sheet: Worksheet, row: int, names: Iterable[Any]) -> None:
    """Write a row of column names."""
    for column, name in enumerate(names, 1):
        put(sheet, row, column, name, font=HEADER_FONT, fill=HEADER_FILL, alignment=CENTRE)


def add_list(
    book: Workbook,
    title: str,
    header: Sequence[Any],
    rows: Iterable[Sequence[Any]],
    formats: dict[str, str] | None = None,
) -> Worksheet:
    """A sheet of plain rows under a frozen header, with number formats by column name."""
    sheet = new_sheet(book, title, [min(40, max(11, len(str(name)) + 4)) for name in header])
    put_header(sheet, 1, header)
    by_column = {at: (formats or {}).get(name) for at, name in enumerate(header, 1)}
    for number, row in enumerate(rows, 2):
        for column, value in enumerate(row, 1):
            if value is not None and value != "":
                cell = put(sheet, number, column, value)
                if number_format := by_column.get(column):
                    cell.number_format = number_format
                if isinstance(value, str):
                    cell.alignment = INDENT
                if number < 50:
                    dimension = sheet.column_dimensions[get_column_letter(column)]
                    dimension.width = max(dimension.width, _width_for(value, number_format))
    if sum(dimension.width for dimension in sheet.column_dimensions.values()) > 120:
        sheet.page_setup.orientation = "landscape"
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    sheet.auto_filter.ref = sheet.dimensions
    return sheet


def wrap_header(sheet: Worksheet, widths: Sequence[float]) -> None:
    """Make the columns of a list narrow, with their names on several lines."""
    for column, width in enumerate(widths, 1):
        sheet.cell(1, column).alignment = Alignment(
            horizontal="center", vertical="top", wrap_text=True
        )
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.row_dimensions[1].height = 46
    sheet.page_setup.orientation = "landscape" if sum(widths) > 150 else "portrait"


def _width_for(value: Any, number_format: str | None) -> int:
    """Room for indented text, or for the digits of a float that has no format."""
    if isinstance(value, str):
        return min(60, len(value) + 4)
    if isinstance(value, datetime.date):
        return 20 if getattr(value, "hour", 0) or getattr(value, "minute", 0) else 14
    return 14 if isinstance(value, float) and not number_format else 0


def add_prose(book: Workbook, title: str, lines: Iterable[tuple[str, str | None]]) -> Worksheet:
    """A sheet of labels beside wrapped text. A line with no text is a heading."""
    sheet = new_sheet(book, title, [22, 95])
    sheet.sheet_view.showGridLines = False
    row = 0
    for label, text in lines:
        row += 1 + (text is None and row > 0)
        if text is None:
            put(sheet, row, 1, label, font=TITLE)
        else:
            put(sheet, row, 1, label, font=BOLD, alignment=WRAP)
            put(sheet, row, 2, text, alignment=WRAP)
            sheet.row_dimensions[row].height = 15 * (1 + len(text) // 92) + 3
    return sheet


class _WriterInMemory(ExcelWriter):
    """openpyxl writes each sheet to a temporary file. If that fails, it fails again at exit."""

    def write_worksheet(self, ws: Any) -> None:
        ws._drawing = SpreadsheetDrawing()
        ws._drawing.charts, ws._drawing.images = ws._charts, ws._images
        writer: Any = WorksheetWriter(ws, io.BytesIO())
        try:
            writer.write()
        finally:
            writer.close()
        ws._rels = writer._rels
        vars(self)["_archive"].writestr(ws.path[1:], writer.out.getvalue())
        self.manifest.append(ws)


def save_book(book: Workbook, path: PathLike, patches: Mapping[str, Patch] | None = None) -> None:
    """Write the workbook, whole or not at all. `patches` change the XML of sheets, by title."""
    with atomic_path(path) as temporary:
        content = io.BytesIO()
        book.properties.modified = datetime.datetime.now(datetime.UTC).replace(tzinfo=None)
        with ZipFile(content, "w", ZIP_DEFLATED, compresslevel=1) as unpatched:
            _WriterInMemory(book, unpatched).write_data()
        by_part = {book[title].path.lstrip("/"): patch for title, patch in (patches or {}).items()}
        with ZipFile(content) as saved, ZipFile(temporary, "w", ZIP_DEFLATED) as archive:
            for name in saved.namelist():
                part = saved.read(name)
                archive.writestr(name, by_part[name](part.decode()) if name in by_part else part)
