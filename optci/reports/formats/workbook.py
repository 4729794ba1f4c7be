"""A printed table as an Excel sheet. Every cell is text, so that no format can round it again."""

import textwrap
from collections.abc import Sequence

from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.worksheet.worksheet import Worksheet

from optci.core.running.files import PathLike
from optci.reports.table import Cell, PrintedTable, printable
from optci.studies.write import excel

PLAIN, SMALL = Font(name="Calibri", size=11), Font(name="Calibri", size=9)
RULE = Side(style="thin", color="000000")
LINE_POINTS, MOST_POINTS = 15, 409
MARK_LETTERS = 3
"""The room for the brackets around a mark."""


def save_workbook(table: PrintedTable, path: PathLike) -> None:
    """One sheet, which prints a page across with its header on each."""
    book, widths = excel.new_book(), [width + MARK_LETTERS for width in table.widths()]
    sheet = excel.new_sheet(book, "Table", widths, wide=table.is_wide)
    sheet.sheet_view.showGridLines = False
    top = 1
    if title := printable(table.title):
        _put_row(sheet, top, [title], widths, excel.BOLD)
        top += 1
    names = [_marked("\n".join(cell.lines), cell) for cell in table.header]
    _put_row(sheet, top, names, widths, excel.BOLD, vertical="bottom")
    for number, row in enumerate(table.rows, top + 1):
        texts = [_marked(cell.line, cell) for cell in row.cells]
        _put_row(sheet, number, texts, widths, excel.BOLD if row.is_heading else PLAIN, row.depth)
    last = top + len(table.rows)
    for column in range(1, len(widths) + 1):
        sheet.cell(last, column).border = Border(bottom=RULE)
        sheet.cell(top, column).border = Border(top=RULE, bottom=RULE)
    for number, note in enumerate(table.footnotes, last + 1):
        text = f"[{note.mark}] {note.line}" if note.marks else note.line
        _put_row(sheet, number, [text], widths, SMALL)
    sheet.freeze_panes, sheet.print_title_rows = f"A{top + 1}", f"{top}:{top}"
    excel.save_book(book, path)


def _marked(text: str, cell: Cell) -> str:
    return f"{text} [{cell.mark}]" if cell.marks else text


def _put_row(
    sheet: Worksheet,
    number: int,
    texts: Sequence[str],
    widths: list[int],
    font: Font,
    depth: int = 0,
    vertical: str = "top",
) -> None:
    """One text alone spans the table. Excel fits no height to such a row, so each is set."""
    if len(texts) == 1:
        sheet.merge_cells(start_row=number, end_row=number, start_column=1, end_column=len(widths))
        widths = [sum(widths)]
    for at, text in enumerate(texts):
        side, indent = ("center", 0) if at else ("left", depth)
        alignment = Alignment(side, vertical, wrap_text=True, indent=indent)
        excel.put(sheet, number, at + 1, text, font=font, alignment=alignment)
    lines = max(
        sum(len(textwrap.wrap(line, width - 2)) or 1 for line in text.split("\n"))
        for text, width in zip(texts, widths, strict=True)
    )
    sheet.row_dimensions[number].height = min(LINE_POINTS * lines + 1, MOST_POINTS)
