"""Write studies with their results: as text, or as a new workbook that shows cells as they were."""

import datetime
import re
from dataclasses import dataclass
from typing import Any

from optci.core.running.files import PathLike
from optci.studies.finding.header import letter
from optci.studies.finding.sheet import Sheet
from optci.studies.read.cells import is_blank
from optci.studies.read.grid import Row

WARNING_WIDTH, WARNING_COLOUR = 70, "9C0006"
UNROUNDED_WIDTH = 24
"""Room for all the digits of a float, and a gap before them."""
_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,10})(?:\.(\d{1,9}))?(%?)")
_DATE = re.compile(r"(19|2\d)\d\d-\d\d-\d\d")


@dataclass(frozen=True)
class Output:
    """The output. Its last `added` columns are new, and `formats` shows some of those.

    `numbers` has the row of the file that each row is, unless the rows were pooled from many.
    If it `has_warnings`, they are in the last column.
    """

    header: Row
    rows: list[Row]
    added: int
    formats: dict[str, str]
    numbers: list[int] | None
    about: list[tuple[str, str | None]]
    has_warnings: bool = False

    @property
    def number_places(self) -> list[int]:
        """The estimate and the limits."""
        return [len(self.header) - self.added + at for at in range(3)]

    @property
    def unrounded_places(self) -> list[int]:
        """The limits that show every digit, since a number format could round them inward."""
        estimate = len(self.header) - self.added
        return [at for at in (estimate + 1, estimate + 2) if self.header[at] not in self.formats]


def add_results(book: Any, output: Output, source: Sheet, title: str) -> None:
    """A sheet of the whole output."""
    from optci.studies.write import excel

    rows, formats = output.rows, dict[int, dict[int, str]]()
    if source.grid.separator is not None:
        rows, formats = _typed(rows, len(output.header) - output.added)
    elif output.numbers is not None:
        shown = source.grid.looks.formats
        formats = {at: shown[number] for at, number in enumerate(output.numbers) if number in shown}
    sheet = excel.add_list(book, title, output.header, rows, output.formats)
    for at, by_place in formats.items():
        for place, number_format in by_place.items():
            if place < len(output.header) - output.added:
                sheet.cell(at + 2, place + 1).number_format = number_format
    for place in output.unrounded_places:
        sheet.column_dimensions[letter(place)].width = UNROUNDED_WIDTH
    if output.has_warnings:
        _show_warnings(sheet, len(output.header))
    if output.numbers is None:
        return
    looks = source.grid.looks
    for place in looks.hidden_columns & set(range(len(output.header) - output.added)):
        sheet.column_dimensions[letter(place)].hidden = True
    for at, number in enumerate(output.numbers):
        if number in looks.hidden_rows:
            sheet.row_dimensions[at + 2].hidden = True


def write_new_book(output: Output, source: Sheet, path: PathLike) -> None:
    """The output, and a sheet that says what its intervals are."""
    from optci.studies.write import excel

    book = excel.new_book()
    add_results(book, output, source, "Intervals")
    excel.add_prose(book, "About", output.about)
    excel.save_book(book, path)


def _show_warnings(sheet: Any, column: int) -> None:
    """Wrap each warning in its cell, so that it is seen whole and prints with its row."""
    from openpyxl.styles import Alignment, Font

    sheet.column_dimensions[letter(column - 1)].width = WARNING_WIDTH
    sheet.page_setup.orientation = "landscape"
    for (cell,) in sheet.iter_rows(min_row=2, min_col=column, max_col=column):
        if cell.value:
            cell.font = Font(name="Calibri", size=11, color=WARNING_COLOUR)
            cell.alignment = Alignment(wrap_text=True, indent=1, horizontal="left")
            lines = 1 + len(cell.value) // (WARNING_WIDTH - 4)
            sheet.row_dimensions[cell.row].height = min(15 * lines, 400)


def _typed(rows: list[Row], width: int) -> tuple[list[Row], dict[int, dict[int, str]]]:
    """A column of text that is all plain numbers, percentages or ISO dates becomes those."""
    rows, formats = [list(row) for row in rows], dict[int, dict[int, str]]()
    for place in range(width):
        texts = {at: row[place] for at, row in enumerate(rows) if isinstance(row[place], str)}
        values = {at: _value(text) for at, text in texts.items() if not is_blank(text)}
        typed = {at: value for at, value in values.items() if value is not None}
        if len(typed) == len(values):
            for at, (value, number_format) in typed.items():
                rows[at][place] = value
                formats.setdefault(at, {})[place] = number_format
    return rows, formats


def _value(text: str) -> tuple[Any, str] | None:
    """A value, and the format that shows it as the text did."""
    if (match := _PLAIN_NUMBER.fullmatch(text)) and len(text) <= 15:
        decimals, percent = match[1] or "", match[2]
        number = float(text.replace("%", "e-2"))
        return number, f"0.{'0' * len(decimals)}".removesuffix(".") + percent
    try:
        return (datetime.date.fromisoformat(text), "yyyy-mm-dd") if _DATE.fullmatch(text) else None
    except ValueError:
        return None
