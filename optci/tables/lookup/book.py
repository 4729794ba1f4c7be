"""The workbook in which people look intervals up, with formulas that need no macros."""

import math
from collections.abc import Sequence
from typing import Any

from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font, Protection
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from optci.core.parts.measure import QUANTITIES
from optci.core.results.interval import level_text
from optci.core.results.table import IntervalTable, measure_of
from optci.core.running.files import PathLike
from optci.studies.write import excel
from optci.studies.write.patches import Result, with_results
from optci.tables.files.workbook import limit_format
from optci.tables.lookup.book_data import LookupData
from optci.tables.lookup.book_formulas import (
    FINE,
    FINE_FOR_ONE_GROUP,
    ONE_GROUP,
    Addresses,
    column_formula,
    is_fine,
    level_of,
    study_formulas,
    typed_names,
)
from optci.tables.lookup.book_words import about, contents, floors_in_words
from optci.tables.lookup.catalogue import (
    choice_of,
    exactness_of,
    in_both_orders,
    lookup_of,
)

PASTED_ROWS = 1000


class _Front:
    """The sheets that people type in. Each formula is stored with its result for an example."""

    def __init__(self, data: LookupData, addresses: Addresses) -> None:
        self.data, self.addresses = data, addresses
        self.results: dict[str, dict[str, Result]] = {}
        usual = [table for table in data.tables if choice_of(table) == data.choices[0]]
        usual = [table for table in usual if table.alpha == 0.05] or usual
        usual = [table for table in usual if table.lower.ndim == 2] or usual
        self.table = min(usual, key=lambda table: abs(table.n - 9) + abs((table.m or 6) - 6))

    def fill_lookup(self, sheet: Worksheet, covered: str) -> None:
        """One study."""
        table, form = self.table, lookup_of(self.data.measure).form
        x, y = table.n * 7 // 9, (table.m or table.n) // 6 if table.lower.ndim == 2 else None
        sheet.sheet_view.showGridLines = False
        self._title(sheet)
        excel.put(sheet, 2, 1, "Type in the yellow cells. If the result stays put, enable editing.")
        excel.put_header(sheet, 4, ["", *form.sheet_columns])
        for row, label in enumerate(form.sheet_rows, 5):
            excel.put(sheet, row, 1, label, font=excel.BOLD)
        example = {"x": (5, 2, x), "n": (5, 3, table.n), "y": (6, 2, y), "m": (6, 3, table.m)}
        for name in typed_names(self.data.measure):
            _input(sheet, *example[name])
        self._pickers(sheet, 8, "B15", "B13")
        outcome = (x,) if y is None else (x, y)
        interval = table[outcome]
        place = self.data.starts[table.n, table.m] + int(measure_of(table).space.index[outcome])
        status = FINE_FOR_ONE_GROUP if table.measure == ONE_GROUP else FINE
        values: tuple[Any, ...] = interval.estimate, interval.lower, interval.upper, status, place
        formulas = study_formulas(
            self.data.measure, self.addresses, "B5 C5 B6 C6", "B15", "B13", "B14"
        )
        names = "Estimate", "Lower limit", "Upper limit", "Status", "Table row"
        for row, name, formula, value in zip(range(10, 15), names, formulas, values, strict=True):
            excel.put(sheet, row, 1, name, font=excel.BOLD)
            cell = self._formula(sheet, f"B{row}", formula, value)
            if row <= 12:
                cell.number_format, cell.font = limit_format([table]), excel.TITLE
                cell.fill, cell.border, cell.alignment = excel.BAND_FILL, excel.BOX, excel.CENTRE
        sheet.merge_cells("B13:D13")
        sheet.row_dimensions[14].hidden = sheet.row_dimensions[15].hidden = True
        text = f"{covered} Read About before you publish."
        excel.put(sheet, 17, 1, text, alignment=excel.WRAP)
        sheet.merge_cells("A17:D25")

    def fill_many(self, sheet: Worksheet) -> None:
        """A study on each row."""
        excel.put(sheet, 1, 1, f"Paste up to {PASTED_ROWS:,} studies as values", font=excel.TITLE)
        if floors := floors_in_words(self.data):
            excel.put(sheet, 2, 4, f"Not exact: {floors}.")
        self._pickers(sheet, 2, "$J$2", f"I5:I{4 + PASTED_ROWS}")
        excel.put_header(
            sheet, 4, ["study", *"xnym", "estimate", "lower", "upper", "status", "row"]
        )
        for row in range(5, 5 + PASTED_ROWS):
            for column in range(1, 6):
                _input(sheet, row, column, None)
            sheet.cell(row, 1).number_format = "@"
            inputs = " ".join(f"{column}{row}" for column in "BCDE")
            formulas = study_formulas(
                self.data.measure, self.addresses, inputs, "$J$2", f"I{row}", f"J{row}"
            )
            for letter, formula in zip("FGHIJ", formulas, strict=True):
                cell = self._formula(sheet, f"{letter}{row}", formula, "")
                cell.number_format = limit_format([self.table]) if letter < "I" else "General"
            sheet.cell(row, 9).alignment = excel.INDENT
        sheet.column_dimensions["J"].hidden = True
        sheet.freeze_panes, sheet.print_title_rows = "A5", "2:4"

    def _formula(self, sheet: Worksheet, place: str, formula: str, value: float | str) -> Any:
        if isinstance(value, float) and not math.isfinite(value):
            value = "undefined" if math.isnan(value) else "inf"
        self.results.setdefault(sheet.title, {})[place] = Result.of(value)
        sheet[place] = formula
        return sheet[place]

    def _title(self, sheet: Worksheet) -> None:
        quantity, table = QUANTITIES[self.data.measure], self.table
        target = f'"{quantity.label}"'
        if quantity.is_implied:
            target = f'IF(COUNTA(B6,C6)=0,"{QUANTITIES[ONE_GROUP].label}",{target})'
        word, level = exactness_of(table).capitalize(), f"ROUND(100*{level_of('B8')},6)"
        formula = f'="{word} "&{level}&"% interval for "&{target}&" ("&B9&")"'
        shown = f"{word} {level_text(table.alpha)} interval for {measure_of(table).quantity.label}"
        shown += f" ({choice_of(table)})"
        self._formula(sheet, "A1", formula, shown).font = excel.TITLE

    def _pickers(self, sheet: Worksheet, row: int, column: str, status: str) -> None:
        """Offer the levels and the kinds as lists from this row on, and show faults in red."""
        picked = choice_of(self.table), self.table.alpha
        for at, label, value, listed in (
            (row, "Confidence level", round(1 - picked[1], 10), self.addresses.levels),
            (row + 1, "Kind of interval", picked[0], self.addresses.choices),
        ):
            excel.put(sheet, at, 1, label, font=excel.BOLD)
            _input(sheet, at, 2, value)
            choice = DataValidation(type="list", formula1=listed)
            sheet.add_data_validation(choice)
            choice.add(f"B{at}")
        sheet[f"B{row}"].number_format = self.data.percent_format
        formula = column_formula(self.addresses, f"B{row}", f"B{row + 1}")
        self._formula(sheet, column.replace("$", ""), formula, self.data.columns.index(picked) + 1)
        first = status.partition(":")[0]
        red = FormulaRule(formula=[f"NOT({is_fine(first)})"], font=Font(color="C00000", bold=True))
        sheet.conditional_formatting.add(status, red)


def write_lookup_book(
    tables: Sequence[IntervalTable],
    path: PathLike,
    edition: str,
    command: str,
    *,
    on_page: Sequence[IntervalTable] = (),
) -> None:
    """Write a set of one measure, with n >= m. One proportion may stand beside the difference.

    `on_page` is the tables of the page, if that has more than the workbook.
    """
    book, data = excel.new_book(), LookupData(in_both_orders(tables))
    lookup = excel.new_sheet(book, "Lookup", [24, 16, 16, 30])
    many = excel.new_sheet(book, "Many rows", [20, 11, 7, 7, 7, 10, 10, 10, 58, 8])
    covered = contents(data, on_page)
    excel.add_prose(book, "About", about(data, covered, edition, command))
    addresses, rows = data.add_sheets(book)
    front = _Front(data, addresses)
    front.fill_lookup(lookup, covered)
    front.fill_many(many)
    for sheet in book.worksheets:
        _protect(sheet)
    patches = {title: with_results(results) for title, results in front.results.items()}
    excel.save_book(book, path, patches | {"Tables": rows})


def _input(sheet: Worksheet, row: int, column: int, value: object) -> None:
    style = {"fill": excel.INPUT_FILL, "border": excel.BOX, "alignment": excel.CENTRE}
    excel.put(sheet, row, column, value, protection=Protection(locked=False), **style)


def _protect(sheet: Worksheet) -> None:
    """Lock all but the input cells, with no password. Filters and column widths stay free."""
    sheet.protection.sheet = True
    sheet.protection.autoFilter = sheet.protection.formatColumns = False  # True would forbid them.
