"""What a forest plot of a batch says: its lines, headings and notes."""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import repeat

from optci.batches.printed.columns import Columns
from optci.batches.printed.labels import Entry, Labels, joined, outline
from optci.batches.printed.notes import DISAGREES, Notes
from optci.batches.printed.style import Style
from optci.batches.report import Report
from optci.batches.request import BatchRequest
from optci.batches.results import FAILURES, StudyResult, count_arrays
from optci.core.checks import InputError
from optci.core.parts.measure import QUANTITIES
from optci.core.running.progress import silent
from optci.methods.answers.limits import answer
from optci.methods.catalogue.registry import METHODS
from optci.studies.counting.study import Reading, Study, StudyCounts

MOST_LINES = 500
IN_DOUBT, IN_CONFLICT, METHOD_MARKS = "†", "‡", "ᵃᵇᶜᵈ"


@dataclass(frozen=True)
class Line:
    """`cells` follow the label, unless it is a heading.

    `numbers` are the estimate and the limits, if it has any.
    """

    label: str
    cells: Sequence[str] = ()
    numbers: tuple[float, float, float] | None = None
    depth: int = 0
    is_bold: bool = False


@dataclass(frozen=True)
class Forest:
    """`headings` has one for the labels, then `count_columns` for counts, then the results'.

    `null` is a value under test that is not `no_effect`. `favours` stand to the left and the right
    of no effect. With `percent`, the scale shows each number times 100.
    """

    title: str
    headings: list[str]
    count_columns: int
    lines: list[Line]
    notes: list[str]
    axis_label: str
    favours: list[str]
    is_logarithmic: bool
    percent: bool
    no_effect: float | None
    null: float | None = None
    least_shown: float = -math.inf


def check_forest(request: BatchRequest, style: Style, reading: Reading) -> None:
    """Refuse a plot that is too long or wrongly named, before any interval is computed."""
    if (lines := sum(1 + len(study.strata) for study in reading.studies)) > MOST_LINES:
        raise InputError(
            f"a forest plot takes up to {MOST_LINES} rows, not {lines:,}; choose some with --where"
        )
    Labels(reading, request.layout, style)


def forest_of(report: Report, request: BatchRequest, style: Style) -> Forest:
    """A line for each result, under those of its strata."""
    if not any(report.results):
        raise InputError("no row has an interval, so there is no plot")
    content = _Content(report, request, style)
    columns, efficacy = content.columns, request.job.question.efficacy
    is_logarithmic = columns.quantity.scale.is_ratio and not efficacy
    counts = content.count_headings()
    label_heading = joined([content.labels.title, *report.reading.strata_names])
    return Forest(
        title=style.title,
        headings=[label_heading, *counts, *content.result_headings()],
        count_columns=len(counts),
        lines=content.lines(),
        notes=content.caption(),
        axis_label=columns.effect_name() + (" (log scale)" if is_logarithmic else ""),
        favours=[_favouring(name) for name in style.favours],
        is_logarithmic=is_logarithmic,
        percent=columns.rounding.percent,
        no_effect=columns.no_effect,
        null=content.marked_null,
        # An efficacy has no floor, and one wide interval would squeeze all the others.
        least_shown=-1.0 if efficacy else -math.inf,
    )


class _Content:
    def __init__(self, report: Report, request: BatchRequest, style: Style) -> None:
        self.report, self.reading = report, report.reading
        self.job = request.job_for(self.reading)
        self.quantity = QUANTITIES[self.job.question.measure]
        self.labels = Labels(self.reading, request.layout, style)
        self.strata = list(map(self._stratum_results, self.reading.studies))
        every = [*filter(None, report.results), *(one for own in self.strata for one in own)]
        self.columns = Columns(self.job, every, style.digits)
        self.notes = Notes(report, self.job, self.labels, self.columns)
        methods = self.notes.methods
        self.marks = dict(zip(methods, METHOD_MARKS if methods[1:] else [""], strict=False))
        null = self.columns.null
        self.marked_null = None if null == self.columns.no_effect else null

    def count_headings(self) -> list[str]:
        arms = self.notes.arms
        if self.labels.layout.paired:
            return ["Both", f"{arms[0]}\nonly", f"{arms[1]}\nonly", "Neither"]
        fraction = "events/time" if self.quantity.has_times else "events/total"
        if self.reading.comparisons > 1:
            arms = "Compared arm", arms[1]
        return [f"{arm}\n{fraction}" for arm in arms] or [fraction.capitalize()]

    def result_headings(self) -> list[str]:
        headings = [f"{self.columns.effect_name()}\n({self.columns.level_name})"]
        if self.job.hypothesis:
            headings.append(self.columns.p_value_name)
        if self.job.nnt:
            headings.append(self.columns.nnt_name)
        return headings

    def lines(self) -> list[Line]:
        several = self.reading.comparisons > 1
        paths = [self.labels.path(study, with_arms=several) for study in self.reading.studies]
        return [line for entry in outline(paths) for line in self._lines(entry)]

    def _lines(self, entry: Entry) -> list[Line]:
        label, depth, at = entry
        heading = Line(label, depth=depth, is_bold=True)
        if at is None:
            return [heading]
        study, result = self.reading.studies[at], self.report.results[at]
        mark = f" {IN_DOUBT}" if study.warnings else ""
        if result is None:
            blanks = [""] * len(self.count_headings())
            return [Line(label, [*blanks, "no interval" + mark], depth=depth)]
        own = self._line(label, study.counts, result, self.marks[result.method] + mark)
        if not self.job.stratified:
            return [replace(own, depth=depth)]
        lines = [
            self._line(joined(stratum.labels), stratum.counts, found)
            for stratum, found in zip(study.strata, self.strata[at], strict=False)
        ]
        lines.append(replace(own, label="Common value", is_bold=True))
        if len(self.reading.studies) == 1 and not self.reading.label_columns:
            return lines
        return [heading, *(replace(line, depth=depth + 1) for line in lines)]

    def _stratum_results(self, study: Study) -> list[StudyResult]:
        if study.fault or not self.job.stratified:
            return []
        method = METHODS[self.quantity.name][self.job.stratified.for_one_stratum]
        counts = count_arrays([stratum.counts for stratum in study.strata], self.quantity)
        try:
            found = answer(replace(self.job.question, method=method), counts, silent)
        except FAILURES as error:
            logging.getLogger("optci").warning(
                f"The plot has no lines for the strata of {study.name}: {error}."
            )
            return []
        estimates = [None if math.isnan(one) else one for one in found.estimate.tolist()]
        limits = found.lower.tolist(), found.upper.tolist()
        return list(map(StudyResult, estimates, *limits, repeat(method.name)))

    def _line(self, label: str, counts: StudyCounts, result: StudyResult, mark: str = "") -> Line:
        columns, kind = self.columns, self.job.question.kind
        cells = [*self._count_texts(counts), columns.interval(result) + mark]
        if self.job.hypothesis:
            cells.append(columns.p_value(result) + f" {IN_CONFLICT}" * columns.disagrees(result))
        if self.job.nnt:
            cells.append(columns.nnt(result))
        # The open end of a one-sided interval is no limit, even on a scale that ends.
        lower = -math.inf if kind == "less" else result.lower
        upper = math.inf if kind == "greater" else result.upper
        estimate = math.nan if result.estimate is None else result.estimate
        return Line(label, cells, (estimate, lower, upper))

    def _count_texts(self, counts: StudyCounts) -> list[str]:
        texts = [f"{count:.10g}" for count in counts]
        if self.labels.layout.paired:
            return texts
        return [f"{x}/{size}" for x, size in zip(texts[::2], texts[1::2], strict=True)]

    def caption(self) -> list[str]:
        notes, job = self.notes, self.job
        sentences = [mark + notes.method(name) for name, mark in self.marks.items()]
        if job.stratified:
            sentences.append(notes.method(job.stratified.for_one_stratum, of_a_stratum=True))
        sentences.append(notes.effect())
        if job.hypothesis:
            sentences.append(notes.p_values())
        if self.marked_null is not None:
            sentences.append("The dashed line is the null.")
        if job.nnt:
            sentences.append(notes.nnt())
        strata = (one for own in self.strata for one in own)
        paragraphs = [" ".join(sentences), f"{notes.abbreviations(strata)} {notes.counting()}"]
        if self.report.warnings:
            paragraphs.append(f"{IN_DOUBT} In doubt: see the warning in the table of results.")
        if any(map(self.columns.disagrees, notes.found)):
            paragraphs.append(f"{IN_CONFLICT} {DISAGREES}")
        return paragraphs


def _favouring(name: str) -> str:
    return name if name.lower().startswith(("favours ", "favors ")) else f"Favours {name}"
