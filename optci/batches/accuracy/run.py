"""Give each diagnostic study its figures, in one row."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from optci.batches.accuracy.request import CELL_OF_PAIRS, AccuracyRequest, cells_of
from optci.batches.output.results import Output
from optci.batches.report import (
    Report,
    about_sheet,
    close_ledgers,
    ledger_lines,
    level_notes,
    read_batch,
    with_names,
)
from optci.batches.results import FAILURES, failure_text
from optci.core.checks import InputError
from optci.core.results.accuracy import LABELS, Accuracy
from optci.core.results.interval import level_text
from optci.core.running.progress import Progress, silent
from optci.methods.answers.accuracy import AccuracyQuestion, Cells, accuracy_of
from optci.studies.counting.study import Reading, Study
from optci.studies.read.grid import Row

PARTS = ("", "_lower", "_upper", "_method")
COLUMNS = [f"{name}{part}" for name in LABELS for part in PARTS]


@dataclass(frozen=True)
class AccuracyReport(Report):
    """`figures` has an entry for each study, in place of `results`."""

    figures: list[Accuracy | None]


class _Output(Output):
    @property
    def number_places(self) -> list[int]:
        """Each figure's estimate and limits."""
        first = len(self.header) - self.added
        return [first + at for at, name in enumerate(COLUMNS) if not name.endswith("_method")]

    @property
    def unrounded_places(self) -> list[int]:
        """All of those, as no number format suits them."""
        return self.number_places


def run_accuracy(
    request: AccuracyRequest, progress: Progress, check: Callable[[Reading], None] | None = None
) -> AccuracyReport:
    """Read the studies, `check` them, and give each its figures. Nothing is written."""
    reading, width = read_batch(request.pairs, len(COLUMNS))
    if check:
        check(reading)
    if destination := request.pairs.destination:
        destination.prepare(reading)
    figures = list(_figures(reading.studies, request.question, progress))
    close_ledgers(reading)
    warnings = list(dict.fromkeys(text for study in reading.studies for text in study.warnings))
    lines = _about(request.question, reading, [one for one in figures if one])
    header, rows = _table(reading, figures, width, bool(warnings))
    output = _Output(
        header,
        rows,
        added=len(header) - width,
        formats={},
        numbers=None if reading.pooled else [int(study.name) for study in reading.studies],
        about=about_sheet(lines, warnings),
        has_warnings=bool(warnings),
    )
    return AccuracyReport(reading, [], output, [text for _, text in lines], warnings, figures)


def _figures(
    studies: list[Study], question: AccuracyQuestion, progress: Progress
) -> Iterator[Accuracy | None]:
    """None for a study with a fault. One that the method refuses, or fails on, is given one."""
    known: dict[Cells, Accuracy] = {}
    for at, study in enumerate(studies):
        progress("diagnostic accuracy", at / len(studies))
        if study.fault:
            yield None
            continue
        cells = cells_of(study)
        try:
            if cells not in known:
                known[cells] = accuracy_of(question, cells, silent)
        except InputError as error:
            study.fault = str(error)
        except FAILURES as error:
            study.fault = failure_text(error)
        yield known.get(cells)


def _table(
    reading: Reading, figures: list[Accuracy | None], width: int, any_warning: bool
) -> tuple[Row, list[Row]]:
    """Each study's cells, then its figures, and any error and warning."""
    header = reading.header + [None] * (width - len(reading.header))
    if reading.pooled:
        own = reading.label_columns
        names = CELL_OF_PAIRS | {"success": "positive"}
        header[own:] = [names.get(str(name), name) for name in header[own:]]
    any_fault, rows = None in figures, []
    for study, found in zip(reading.studies, figures, strict=True):
        row = study.cells + [None] * (width - len(study.cells))
        row += _cells(found) if found else [None] * len(COLUMNS)
        row += [study.fault or None] * any_fault + [" ".join(study.warnings) or None] * any_warning
        rows.append(row)
    return with_names(header, COLUMNS + ["error"] * any_fault + ["warning"] * any_warning), rows


def _cells(found: Accuracy) -> Row:
    cells: Row = []
    for name in LABELS:
        one = getattr(found, name)
        estimate = None if math.isnan(one.estimate) else float(f"{one.estimate:.10g}")
        cells += [estimate, one.lower, one.upper, one.method]
    return cells


def _about(
    question: AccuracyQuestion, reading: Reading, figures: list[Accuracy]
) -> list[tuple[str, str]]:
    """Sentences, each under its label in a workbook."""
    intervals = (getattr(found, name) for found in figures for name in LABELS)
    verdicts = {f"{one.method} ({'exact' if one.exact else 'not exact'})" for one in intervals}
    how = f", by {', '.join(sorted(verdicts))}" if verdicts else ": no row has one"
    level = level_text(question.alpha, question.kind)
    notes = [*reading.notes, *level_notes(reading, question.alpha), *question.notes]
    for note in dict.fromkeys(note for found in figures for note in found.notes):
        if note not in question.notes:
            count = sum(note in found.notes for found in figures)
            notes.append(note if count == len(figures) else f"In {count:,} of the rows: {note}")
    return [
        ("Intervals", f"{level} intervals for diagnostic accuracy{how}."),
        *(("Note", note) for note in notes),
        *ledger_lines("Rows", reading.ledger),
    ]
