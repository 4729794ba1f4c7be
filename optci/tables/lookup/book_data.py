"""The sheets of the lookup workbook that hold the limits and say where they are."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any

from openpyxl import Workbook
from openpyxl.worksheet.pagebreak import Break

from optci.core.grids import format_rounded
from optci.core.parts.measure import QUANTITIES, implied_measure
from optci.core.parts.quantity import Size
from optci.core.results.interval import level_text
from optci.core.results.table import IntervalTable, flat_limits, measure_of
from optci.studies.finding.header import letter
from optci.studies.write import excel
from optci.studies.write.patches import Patch, with_numbers
from optci.tables.files.workbook import limit_format
from optci.tables.lookup.book_formulas import CHOICE_BASE, KEY_BASE, LEVEL_UNITS, Addresses
from optci.tables.lookup.catalogue import choice_of

MOST_PAGE_BREAKS = 1000

Column = tuple[str, float]
"""A choice and an error rate."""


class LookupData:
    """The tables by size and by column, and the row at which each size starts."""

    def __init__(self, tables: Sequence[IntervalTable]) -> None:
        self.tables = tables
        self.measure = tables[0].measure
        if QUANTITIES[self.measure].is_implied:  # Then the sheets take one group or two.
            self.measure = implied_measure(has_m=True)
        self.columns = list(dict.fromkeys((choice_of(table), table.alpha) for table in tables))
        self.choices = list(dict.fromkeys(choice for choice, _ in self.columns))
        self.alphas = sorted({alpha for _, alpha in self.columns}, reverse=True)
        self.by_size: dict[Size, dict[Column, IntervalTable]] = {}
        for table in tables:
            self.by_size.setdefault((table.n, table.m), {})[choice_of(table), table.alpha] = table
        counts = [
            measure_of(next(iter(some.values()))).space.size for some in self.by_size.values()
        ]
        *starts, self.end = accumulate(counts, initial=1)
        self.starts = dict(zip(self.by_size, starts, strict=True))

    @property
    def percent_format(self) -> str:
        """Shows every level in full."""
        digits = max(len(f"{100 - 100 * alpha:.10g}".partition(".")[2]) for alpha in self.alphas)
        return f"0.{'0' * digits}%" if digits else "0%"

    def add_sheets(self, book: Workbook) -> tuple[Addresses, Patch]:
        """Add Tables, Sizes and Levels. The rows of Tables come as a patch."""
        patch, sizes = self._add_tables(book), len(self.by_size) + 1
        key, start = self._add_sizes(book)
        self._add_levels(book)
        addresses = Addresses(
            levels=f"Levels!$A$2:$A${len(self.alphas) + 1}",
            choices=f"Levels!$B$2:$B${len(self.choices) + 1}",
            column_keys=f"Levels!$C$2:$C${len(self.columns) + 1}",
            size_keys=f"Sizes!${key}$2:${key}${sizes}",
            starts=f"Sizes!${start}$2:${start}${sizes}",
            counts=f"Tables!$A$2:$D${self.end}",
            limits=f"Tables!$F$2:${letter(4 + 2 * len(self.columns))}${self.end}",
        )
        return addresses, patch

    def _names(self, figures: Sequence[str]) -> list[str]:
        names = []
        for choice, alpha in self.columns:
            suffix = "" if choice == self.choices[0] else f" {choice}"
            names += [f"{figure} {level_text(alpha)}{suffix}" for figure in figures]
        return names

    def _add_tables(self, book: Workbook) -> Patch:
        header = ["n", "m", "x", "y", "estimate", *self._names(("lower", "upper"))]
        sheet = excel.add_list(book, "Tables", header, [])
        excel.wrap_header(sheet, [6] * 4 + [11] * (len(header) - 4))
        sheet.auto_filter.ref = f"A1:{letter(len(header) - 1)}{self.end}"
        large = [start for size, start in self.starts.items() if size[1] and size[0] * size[1] > 40]
        for start in large[:MOST_PAGE_BREAKS]:  # A table that fills a page starts on a new one.
            sheet.row_breaks.append(Break(start))
        sample = sheet.cell(2, 1)
        sample.number_format = limit_format(self.tables)
        styles = [0] * 4 + [sample.style_id] * (len(header) - 4)
        sheet.delete_rows(2)
        return with_numbers(self._rows(), styles)

    def _rows(self) -> Iterator[tuple[Any, ...]]:
        for (n, m), some in self.by_size.items():
            first = next(iter(some.values()))
            measure, blank = measure_of(first), [None] * measure_of(first).space.size
            x, *y = (count.tolist() for count in measure.space.outcomes)
            estimates = [
                None if v != v else round(v, 4) for v in measure.space.flat(first.estimate).tolist()
            ]
            columns = [x, y[0] if y else blank, estimates]
            for column in self.columns:
                columns += (
                    [side.tolist() for side in flat_limits(some[column])]
                    if column in some
                    else [blank] * 2
                )
            yield from ((n, m, *row) for row in zip(*columns, strict=True))

    def _add_sizes(self, book: Workbook) -> tuple[str, str]:
        def figures(table: IntervalTable | None) -> list[float | None]:
            if table is None or table.certificate is None:
                return [None] * 3
            floors = table.lower_bound or 0.0, table.certificate.min_coverage
            return [table.average_length, *(float(format_rounded(v, 6, up=False)) for v in floors)]

        rows = [
            [n, m, *sum((figures(some.get(column)) for column in self.columns), [])]
            + [n * KEY_BASE + (m or 0), self.starts[n, m]]
            for (n, m), some in self.by_size.items()
        ]
        names = self._names(("length", "bound", "coverage"))
        header = ["n", "m", *names, "key", "start"]
        sheet = excel.add_list(book, "Sizes", header, rows, dict.fromkeys(names, "0.000000"))
        excel.wrap_header(sheet, [6] * 2 + [11] * (len(header) - 2))
        return letter(len(header) - 2), letter(len(header) - 1)

    def _add_levels(self, book: Workbook) -> None:
        keys = [
            (self.choices.index(choice) + 1) * CHOICE_BASE + round((1 - alpha) * LEVEL_UNITS)
            for choice, alpha in self.columns
        ]
        lists: list[list[Any]] = [
            [round(1 - alpha, 10) for alpha in self.alphas],
            self.choices,
            keys,
        ]
        rows = [[some[at] if at < len(some) else None for some in lists] for at in range(len(keys))]
        header = ["level", "kind", "column key"]
        sheet = excel.add_list(book, "Levels", header, rows, {"level": self.percent_format})
        sheet.auto_filter.ref = None  # Their order picks the columns.
