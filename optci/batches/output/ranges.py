"""Make a sheet's tables, filter and print area take in new columns."""

from collections.abc import Sequence
from typing import Any

from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.table import TableColumn

from optci.core.checks import InputError
from optci.studies.read.grid import MOST_COLUMNS


def first_free_column(sheet: Any, rows: range, width: int, needed: int) -> int | None:
    """Where the new columns start: after all that is used, or else next to a table or filter.

    None if other things stand there, since sorting the table would leave its results behind.
    """
    used = {column for (_, column), cell in sheet._cells.items() if cell.value is not None}
    for merged in sheet.merged_cells.ranges:
        if merged.max_row >= rows.start - 1:  # A title may well span the new columns.
            used.update(range(merged.min_col, merged.max_col + 1))
    for columns in sheet.column_dimensions.values():
        if columns.hidden and (columns.max or 0) < MOST_COLUMNS:
            used.update(range(columns.min, columns.max + 1))
    tables = [CellRange(table.ref) for table in _tables(sheet, rows)]
    if tables:
        first = max(table.max_col for table in tables) + 1
        fits = all(table.max_col == first - 1 >= width for table in tables)
    elif (filtered := _filter(sheet, rows)) is not None:
        first, fits = max(filtered.max_col, width) + 1, True
    else:
        first, fits = max(used) + 1, True
    if first + needed - 1 > MOST_COLUMNS:
        raise InputError(f"the sheet {sheet.title} has no empty columns left for the results")
    return first if fits and used.isdisjoint(range(first, first + needed)) else None


def extend(sheet: Any, rows: range, first: int, names: Sequence[str]) -> set[int]:
    """Widen whatever covers these rows. Returns the rows in which tables have their headers."""
    last, header_rows = first + len(names) - 1, set()
    for table in _tables(sheet, rows):
        if table.headerRowCount:
            header_rows.add(CellRange(table.ref).min_row)
        next_id = max(column.id for column in table.tableColumns) + 1
        added = [TableColumn(id=at, name=name) for at, name in enumerate(names, next_id)]
        table.tableColumns = [*table.tableColumns, *added]
        _widen(table, last)
    if _filter(sheet, rows) is not None:
        _widen(sheet.auto_filter, last)
    areas = [CellRange(area.coord) for area in sheet._print_area.ranges]
    if covering := [area for area in areas if _meets(area, rows)]:
        rightmost = max(area.max_col for area in covering)
        for area in covering:
            if area.max_col == rightmost:
                area.max_col = max(rightmost, last)
        sheet.print_area = [area.coord for area in areas]
        _print_one_page_across(sheet)
    return header_rows


def _print_one_page_across(sheet: Any) -> None:
    """Otherwise a row's two limits may land on different pages. A scale of the user's stays."""
    setup = sheet.sheet_properties.pageSetUpPr or PageSetupProperties()
    if not setup.fitToPage and sheet.page_setup.scale in (None, 100):
        setup.fitToPage, sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = True, 1, 0
        sheet.sheet_properties.pageSetUpPr = setup


def _tables(sheet: Any, rows: range) -> list[Any]:
    return [table for table in sheet.tables.values() if _meets(CellRange(table.ref), rows)]


def _filter(sheet: Any, rows: range) -> CellRange | None:
    area = CellRange(sheet.auto_filter.ref) if sheet.auto_filter.ref else None
    # A filter that was set on the header alone takes in the rows under it.
    return area if area is not None and _meets(area, range(rows.start - 1, rows.stop)) else None


def _meets(area: Any, rows: range) -> bool:
    return bool(area.min_row < rows.stop and area.max_row >= rows.start)


def _widen(owner: Any, last: int) -> None:
    """A table or filter, with the filter and the order that it holds."""
    area = CellRange(owner.ref)
    area.max_col = max(area.max_col, last)
    owner.ref = area.coord
    for name in ("autoFilter", "sortState"):
        if (inner := getattr(owner, name, None)) is not None and inner.ref:
            _widen(inner, last)
