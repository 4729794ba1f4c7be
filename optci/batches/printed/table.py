"""The table of a batch that a journal prints."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from optci.batches.printed.columns import PERCENT_DECIMALS, Columns
from optci.batches.printed.labels import Labels, outline
from optci.batches.printed.notes import DISAGREES, Notes
from optci.batches.printed.style import Style
from optci.batches.report import Report
from optci.batches.request import BatchRequest
from optci.batches.results import StudyResult
from optci.core.checks import InputError
from optci.core.running.files import PathLike, WriteError, check_output
from optci.reports.numbers import fraction_text, rate_text
from optci.reports.saving import SUFFIXES
from optci.reports.table import Cell, Footnotes, PrintedTable, Row
from optci.studies.counting.row_counts import header_totals
from optci.studies.counting.study import EVENTS, SIZES, Reading, Study

MOST_ROWS, MOST_SIDE_BY_SIDE = 5000, 3
"""More comparisons than fit across a page each get a row."""
NOTHING = "—"
INCOMPLETE = "Those with a missing outcome are not in this total."


class _Comparison(NamedTuple):
    study: Study
    result: StudyResult | None


def check_table_path(path: PathLike, request: BatchRequest) -> Path:
    """Refuse a file that could not be written, before any work."""
    target = check_output(path, SUFFIXES, inputs=request.paths)
    if request.destination and target.resolve() == request.destination.path.resolve():
        raise WriteError(f"cannot write {target}: it is the output too; choose another name")
    return target


def check_table(request: BatchRequest, style: Style, reading: Reading) -> None:
    """Refuse a table that is too long or wrongly named, before any interval is computed."""
    if (rows := len(reading.studies)) > MOST_ROWS:
        raise InputError(
            f"a report takes up to {MOST_ROWS:,} results, not {rows:,}; choose some with --where"
        )
    Labels(reading, request.layout, style).note_names()


def table_of(report: Report, request: BatchRequest, style: Style) -> PrintedTable:
    """A row for each result, with the comparisons of several arms side by side if they fit."""
    if not any(report.results):
        raise InputError("no row has an interval, so there is no report")
    return _Builder(report, request, style).table()


class _Builder:
    """A row has one comparison, or one for each arm but the control."""

    def __init__(self, report: Report, request: BatchRequest, style: Style) -> None:
        self.reading, self.layout, self.style = report.reading, request.layout, style
        self.job = request.job_for(self.reading)
        self.labels = Labels(self.reading, self.layout, style)
        self.columns = Columns(self.job, list(filter(None, report.results)), style.digits)
        self.notes, self.footnotes = Notes(report, self.job, self.labels, self.columns), Footnotes()
        studies = self.reading.studies
        self.general_warnings = [
            text for text in report.warnings if all(text in one.warnings for one in studies)
        ]
        every, count = list(map(_Comparison, studies, report.results)), self.reading.comparisons
        self.rows = [every[at : at + count] for at in range(0, len(every), count)]
        # Among strata, each comparison may keep another part of the control.
        controls = ({one.study.counts[2:] for one in row} - {()} for row in self.rows)
        self.is_stacked = count > MOST_SIDE_BY_SIDE or any(len(one) > 1 for one in controls)
        if self.is_stacked:
            self.rows = [[one] for one in every]

    def table(self) -> PrintedTable:
        header = [Cell(self.labels.title or "Outcome"), *self._arm_names(), *self._result_names()]
        paths = [self.labels.path(row[0].study, with_arms=self.is_stacked) for row in self.rows]
        rows = [
            Row([Cell(text), *([] if at is None else self._cells(self.rows[at]))], depth)
            for text, depth, at in outline(paths)
        ]
        general = [f"{self.notes.abbreviations()} {self.notes.counting()}".strip()]
        general += [f"Warning, for every row: {text}" for text in self.general_warnings]
        footnotes = [*map(Cell, general), *self.footnotes.cells()]
        return PrintedTable(self.style.title, header, rows, footnotes)

    def _arm_names(self) -> list[Cell]:
        unit = "events/time (rate)" if self.layout.timed else "n/N (%)"
        arms = [self.labels.arms(one.study) for one in self.rows[0]]
        names = [*(pair[0] for pair in arms), arms[0][1]] if arms[0] else [""]
        if self.is_stacked:
            names[0] = "Compared arm"
        cells = [
            Cell("\n".join(filter(None, [name, self._size_text(place), unit])))
            for place, name in enumerate(names)
        ]
        if self.layout.paired:
            cells.append(Cell(f"Discordant pairs\n{names[0]} only, {names[1]} only"))
        return cells

    def _size_text(self, place: int) -> str:
        """The size of an arm, with those whose outcome is missing, if all rows have the same."""
        if self.layout.timed:
            return ""
        arms = [self._arms(row)[place] for row in self.rows]
        sizes = {size + missing for _, size, missing in filter(None, arms)}
        if None in arms:  # A row with no interval may have another size.
            sizes = set()
        if not self.reading.pooled and (
            total := header_totals(self.reading.sheet).get("xy"[place])
        ):
            sizes = {total}
        return f"(N = {sizes.pop():.0f})" if len(sizes) == 1 else ""

    def _result_names(self) -> list[Cell]:
        columns, notes, marks = self.columns, self.notes, self.footnotes.marks
        effect = f"{columns.effect_name(common=bool(self.job.stratified))}\n({columns.level_name})"
        method = [notes.method(notes.methods[0])] if len(notes.methods) == 1 else []
        names = [Cell(effect, marks(" ".join([*method, notes.effect()])))]
        if self.job.hypothesis:
            names.append(Cell(columns.p_value_name, marks(notes.p_values())))
        if self.job.nnt:
            names.append(Cell(columns.nnt_name, marks(notes.nnt())))
        if len(self.rows[0]) == 1:
            return names
        pairs = (" vs ".join(self.labels.arms(one.study)) for one in self.rows[0])
        return [Cell(f"{pair}\n{name.text}", name.marks) for pair in pairs for name in names]

    def _arms(self, row: Sequence[_Comparison]) -> list[tuple[float, float, int] | None]:
        """The events, size and missing outcomes under each arm's name; None if not known."""
        each = [self._groups(one.study) for one in row]
        if len(each[0]) == 1:
            return each[0]
        control = next(filter(None, (groups[1] for groups in each)), None)
        return [*(groups[0] for groups in each), control]

    def _groups(self, study: Study) -> list[tuple[float, float, int] | None]:
        counts, missing = study.counts, (*study.missing, 0, 0)
        if not counts:
            return [None] * (len(self.layout.counts) // 2)
        if self.layout.paired:
            both, first, second, _ = counts
            return [(both + only, sum(counts), missing[0]) for only in (first, second)]
        return list(zip(counts[EVENTS], counts[SIZES], missing, strict=False))

    def _cells(self, row: Sequence[_Comparison]) -> list[Cell]:
        cells = [Cell(NOTHING) if arm is None else self._count(*arm) for arm in self._arms(row)]
        if self.layout.paired:
            cells.append(Cell(", ".join(map(str, row[0].study.counts[1:3])) or NOTHING))
        return cells + [cell for one in row for cell in self._results(*one)]

    def _count(self, events: float, size: float, missing: int) -> Cell:
        rounding = self.columns.rounding
        if self.layout.timed:
            text = rate_text(int(events), size)
        else:
            decimals = rounding.decimals if rounding.percent else PERCENT_DECIMALS
            text = fraction_text(int(events), int(size), decimals)
        return Cell(text, self.footnotes.marks(INCOMPLETE) if missing else ())

    def _results(self, study: Study, result: StudyResult | None) -> list[Cell]:
        columns, marks = self.columns, self.footnotes.marks
        doubts = [f"Warning: {one}" for one in study.warnings if one not in self.general_warnings]
        if result is None:
            others = [Cell(NOTHING)] * (bool(self.job.hypothesis) + self.job.nnt)
            return [Cell("no interval", marks(f"No interval: {study.fault}.", *doubts)), *others]
        method = [self.notes.method(result.method)] if len(self.notes.methods) > 1 else []
        cells = [Cell(columns.interval(result), marks(*method, *doubts))]
        if self.job.hypothesis:
            disagreement = marks(DISAGREES) if columns.disagrees(result) else ()
            cells.append(Cell(columns.p_value(result) or NOTHING, disagreement))
        if self.job.nnt:
            cells.append(Cell(columns.nnt(result)))
        return cells
