"""`optci verify`."""

import math
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

import numpy as np

from optci.api.solve import verify
from optci.cli import common
from optci.core.checks import InputError, check_alpha
from optci.core.results.table import IntervalTable, measure_of
from optci.coverage.coherence import coherence, nesting_violations
from optci.methods.making.reference_table import as_kind
from optci.tables.display import coverage_text, title
from optci.tables.files.long_form import NO_ALPHA
from optci.tables.files.records import certificate_record, design_label, floor_labels
from optci.tables.files.storage import load_all

LABELS = ("measure", "n", "m", "alpha", "method", "kind")


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    parser.add_argument(
        "file",
        nargs="+",
        metavar="FILE",
        help="optci's own file, or CSV or xlsx with the columns x, y, lower and upper",
    )
    parser.add_argument(
        "--alpha",
        type=common.number,
        metavar="A",
        help="error rate to check (default: the file's, or 0.05); picks one level from a family",
    )
    common.add_measure(parser)
    common.add_kind(parser)
    parser.add_argument("--sheet", help="the sheet to read, if a workbook has several that fit")
    common.add_json(parser)


def run(options: Namespace) -> int:
    """Check each table afresh, and the nestedness of the set."""
    tables = [table for path in options.file for table in _tables_in(path, options)]
    reports: list[dict[str, Any]] = []
    for table in tables:
        certificate = verify(table, progress=common.on_terminal())
        properties = coherence(table)
        labels = {name: getattr(table, name) for name in LABELS} | design_label(table)
        reports.append(
            labels
            | {"average_length": table.average_length, "certified": certificate.certified}
            | floor_labels(table)
            | certificate_record(certificate)
            | {"coherence": properties}
        )
        if not options.json:
            coverage = coverage_text(replace(table, certificate=certificate))
            listed = ", ".join(
                f"{k.replace('_', ' ')} {'yes' if v else 'NO'}" for k, v in properties.items()
            )
            print(f"{title(table)}\nAverage length  {table.average_length:.5f}")
            print(
                f"Coverage        {coverage}\nCoherence       {listed}",
                end="\n\n" if tables[1:] else "\n",
            )
    certified = all(report["certified"] for report in reports)
    if options.json:
        summary: dict[str, Any] = {
            "certified": certified,
            "min_coverage": min(report["min_coverage"] for report in reports),
            "nested": not nesting_violations(tables),
            "tables": reports,
        }
        common.print_json(summary if tables[1:] else reports[0])
    elif tables[1:]:
        count = sum(report["certified"] for report in reports)
        print(f"{count} of {len(tables)} tables are certified.")
        if len({table.alpha for table in tables}) > 1:
            print(common.nesting_text(tables))
    return int(not certified)


def _tables_in(path: str, options: Namespace) -> list[IntervalTable]:
    """The file's tables, as the claims that the options make about them."""
    tables = load_all(path, sheet=options.sheet, measure=options.measure)
    if options.alpha is not None:
        alpha, levels = check_alpha(options.alpha), sorted({table.alpha for table in tables})
        if len(levels) > 1:
            tables = [table for table in tables if math.isclose(table.alpha, alpha)]
        if not tables:
            raise InputError(f"{path} has no table at alpha {alpha}, only at {levels}")
        tables = [
            replace(table, alpha=alpha, floor=table.floor and min(table.floor, 1 - alpha))
            for table in tables
        ]
    elif any(NO_ALPHA in table.notes for table in tables):
        common.note(NO_ALPHA)
    if options.central or options.alternative:
        tables = [as_kind(table, common.kind_of(options)) for table in tables]
    for table in tables:
        if not measure_of(table).scale.is_ratio and np.nanmax([-table.lower, table.upper]) >= 50:
            raise InputError(
                f"{path}: the limits look like percentages; give them as fractions of 1"
            )
    return tables
