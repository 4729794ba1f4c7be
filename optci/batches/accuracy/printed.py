"""The figures of each diagnostic study, as the table that a journal prints."""

from optci.batches.accuracy.request import cells_of
from optci.batches.accuracy.run import AccuracyReport
from optci.batches.printed.columns import KIND_WORDS
from optci.batches.printed.notes import left_out_sentences
from optci.core.checks import InputError
from optci.core.parts.measure import QUANTITIES
from optci.core.results.accuracy import LABELS, Accuracy
from optci.core.results.interval import Interval, level_text
from optci.methods.answers.accuracy import AccuracyQuestion, Cells
from optci.reports.method_words import guarantee, interval_name
from optci.reports.numbers import NOT_ESTIMABLE, Rounding
from optci.reports.table import Cell, Footnotes, PrintedTable, Row
from optci.studies.counting.study import Reading, Study
from optci.studies.read.cells import is_blank, plain

MOST_STUDIES = 500
SIDES = {
    "central": "Each tail of an interval has half of the error rate.",
    "greater": "Each interval is one-sided, with a lower limit alone.",
    "less": "Each interval is one-sided, with an upper limit alone.",
}


def check_printable(reading: Reading) -> None:
    """Refuse more than a table can hold, before any interval is computed."""
    if (count := len(reading.studies)) > MOST_STUDIES:
        raise InputError(
            f"a report of accuracy takes up to {MOST_STUDIES} studies, not {count:,}; use --where"
        )


def accuracy_table(
    report: AccuracyReport, question: AccuracyQuestion, title: str | None, digits: int | None
) -> PrintedTable:
    """A row for each figure, under the name of its study if it has one."""
    notes, reading, rows = Footnotes(), report.reading, []
    for study, found in zip(reading.studies, report.figures, strict=True):
        marks = notes.marks(*study.warnings, *_missing(study, reading))
        name = _name(study, reading) or ("All subjects" if marks or not found else "")
        if not found:
            marks += notes.marks(f"There is no result: {study.fault}.")
            rows.append(Row([Cell(name), Cell(), Cell(NOT_ESTIMABLE, marks)]))
            continue
        if name:
            rows.append(Row([Cell(name, marks)]))
        for cells in _figure_cells(found, cells_of(study), notes, digits):
            rows.append(Row(cells, depth=int(bool(name))))
    level = level_text(question.alpha) + KIND_WORDS.get(question.kind, " one-sided")
    header = [Cell("Measure"), Cell("n/N"), Cell(f"Estimate ({level} CI)")]
    general = ["CI, confidence interval. Limits are rounded outward.", SIDES.get(question.kind)]
    if any(row.cells[-1].text.startswith(NOT_ESTIMABLE) for row in rows if not row.is_heading):
        general.append(f"{NOT_ESTIMABLE}, not estimable.")
    general.append(
        "Each interval holds by itself, for independent subjects who were not chosen by their test "
        "result."
    )
    general += [reading.success and f"Positive is {reading.success}.", *left_out_sentences(reading)]
    footnotes = [Cell(" ".join(filter(None, general))), *notes.cells()]
    return PrintedTable(title or "Diagnostic accuracy", header, rows, footnotes)


def _name(study: Study, reading: Reading) -> str:
    """Its labels; or, in a row for each study, what stands before the counts."""
    if reading.pooled:
        return str(study.name) if study.labels else ""
    first = min(reading.sheet.header.places.values())
    label = ", ".join(plain(cell) for cell in study.cells[:first] if not is_blank(cell))
    return label or (f"Row {study.name}" if len(reading.studies) > 1 else "")


def _missing(study: Study, reading: Reading) -> list[str]:
    has_column = reading.pooled and reading.header[-1] == "missing"
    if not (has_column and (count := study.cells[len(reading.header) - 1])):
        return []
    return [f"Subjects left out for a missing reference or test: {count}."]


def _figure_cells(
    found: Accuracy, cells: Cells, notes: Footnotes, digits: int | None
) -> list[list[Cell]]:
    tp, fp, fn, tn = cells
    fractions = {"sensitivity": f"{tp}/{tp + fn}", "specificity": f"{tn}/{tn + fp}"}
    if found.prevalence is None:
        fractions |= {"ppv": f"{tp}/{tp + fp}", "npv": f"{tn}/{tn + fn}"}
        caveat = (
            "It holds only if the sample has the population's prevalence, which a case-control "
            "sample does not."
        )
    else:
        caveat = (
            f"From the likelihood ratio, at a prevalence of {100 * found.prevalence:.12g}%, which "
            "is taken as known."
        )
    rows = []
    for name, label in LABELS.items():
        one = getattr(found, name)
        rounding = _rounding(one, digits)
        label = label[0].upper() + label[1:] + ", %" * rounding.percent
        marks = notes.marks(caveat) if name in ("ppv", "npv") else []
        promise = guarantee(one.alpha, exact=one.exact, floor=one.floor)
        method = notes.marks(f"By {interval_name(one.method)}. It is {promise}.")
        numbers = rounding.text(one.estimate, one.lower, one.upper)
        rows.append([Cell(label, marks), Cell(fractions.get(name, "")), Cell(numbers, method)])
    return rows


def _rounding(interval: Interval[float], digits: int | None) -> Rounding:
    """Proportions are percentages. Youden's index is by custom a fraction."""
    quantity = QUANTITIES[interval.measure]
    scale, percent = quantity.scale, not quantity.is_comparison
    return Rounding(
        (1 if percent else 2) if digits is None else digits,
        percent=percent,
        nulls=[] if percent else [scale.null],
        ends=[scale.lowest, scale.highest],
        fixed=digits is not None,
    )
