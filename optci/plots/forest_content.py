"""What a forest plot of a batch says: its lines, headings and notes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import repeat

from optci.batches.report import NO_INTERVAL, Report
from optci.batches.request import Job
from optci.batches.results import StudyResult, count_arrays
from optci.core.checks import InputError
from optci.core.parts.measure import QUANTITIES
from optci.core.results.interval import column_texts, level_text
from optci.core.results.nnt import estimate_text
from optci.core.results.p_value import HETEROGENEITY, p_value_text
from optci.core.running.progress import silent
from optci.methods.answers.limits import answer
from optci.methods.catalogue.registry import METHODS
from optci.studies.counting.study import Reading, Study, StudyCounts
from optci.studies.finding.ledger import counted
from optci.studies.read.cells import is_blank, is_words

MOST_LINES = 500
MOST_LABEL_COLUMNS = 3
IN_DOUBT = "†"


@dataclass(frozen=True)
class Line:
    """`cells` follow the label. `numbers` are the estimate and the limits, if it has any."""

    label: str
    cells: Sequence[str] = ()
    numbers: tuple[float, float, float] | None = None
    indented: bool = False
    is_bold: bool = False


@dataclass(frozen=True)
class Forest:
    """`headings` has one for the labels, then `count_columns` for counts, then the results'.

    `null` is a value under test that is not `no_effect`.
    """

    headings: list[str]
    count_columns: int
    lines: list[Line]
    notes: list[str]
    axis_label: str
    is_logarithmic: bool
    no_effect: float | None
    null: float | None = None
    least_shown: float = -math.inf


def check_length(reading: Reading) -> None:
    """Refuse a plot that no page could hold, before any interval is computed."""
    if (lines := sum(1 + len(study.strata) for study in reading.studies)) > MOST_LINES:
        raise InputError(
            f"a forest plot takes up to {MOST_LINES} rows, not {lines:,}; choose some with --where"
        )


def forest_of(report: Report, job: Job) -> Forest:
    """A line for each result, under those of its strata."""
    if not any(report.results):
        raise InputError("no row has an interval, so there is no plot")
    content, question = _Content(report, job), job.question
    quantity = QUANTITIES[question.measure]
    is_logarithmic = quantity.scale.is_ratio and not question.efficacy
    no_effect = 0.0 if question.efficacy else quantity.scale.null
    name = _sentence(question.label)
    if quantity.lookup and quantity.is_comparison and not question.efficacy:
        name = quantity.lookup.menu
    pairs = zip(report.reading.studies, report.results, strict=True)
    counts = content.count_headings()
    return Forest(
        headings=[content.label_heading(), *counts, *content.result_headings()],
        count_columns=len(counts),
        lines=[line for study, result in pairs for line in content.lines(study, result)],
        notes=content.notes(),
        axis_label=name + (" (log scale)" if is_logarithmic else ""),
        is_logarithmic=is_logarithmic,
        no_effect=no_effect if quantity.is_comparison else None,
        null=content.marked_null(),
        # An efficacy has no floor, and one wide interval would squeeze all the others.
        least_shown=-1.0 if question.efficacy else -math.inf,
    )


class _Content:
    def __init__(self, report: Report, job: Job) -> None:
        self.report, self.job, self.reading = report, job, report.reading
        self.quantity = QUANTITIES[job.question.measure]
        self.found = [result for result in report.results if result]
        self.shows_methods = len({result.method for result in self.found}) > 1
        self.label_places = self._label_places()
        arms = {study.labels[len(self.label_places) :] for study in self.reading.studies}
        self.arms = arms.pop() if len(arms) == 1 else None
        self.strata = {study.name: self._stratum_results(study) for study in self.reading.studies}
        every = [*self.found, *(one for strata in self.strata.values() for one in strata)]
        texts = column_texts(job.question.reported, list(map(_numbers, every)))
        self.number_texts = dict(zip(every, texts, strict=True))

    def marked_null(self) -> float | None:
        """The value under test, unless the line of no effect marks it already."""
        test = self.job.hypothesis
        if test is None or test.alternative == HETEROGENEITY or isinstance(test.null, tuple):
            return None
        is_no_effect = self.quantity.is_comparison and test.null == self.quantity.scale.null
        return None if is_no_effect else test.null

    def _label_places(self) -> list[int]:
        """The columns that name a result: those before its counts, or else the first of words."""
        reading = self.reading
        if reading.pooled:
            return list(range(reading.label_columns))
        counts = set(reading.sheet.header.places.values())
        if min(counts) > 0:
            return list(range(min(*counts, MOST_LABEL_COLUMNS)))
        others = (at for at in range(len(reading.header)) if at not in counts)
        return [at for at in others if any(is_words(one.cells[at]) for one in reading.studies)][:1]

    def label_heading(self) -> str:
        names = [self.reading.header[at] for at in self.label_places]
        return _joined([*names, *self.reading.strata_names])

    def count_headings(self) -> list[str]:
        names = self.quantity.count_names
        if not set(self.quantity.size_names) <= set(names):
            return [_sentence(name.replace("_", " ")) for name in names]
        fraction = "Events/time" if self.quantity.has_times else "Events/total"
        if len(names) == 2:
            return [fraction]
        return [f"{arm}\n{fraction.lower()}" for arm in self.arms or ("Group 1", "Group 2")]

    def result_headings(self) -> list[str]:
        headings = [f"Estimate [{level_text(self.job.question.alpha)} CI]"]
        if test := self.job.hypothesis:
            headings.append("p for\nheterogeneity" if test.alternative == HETEROGENEITY else "p")
        if self.job.nnt:
            what = "Time" if self.quantity.has_times else "Number"
            headings.append(f"{what} needed to treat\n[{level_text(self.job.question.alpha)} CI]")
        if self.shows_methods:
            headings.append("Method")
        return headings

    def lines(self, study: Study, result: StudyResult | None) -> list[Line]:
        label = _joined([study.cells[at] for at in self.label_places])
        if self.arms is None:  # Each result compares arms of its own.
            arms = study.labels[len(self.label_places) :]
            label = _joined([label, " vs ".join(map(str, arms))])
        unnamed = "All" if self.reading.pooled else f"Row {study.name}"
        mark = f" {IN_DOUBT}" if study.warnings else ""
        if result is None:
            blanks = [""] * len(self.count_headings())
            return [Line(label or unnamed, [*blanks, "no interval" + mark])]
        own = self._line(label or unnamed, study.counts, result, mark)
        if not self.job.stratified:
            return [own]
        heading = [Line(label, is_bold=True)] if label else []
        common = replace(own, label="Common value", is_bold=True)
        return heading + [
            replace(one, indented=bool(label)) for one in (*self._strata(study), common)
        ]

    def _stratum_results(self, study: Study) -> list[StudyResult]:
        if study.fault or not self.job.stratified:
            return []
        method = METHODS[self.quantity.name][self.job.stratified.for_one_stratum]
        counts = count_arrays([stratum.counts for stratum in study.strata], self.quantity)
        found = answer(replace(self.job.question, method=method), counts, silent)
        numbers = found.estimate.tolist(), found.lower.tolist(), found.upper.tolist()
        return list(map(StudyResult, *numbers, repeat(method.name)))

    def _strata(self, study: Study) -> list[Line]:
        return [
            self._line(_joined(stratum.labels), stratum.counts, result)
            for stratum, result in zip(study.strata, self.strata[study.name], strict=True)
        ]

    def _line(self, label: str, counts: StudyCounts, result: StudyResult, mark: str = "") -> Line:
        question = self.job.question
        estimate, _, _ = _numbers(result)
        interval = "{} [{}, {}]".format(*map(_typeset, self.number_texts[result]))
        cells = [*self._count_texts(counts), interval + mark]
        if self.job.hypothesis:
            cells.append(self._p_value_text(result))
        if self.job.nnt:
            cells.append(_nnt_text(result))
        if self.shows_methods:
            cells.append(result.method)
        # The open end of a one-sided interval is no limit, even on a scale that ends.
        lower = -math.inf if question.kind == "less" else result.lower
        upper = math.inf if question.kind == "greater" else result.upper
        return Line(label, cells, (estimate, lower, upper))

    def _p_value_text(self, result: StudyResult) -> str:
        if result.p_value is None:
            return ""
        return p_value_text(result.p_value, result.test, stratified=bool(self.job.stratified))

    def _count_texts(self, counts: StudyCounts) -> list[str]:
        texts = [f"{count:.10g}" for count in counts]
        if len(self.count_headings()) == len(texts):
            return texts
        return [f"{x}/{size}" for x, size in zip(texts[::2], texts[1::2], strict=True)]

    def _method_for_a_stratum(self) -> str:
        assert self.job.stratified
        method = METHODS[self.quantity.name][self.job.stratified.for_one_stratum]
        return f"Each stratum is by {method.name} ({'exact' if method.exact else 'approximate'})."

    def notes(self) -> list[str]:
        notes = [self.report.notes[0]]
        if self.job.stratified:
            notes.append(self._method_for_a_stratum())
        if self.job.hypothesis:
            notes.append(self.job.p_value_text(result.test for result in self.found))
        if self.marked_null() is not None:
            notes.append("The dashed line is the null.")
        if self.job.nnt:
            notes.append("Benefit means more events in the first group.")
        doubts = [f"{IN_DOUBT} In doubt: see the warning in the table of results."]
        return [" ".join(notes), *self._left_out(), *(doubts if self.report.warnings else [])]

    def _left_out(self) -> list[str]:
        """The rows that are in no line. A bad row has a line of its own."""
        ledger = self.reading.subjects_ledger or self.reading.ledger
        lines = [
            f"Left out {reason}: {counted(entry.count, entry.unit)}."
            for reason, entry in ledger.reasons.items()
            if reason != NO_INTERVAL
        ]
        return [" ".join(lines)] if lines else []


def _numbers(result: StudyResult) -> tuple[float, float, float]:
    return math.nan if result.estimate is None else result.estimate, result.lower, result.upper


def _nnt_text(result: StudyResult) -> str:
    if result.nnt_interval is None:
        return ""
    estimate = estimate_text(math.nan if result.nnt is None else result.nnt)
    return f"{estimate} [{result.nnt_interval}]".replace("infinity", "∞")


def _joined(cells: Sequence[object]) -> str:
    return ", ".join(str(cell).strip() for cell in cells if not is_blank(cell))


def _sentence(label: str) -> str:
    """A capital for a word, but not for a symbol such as p1."""
    label = label.removeprefix("the ").replace(" - ", " − ")
    return label[0].upper() + label[1:] if label[:2].isalpha() and len(label) > 1 else label


def _typeset(number: str) -> str:
    return number.replace("inf", "∞").replace("-", "−")
