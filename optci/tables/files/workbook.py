"""The workbook of one solve: x-by-y tables, a long sheet, and what is known about them."""

import io
import json
import math
import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import openpyxl
from openpyxl.styles import Border

from optci.core.checks import InputError
from optci.core.results.interval import level_text
from optci.core.results.table import IntervalTable, measure_of
from optci.core.running.files import PathLike
from optci.studies.finding.header import letter
from optci.studies.write import excel
from optci.tables import display
from optci.tables.files.long_form import header_of, rows_of
from optci.tables.files.records import describe, fingerprint, with_description

RECORD_SHEET = "Record"
CAUTIONS = (
    "One limit alone need not be a one-sided bound at half the error rate.",
    "Round outward only. Read the sheet About before you publish.",
)
PITFALLS = [
    (
        "One limit alone",
        "A shortest two-sided interval spends alpha unevenly, so one limit of a 95% interval is "
        "not a 97.5% bound. For non-inferiority use a one-sided or a central table.",
    ),
    (
        "Rounding",
        "The guarantee is for the limits as stored. To show fewer digits, round the lower limit "
        "down and the upper limit up.",
    ),
    (
        "Design",
        "The guarantee is for independent trials, or independent pairs, whose number was fixed in "
        "advance. Choose the method, and any prior or reference, before you see the data.",
    ),
]
OTHER_DESIGN = (
    "The guarantee is for the sampling that Outcomes describes, and for no other. Choose the "
    "method, and any prior, before you see the data."
)


def limit_format(tables: Sequence[IntervalTable]) -> str:
    """Four decimals; or, if there are ratios or counts, the digits that each number has."""
    longer = (measure_of(table).scale.is_ratio or display.count_limits(table) for table in tables)
    return "General" if any(longer) else excel.LIMIT_FORMAT


def write_workbook(tables: Sequence[IntervalTable], path: PathLike) -> None:
    """Write the tables so that people can print them and optci can read them again."""
    book = excel.new_book()
    for table in tables:
        _add_grid(book, table)
    formats = dict.fromkeys(("estimate", "lower", "upper"), limit_format(tables))
    excel.add_list(book, "Intervals", header_of(tables), rows_of(tables), formats)
    lines: list[tuple[str, str | None]] = []
    for table in tables:
        settings = ", ".join(f"{name} = {value}" for name, value in table.settings.items())
        lines += [(display.title(table), None), ("Outcomes", display.outcome_text(table))]
        lines += [("Method", table.method), *display.facts(table)]
        lines += [("Settings", settings or "none"), ("Version", f"optci {table.version}")]
    pitfalls = dict(PITFALLS)
    if any(table.design for table in tables):
        pitfalls["Design"] = OTHER_DESIGN
    excel.add_prose(book, "About", [*lines, ("Before you publish", None), *pitfalls.items()])
    add_records(book, tables)
    excel.save_book(book, path)


def add_records(book: openpyxl.Workbook, tables: Sequence[IntervalTable]) -> None:
    """Keep each table's description, for optci to read, on a hidden sheet."""
    sheet = book.create_sheet(RECORD_SHEET)
    for table in tables:
        sheet.append([json.dumps(describe(table))])
    sheet.sheet_state = "hidden"


def described(
    tables: Sequence[IntervalTable], content: bytes, *, compare_sheets: bool
) -> list[IntervalTable]:
    """The tables of a workbook's long sheet, with what `add_records` kept about them.

    People read the x-by-y sheets, so those must show the same limits.
    """
    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    records = []
    if RECORD_SHEET in book.sheetnames and book[RECORD_SHEET].sheet_state != "visible":
        records = [json.loads(str(row[0])) for row in book[RECORD_SHEET].values]
    found = [_with_record(table, records) for table in tables]
    for sheet in book.worksheets if compare_sheets else ():
        _check_grid(sheet, found)
    return found


def _with_record(table: IntervalTable, records: list[dict[str, Any]]) -> IntervalTable:
    for record in records:
        # A cell keeps 16 digits of alpha, and a spreadsheet that saves it again keeps 15.
        if record["n"] == table.n and math.isclose(record["alpha"], table.alpha, rel_tol=1e-14):
            as_saved = replace(table, alpha=record["alpha"])
            if record["sha256"] == fingerprint(as_saved):
                return with_description(as_saved, record)
    return table


def _check_grid(sheet: Any, tables: Sequence[IntervalTable]) -> None:
    top = [[*row, None, None, None] for row in sheet.iter_rows(1, 5, 1, 3, values_only=True)]
    if len(top) < 5 or top[3][0] not in ("x", "x/n") or top[4][1:3] != ["lower", "upper"]:
        return
    named = [table for table in tables if display.title(table) == top[0][0]]
    faults = [_first_difference(sheet, table) for table in named or tables]
    if all(faults):
        raise InputError(
            f"the sheets disagree: {faults[0]}. Undo the edit, or name the long sheet to read alone"
        )


def _first_difference(sheet: Any, table: IntervalTable) -> str | None:
    rows = _grid_rows(table)
    shown = list(sheet.iter_rows(6, 6 + table.n, 1, len(rows[0]), values_only=True))
    for x, expected in enumerate(rows):
        for column, value in enumerate(expected):
            cell = shown[x][column] if x < len(shown) else None
            close = isinstance(cell, int | float) and isinstance(value, int | float)
            if cell != value and not (close and math.isclose(cell, value, rel_tol=1e-13)):  # type: ignore[arg-type]
                y, side = divmod(column - 1, 2)
                outcome = f"{display.row_heading(table)} = {expected[0]}"
                outcome += "" if table.lower.ndim == 1 else f", y = {y}"
                what = f"the {('lower', 'upper')[side]} limit at {outcome}" if column else "x"
                return (
                    f"{what} is {cell} in cell {letter(column)}{6 + x} of '{sheet.title}', "
                    f"but {value} in the long sheet"
                )
    return None


def _grid_rows(table: IntervalTable) -> list[list[Any]]:
    """For each x: x, then the lower and the upper limit at each y, or those for p and the count."""
    rows = display.rows_by_x(table)
    for row, counts in zip(rows, display.count_limits(table), strict=False):
        row.append(counts)
    return [
        [label, *("inf" if math.isinf(limit) else limit for pair in row for limit in pair)]
        for label, row in zip(display.row_labels(table), rows, strict=True)
    ]


def _add_grid(book: openpyxl.Workbook, table: IntervalTable) -> None:
    rows = _grid_rows(table)
    columns = len(rows[0]) // 2
    name = f"Table {level_text(table.alpha)}"
    widths = [9] + [13.0] * 2 * columns if table.design else [5] + [8.5] * 2 * columns
    sheet = excel.new_sheet(book, name, widths, wide=True)
    sheet.page_setup.fitToWidth = 1 + (columns - 1) // 11
    sheet.sheet_view.showGridLines = False
    excel.put(sheet, 1, 1, display.title(table), font=excel.TITLE)
    excel.put(sheet, 2, 1, f"Coverage {display.coverage_text(table)}")
    excel.put(sheet, 3, 1, display.outcome_text(table))
    groups = [f"y = {y}" for y in range(columns)]
    if table.lower.ndim == 1:
        groups = ["proportion", "count"] if display.count_limits(table) else [""]
    heading = display.row_heading(table)
    excel.put_header(sheet, 4, [heading, *(cell for group in groups for cell in (group, ""))])
    excel.put_header(sheet, 5, ["", *["lower", "upper"] * columns])
    sheet.merge_cells("A4:A5")
    for y in range(columns):
        sheet.merge_cells(start_row=4, end_row=4, start_column=2 + 2 * y, end_column=3 + 2 * y)
    rules: tuple[dict[str, Any], ...] = {"border": Border(left=excel.THIN)}, {}
    style = {"number_format": limit_format([table]), "alignment": excel.RIGHT}
    for x, (label, *limits) in enumerate(rows):
        band = {"fill": excel.BAND_FILL} if x % 2 else {}
        excel.put(sheet, 6 + x, 1, label, font=excel.BOLD, alignment=excel.CENTRE, **band)
        for at, limit in enumerate(limits):
            excel.put(sheet, 6 + x, 2 + at, limit, **style, **band, **rules[at % 2])
    for row, caution in enumerate(CAUTIONS[table.kind != "two-sided" :], table.n + 8):
        excel.put(sheet, row, 1, caution)
    sheet.freeze_panes = "B6"
    sheet.print_title_rows, sheet.print_title_cols = "4:5", "A:A"
