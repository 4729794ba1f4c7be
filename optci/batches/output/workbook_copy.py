"""Add the results to a copy of the user's own workbook."""

import io
import logging
import re
import warnings
from copy import copy
from typing import Any

import openpyxl
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.reader.workbook import WorkbookParser
from openpyxl.styles import Font
from openpyxl.worksheet.dimensions import ColumnDimension

from optci.batches.output import ranges
from optci.batches.output.results import UNROUNDED_WIDTH, WARNING_COLOUR, Output, add_results
from optci.core.running.files import PathLike
from optci.studies.finding.header import letter
from optci.studies.finding.sheet import Sheet
from optci.studies.read.xlsx import asks_for_calculation
from optci.studies.write import excel
from optci.studies.write.patches import Patch, stored_results, with_results

NUMBER_COLUMNS = 3
"""The estimate and the two limits come first among the new columns."""
_BARE_SPACE = re.compile(r"<t>(?=\s|[^<]*\s</t>)")


def write_kept_book(output: Output, source: Sheet, path: PathLike) -> None:
    """New columns beside the studies, or a new sheet if they were pooled; and an About."""
    with warnings.catch_warnings(action="ignore"):
        book: Any = openpyxl.load_workbook(io.BytesIO(source.content), rich_text=True)
        as_stored: Any = openpyxl.load_workbook(io.BytesIO(source.content), read_only=True)
    patches = {sheet.title: _repairs(sheet) for sheet in as_stored.worksheets}
    _keep_links(book, as_stored._archive)
    if book.calculation is not None:  # Asking anew would put every stored 0 in doubt.
        book.calculation.fullCalcOnLoad = asks_for_calculation(as_stored) or None
    # openpyxl would redraw each chart in a way of its own.
    for chart_sheet in book.chartsheets:
        book.remove(chart_sheet)
    for sheet in book.worksheets:
        sheet._charts = []
    if output.numbers is None or not _add_columns(book[str(source.grid.title)], output, source):
        add_results(book, output, source, "Intervals")
    excel.add_prose(book, "About the intervals", output.about)
    excel.save_book(book, path, patches)


def _repairs(stored_sheet: Any) -> Patch:
    """openpyxl drops each formula's result, and the mark that keeps a lone space in rich text."""
    restore_results = with_results(stored_results(stored_sheet._get_source()))
    return lambda xml: _BARE_SPACE.sub('<t xml:space="preserve">', restore_results(xml))


def _keep_links(book: Any, archive: Any) -> None:
    """openpyxl keeps a link's first address, which need not be the one that the link refers to."""
    if not book._external_links:
        return
    parser = WorkbookParser(archive, "xl/workbook.xml")
    ids = re.findall(rb'externalReference [^>]*?:id="([^"]+)"', archive.read("xl/workbook.xml"))
    for link, link_id in zip(book._external_links, ids, strict=False):
        addresses = get_dependents(archive, get_rels_path(parser.rels[link_id.decode()].Target))
        for address in addresses:
            if link.externalBook is not None and address.Id == link.externalBook.id:
                link.file_link = address
        if link.externalBook is not None:  # The only address is written as the first.
            link.file_link.Id = link.externalBook.id = "rId1"


def _add_columns(sheet: Any, output: Output, source: Sheet) -> bool:
    """Put each row's results beside it, if a sort would then keep them there."""
    assert output.numbers is not None
    names = output.header[-output.added :]
    rows = range(min(output.numbers, default=1), max(output.numbers, default=0) + 1)
    first = ranges.first_free_column(sheet, rows, len(source.header.cells), len(names))
    if first is None:
        logging.getLogger("optci").warning(
            f"The table in {sheet.title} has no room beside it, so the results are on a new sheet."
        )
        return False
    widths = [
        max(15, len(name) + 4) if at < NUMBER_COLUMNS else 20 for at, name in enumerate(names)
    ]
    for place in output.unrounded_places:
        widths[place - len(output.header)] = UNROUNDED_WIDTH
    _own_widths(sheet, first, widths)
    header_rows = ranges.extend(sheet, rows, first, names)
    if source.header.height:
        header_rows.add(source.header.number)
    for number in header_rows:
        style = sheet.cell(number, len(source.header.cells))._style
        for at, name in enumerate(names):
            alignment = excel.RIGHT if at < NUMBER_COLUMNS else excel.INDENT
            excel.put(sheet, number, first + at, name, _style=copy(style), alignment=alignment)
    for number, row in zip(output.numbers, output.rows, strict=True):
        for at, (name, value) in enumerate(zip(names, row[-output.added :], strict=True)):
            if value is not None:
                shown = output.formats.get(name, "General")
                cell = excel.put(sheet, number, first + at, value, number_format=shown)
                if isinstance(value, str):
                    cell.alignment = excel.INDENT
                if output.has_warnings and name == names[-1]:
                    cell.font = Font(name="Calibri", size=11, color=WARNING_COLOUR)
    return True


def _own_widths(sheet: Any, first: int, widths: list[int]) -> None:
    """One setting can span many columns, so it is split around the new ones."""
    last, dimensions = first + len(widths) - 1, sheet.column_dimensions
    for key, one in list(dimensions.items()):
        if one.min and one.min <= last and one.max >= first:
            if one.max > last:
                rest = dimensions[letter(last)] = copy(one)
                rest.index, rest.min = letter(last), last + 1
            if one.min < first:
                one.max = first - 1
            else:
                del dimensions[key]
    for at, width in enumerate(widths, first - 1):
        dimensions[letter(at)] = ColumnDimension(sheet, letter(at), width=width)
