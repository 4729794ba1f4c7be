"""Run a batch, and put its results, ledger, notes and warnings in one report."""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from optci.batches.output.results import Output
from optci.batches.request import BatchRequest, Job
from optci.batches.results import StudyResult, results_for
from optci.core.checks import InputError
from optci.core.parts.measure import QUANTITIES
from optci.core.results import nnt
from optci.core.results.interval import RARE, guarantee_columns, mean_and_floor
from optci.core.running.progress import Progress, silent
from optci.core.version import __version__
from optci.methods.catalogue.registry import AVERAGE, METHODS, OPTIMISED, WITHOUT_TEST
from optci.methods.catalogue.tests import RULES, STRATIFIED_RULES
from optci.studies.counting.study import Reading
from optci.studies.finding.ledger import Ledger
from optci.studies.read.cells import is_number, name_key, parse_number
from optci.studies.read.grid import MOST_COLUMNS, Row
from optci.studies.reading import read_studies

MOST_SHOWN = 50
"""Of bad rows, and of warnings. The output's own columns have them all."""
NO_INTERVAL = "for an error that prevents an interval"


@dataclass(frozen=True)
class Report:
    """`results` has an entry for each of the reading's studies.

    `notes` says what the intervals are and how the file was read, a sentence at a time.
    """

    reading: Reading
    results: list[StudyResult | None]
    output: Output
    notes: list[str]
    warnings: list[str]

    def account(self) -> dict[str, Any]:
        """All but the table itself, as plain data."""
        faults = [(study.name, study.fault) for study in self.reading.studies if study.fault]
        account = {
            "bad_rows": [{"row": name, "error": fault} for name, fault in faults],
            "ledger": self.reading.ledger.as_data(),
            "notes": self.notes,
            "warnings": self.warnings,
        }
        if self.reading.subjects_ledger:
            account["subjects_ledger"] = self.reading.subjects_ledger.as_data()
        return account

    def complaints(self) -> list[str]:
        """A line for each bad row, and last a line for each warning."""
        bad = [study for study in self.reading.studies if study.fault]
        prefix = "optci: " if self.reading.pooled else "optci: row "
        lines = [f"{prefix}{study.name}: {study.fault}" for study in bad[:MOST_SHOWN]]
        if len(bad) > MOST_SHOWN:
            lines.append(f"optci: {len(bad):,} rows are bad in all; see the column error")
        return lines + [f"Warning: {text}" for text in _first_warnings(self.warnings)]


def run_batch(
    request: BatchRequest, progress: Progress, check: Callable[[Reading], None] | None = None
) -> Report:
    """Read the studies, `check` them, and give each its interval. Nothing is written."""
    reading, width = read_batch(request, len(StudyResult._fields))
    job = request.job_for(reading)
    if check:
        check(reading)
    if request.destination:
        request.destination.prepare(reading)
    results = results_for(reading.studies, job, progress)
    close_ledgers(reading)
    found = [result for result in results if result is not None]
    warnings = list(dict.fromkeys(text for study in reading.studies for text in study.warnings))
    lines = _about(job, reading, found)
    header, rows = _table(reading, results, width, job, bool(warnings))
    output = Output(
        header,
        rows,
        added=len(header) - width,
        formats=dict.fromkeys(header[width:][: _four_decimal_columns(found, job)], "0.0000"),
        numbers=None if reading.pooled else [int(study.name) for study in reading.studies],
        about=about_sheet(lines, warnings),
        has_warnings=bool(warnings),
    )
    return Report(reading, results, output, [text for _, text in lines], warnings)


def read_batch(request: BatchRequest, added: int) -> tuple[Reading, int]:
    """The studies, and the width of their rows, which must leave room for `added` columns."""
    reading = read_studies(
        request.data,
        request.layout,
        subjects=request.subjects,
        sheet=request.sheet,
        encoding=request.encoding,
    )
    width = max([len(reading.header), *(len(study.cells) for study in reading.studies)])
    if width + added + 2 > MOST_COLUMNS:
        raise InputError(
            f"{reading.sheet.name} has {width:,} columns, so the results would pass Excel's last, "
            f"{MOST_COLUMNS:,}; delete any stray cell to the right of the table"
        )
    return reading, width


def about_sheet(lines: list[tuple[str, str]], warnings: list[str]) -> list[tuple[str, str | None]]:
    """What a workbook says of its intervals."""
    about = [(label, text.removeprefix(f"{label}: ")) for label, text in lines]
    about += [("Warning", text) for text in _first_warnings(warnings)]
    return [("About the intervals", None), *about, ("Version", f"optci {__version__}")]


def deliver(request: BatchRequest, check: Callable[[Reading], None] | None = None) -> Report:
    """Run a batch for Python: write any output, and log the notes and warnings."""
    return hand_over(run_batch(request, silent, check), request)


def hand_over(report: Report, request: BatchRequest) -> Report:
    """Write any output, and log the notes and warnings."""
    if destination := request.destination:
        destination.write(report.output, report.reading.sheet, destination.path)
    log = logging.getLogger("optci")
    for note in report.notes:
        log.info(note)
    for line in report.complaints():
        log.warning(line)
    return report


def _first_warnings(warnings: list[str]) -> list[str]:
    if len(warnings) <= MOST_SHOWN:
        return warnings
    return [*warnings[:MOST_SHOWN], f"There are {len(warnings):,} in all; see the column warning."]


def close_ledgers(reading: Reading) -> None:
    """A row is used once it has gone into an interval."""
    bad = [study for study in reading.studies if study.fault]
    reading.ledger.used = sum(study.rows_used for study in reading.studies if not study.fault)
    if reading.pooled:
        reading.ledger.leave_out(NO_INTERVAL, count=sum(study.rows_used for study in bad))
    else:
        reading.ledger.leave_out(NO_INTERVAL, [int(study.name) for study in bad])
    if ledger := reading.subjects_ledger:
        ledger.used = sum(study.subjects_used for study in reading.studies if not study.fault)
        ledger.leave_out(NO_INTERVAL, count=sum(study.subjects_used for study in bad))


def _table(
    reading: Reading, results: list[StudyResult | None], width: int, job: Job, any_warning: bool
) -> tuple[Row, list[Row]]:
    """Each study's cells, then its result, and any error and warning."""
    names = ["estimate", "lower", "upper", "method"]
    if job.hypothesis:
        names += ["p_value", "test"]
    if job.nnt:
        names += ["nnt", "nnt_interval"]
    shown, cells_of, any_fault = len(names), attrgetter(*names), None in results
    guarantees, rows = guarantee_columns(job.question.alpha, job.floor), []
    for study, result in zip(reading.studies, results, strict=True):
        row = study.cells  # Extended in place, since a million copies would double the memory.
        if len(row) < width:
            row += [None] * (width - len(row))
        row += [None] * shown if result is None else cells_of(result)
        if guarantees:
            row += [result and value for value in guarantees.values()]
        if any_fault:
            row.append(study.fault or None)
        if any_warning:
            row.append(" ".join(study.warnings) or None)
        rows.append(row)
    names += guarantees
    if any_fault:
        names.append("error")
    if any_warning:
        names.append("warning")
    return with_names(reading.header + [None] * (width - len(reading.header)), names), rows


def with_names(header: Row, names: list[str]) -> Row:
    """Extend a header, with no name twice."""
    for name in names:
        while name in {str(cell).strip().lower() for cell in header}:
            name += "_optci"
        header.append(name)
    return header


def _four_decimal_columns(found: list[StudyResult], job: Job) -> int:
    """How many of the estimate and the limits a workbook may show to four decimals."""
    measure = job.question.measure
    if math.isinf(QUANTITIES[measure].scale.highest) or any(
        0 < abs(one.estimate or 0) < RARE for one in found
    ):
        return 0
    methods = {one.method for one in found}
    tabled = not job.stratified and all(METHODS[measure][name].uses_table for name in methods)
    return 3 if tabled else 1


def _about(job: Job, reading: Reading, found: list[StudyResult]) -> list[tuple[str, str]]:
    """Sentences, each under its label in a workbook."""
    methods = sorted({one.method for one in found})
    known = METHODS[job.question.measure]
    verdicts = [
        f"{name} ({'exact' if (job.stratified or known[name]).exact else 'approximate'})"
        for name in methods
    ]
    if job.floor:
        verdicts = [f"{AVERAGE} (not exact: {mean_and_floor(job.question.alpha, job.floor)})"]
    how = f", by {', '.join(verdicts)}" if methods else ": no row has one"
    lines = [("Intervals", f"{job.description}{how}.")]
    notes = [*reading.notes, *level_notes(reading, job.alpha), *_arm_notes(job, reading)]
    if undefined := sum(one.estimate is None for one in found):
        notes.append(
            f"The estimate is undefined, as 0 / 0 is, where it is empty: {undefined:,} of the rows."
        )
    if job.hypothesis:
        lines.append(("P-values", job.p_value_text((one.test for one in found), methods)))
        for name in set(WITHOUT_TEST).intersection(methods):
            who = f"{' and '.join(OPTIMISED)} invert" if name in OPTIMISED else f"{name} inverts"
            them = "them" if name in OPTIMISED else "it"
            notes.append(f"{who} no test, so a p-value can disagree with {them}.")
        is_two_sided = job.hypothesis.alternative == "two-sided"
        if job.question.kind == "central" and is_two_sided and not job.hypothesis.central:
            notes.append(
                "The intervals are central, but the p-value is not the central one, which is twice "
                "the smaller tail. For that, add --central-p-value."
            )
        notes += _disagreement_notes(job, found)
    if job.nnt:
        notes.append(f"The column nnt is 1 / estimate. {nnt.MEANING}")
    lines += [("Note", note) for note in dict.fromkeys(notes)]
    if reading.subjects_ledger is None:
        return lines + ledger_lines("Rows", reading.ledger)
    lines += ledger_lines("Rows of subjects", reading.subjects_ledger)
    return lines + ledger_lines("Rows of events", reading.ledger)


def _arm_notes(job: Job, reading: Reading) -> list[str]:
    """Whether the comparisons with a control hold together."""
    if (count := reading.comparisons) == 1:
        return []
    if job.comparisons == 1:
        return [f"Each of the {count} comparisons holds by itself; see --simultaneous."]
    text = f"Each of the {count} comparisons has alpha {job.alpha:g} / {count} (Bonferroni)"
    if job.hypothesis:
        text += f", and its p-value is multiplied by {count}"
    if len(reading.studies) > count:
        text += ". They hold together within each value of --by, not across the values"
    return [f"{text}."]


def _disagreement_notes(job: Job, found: list[StudyResult]) -> list[str]:
    """Count the rows whose p-value says one thing of the null, and whose interval another."""
    assert job.hypothesis is not None
    null, alpha = job.hypothesis.null, job.alpha
    rules = (STRATIFIED_RULES if job.stratified else RULES)[job.question.measure]
    if not isinstance(null, float):
        return []
    count = sum(
        (one.p_value <= alpha) == (one.lower <= null <= one.upper)
        for one in found
        if one.test and one.p_value is not None and not rules[one.test].of_homogeneity
    )
    if not count:
        return []
    return [
        f"The p-value and the interval disagree about the null in {count:,} of the rows: the "
        "interval does not invert that test, or it spans a gap. optci test says which."
    ]


def ledger_lines(title: str, ledger: Ledger) -> list[tuple[str, str]]:
    """How many rows were used, and why the others were not."""
    reasons = [("Left out", ledger.line(reason)) for reason in ledger.reasons]
    return [(title, f"{title}: {ledger.summary()}"), *reasons]


def level_notes(reading: Reading, alpha: float) -> list[str]:
    """A column that gives another level than the one used would mislead a reader."""
    for at, name in enumerate(reading.header):
        if name_key(name) == "alpha":
            expected = alpha
        elif name_key(name) in ("level", "confidence", "conflevel", "conf.level"):
            expected = 1 - alpha
        else:
            continue
        cells = {str(study.cells[at]).strip().removesuffix("%") for study in reading.studies}
        for cell in cells:
            value = parse_number(cell, "") if is_number(cell) and " " not in cell else expected
            if not (math.isclose(value, expected) or math.isclose(value, 100 * expected)):
                return [f"The column {name} is not used: every row has --alpha {alpha:g}."]
    return []
