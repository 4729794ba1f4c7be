"""The sentences under a table or a plot: what its numbers are, and what is not in them."""

from collections.abc import Iterable
from decimal import ROUND_CEILING, Context

from optci.batches.matching import goes_with
from optci.batches.printed.columns import Columns
from optci.batches.printed.labels import Labels, joined
from optci.batches.report import NO_INTERVAL, Report
from optci.batches.request import Job
from optci.batches.results import StudyResult
from optci.core.results.interval import level_text
from optci.core.results.p_value import HETEROGENEITY
from optci.methods.catalogue.inverted import check_gamma
from optci.methods.catalogue.registry import BERGER_BOOS, METHODS, WITHOUT_TEST
from optci.reports.method_words import guarantee, interval_name, name_of_test
from optci.reports.numbers import NOT_ESTIMABLE
from optci.studies.counting.pooling import EMPTY_GROUP
from optci.studies.counting.study import Reading
from optci.studies.counting.values import listed
from optci.studies.doubts import headings
from optci.studies.finding.data_rows import ABOVE, HEADER, NOTE
from optci.studies.finding.ledger import counted

DISAGREES = "The p-value and the interval disagree about the null."
_NOT_MISSED = (NO_INTERVAL, ABOVE, HEADER, NOTE, headings.REASON)
"""A bad row is shown as such, and the others held no data."""


class Notes:
    """Each method gives whole sentences, or nothing if there is nothing to say."""

    def __init__(self, report: Report, job: Job, labels: Labels, columns: Columns) -> None:
        self.reading, self.job, self.labels, self.columns = report.reading, job, labels, columns
        self.found = [result for result in report.results if result]
        self.methods = list(dict.fromkeys(result.method for result in self.found))
        self.arms = labels.arms(self.reading.studies[0])
        if self.reading.comparisons > 1:
            self.arms = "each arm", self.arms[1]

    def effect(self) -> str:
        """Which way round the comparison is, and how its limits are to be read."""
        question = self.job.question
        tail = level_text(_rounded_up(question.alpha / 2))
        sides = {
            "central": f"Each limit alone has a one-sided level of {tail}.",
            "greater": "Only the lower limit is a bound; the upper is the end of the scale.",
            "less": "Only the upper limit is a bound; the lower is the end of the scale.",
        }
        return _sentences(
            self._direction(),
            self._strata(),
            "Rates are per unit of time, and events are taken as Poisson counts."
            if self.columns.quantity.has_times
            else "",
            sides.get(question.kind, ""),
            self._multiplicity(),
            "Limits are rounded outward.",
        )

    def method(self, name: str, *, of_a_stratum: bool = False) -> str:
        """A method and its guarantee."""
        question, common = self.job.question, None if of_a_stratum else self.job.stratified
        words = interval_name(name, stratified=common is not None)
        if name == BERGER_BOOS:
            words += f" (gamma {check_gamma(question.gamma, question.alpha, question.kind):g})"
        exact = (common or METHODS[question.measure][name]).exact
        promise = guarantee(_rounded_up(question.alpha), exact=exact, floor=self.job.floor)
        return f"{'Each stratum has' if of_a_stratum else 'By'} {words}, which is {promise}."

    def p_values(self) -> str:
        """What is tested, by which test, and whether that goes with the interval."""
        pairs = dict.fromkeys((one.method, one.test) for one in self.found if one.test)
        tests = dict.fromkeys(self._test(method, test) for method, test in pairs)
        adjusted = f"Each is multiplied by {self.job.comparisons} (Bonferroni)."
        return _sentences(
            self._null(),
            *tests,
            adjusted if self.job.comparisons > 1 else "",
            "P-values are rounded up.",
        )

    def nnt(self) -> str:
        """What benefit means."""
        return f"Benefit means more events in {self.arms[0]} than in {self.arms[1]}."

    def abbreviations(self, others: Iterable[StudyResult] = ()) -> str:
        """Those that the results use, or any `others` that are shown."""
        undefined = any(result.estimate is None for result in (*self.found, *others))
        return "CI, confidence interval" + (
            f"; {NOT_ESTIMABLE}, not estimable." if undefined else "."
        )

    def counting(self) -> str:
        """What an event is, and which rows are in no result."""
        reading, layout = self.reading, self.labels.layout
        column = f"{layout.outcomes[0]} =" if len(layout.outcomes) == 1 else "the value"
        event = f"An event is {column} {reading.success}."
        once = layout.any_row or layout.has_subjects_file
        return _sentences(
            event if reading.success else "",
            "A subject counts once in a result, however many events they had." if once else "",
            *left_out_sentences(reading),
        )

    def _direction(self) -> str:
        if not self.arms:
            return ""
        (first, second), measure = self.arms, self.columns.measure
        if self.job.question.efficacy:
            return f"Efficacy is 1 minus the {measure} of {first} to {second}."
        if self.columns.quantity.is_difference:
            return f"The {measure} is {first} minus {second}."
        return f"The {measure} is that of {first} to {second}."

    def _strata(self) -> str:
        if not self.job.stratified:
            return ""
        return (
            f"It is common to the strata of {joined(self.reading.strata_names)}, so it need not "
            "follow from the counts, which are summed over them."
        )

    def _multiplicity(self) -> str:
        job, count = self.job, self.reading.comparisons
        if count == 1:
            return ""
        comparisons = f"{count} comparisons with {self.arms[1]}"
        if job.comparisons == 1:
            return f"No adjustment is made for the {comparisons}."
        known = METHODS[job.question.measure]
        exact = all((job.stratified or known[name]).exact for name in self.methods)
        text = (
            f"Each of the {comparisons} has alpha {job.alpha:g}/{count} (Bonferroni), so their "
            f"intervals hold together at {'' if exact else 'about '}{level_text(job.alpha)}."
        )
        if len(self.reading.studies) > count:
            text += f" No adjustment is made across the values of {self.labels.title}."
        return text

    def _null(self) -> str:
        assert self.job.hypothesis
        if self.job.hypothesis.alternative == HETEROGENEITY:
            return "The null is that all strata have one value."
        assert self.columns.null is not None
        value = self.columns.rounding.value_text(self.columns.null)
        side = {"greater": "greater", "less": "smaller"}.get(self.job.hypothesis.alternative)
        sides = f"one-sided, for {side} values" if side else "two-sided"
        if self.columns.rounding.percent:
            value += " percentage points" if self.columns.quantity.is_difference else "%"
        return f"The null is a value of {value}, and the test is {sides}."

    def _test(self, method: str, test: str) -> str:
        hypothesis = self.job.hypothesis_for(method)
        details = ["exact" if hypothesis.rules[test].exact else "approximate"]
        details += ["twice the smaller tail"] if hypothesis.central else []
        details += [f"gamma {hypothesis.gamma:g}"] if hypothesis.gamma else []
        words = f"{name_of_test(test)} ({'; '.join(details)})"
        interval = interval_name(method, stratified=hypothesis.stratified)
        if hypothesis.alternative == HETEROGENEITY:
            return f"The p-value is by {words}."
        if goes_with(hypothesis, test, method, self.job.question.kind):
            return f"The p-value is by {words}, which goes with {interval}."
        if method in WITHOUT_TEST:
            return (
                f"No p-value goes with {interval}, since it inverts no test; the one shown is by "
                f"{words}, and the two can disagree."
            )
        return (
            f"The p-value is by {words}, which does not go with {interval}: the two can disagree."
        )


def left_out_sentences(reading: Reading) -> list[str]:
    """The data that are in no result, or that one comparison with a control lacks."""
    ledgers = {"": reading.ledger}
    if reading.subjects_ledger:
        ledgers = {" of subjects": reading.subjects_ledger, " of events": reading.ledger}
    # A ledger has each row of the control once, whichever comparisons lack it.
    skipped = (*_NOT_MISSED, EMPTY_GROUP) if reading.comparisons > 1 else _NOT_MISSED
    sentences = [
        f"Left out {reason}: {counted(entry.count, entry.unit)}{of_what}."
        for of_what, ledger in ledgers.items()
        for reason, entry in ledger.reasons.items()
        if reason not in skipped
    ]
    return sentences + (_strata_lacking(reading) if reading.comparisons > 1 else [])


def _strata_lacking(reading: Reading) -> list[str]:
    by_arm: dict[str, list[str]] = {}
    for study in reading.studies:
        by_arm.setdefault(joined(study.labels[-2:-1]), []).extend(study.empty_strata)
    return [
        f"The comparison of {arm} leaves out {joined(reading.strata_names)} "
        f"{listed(list(dict.fromkeys(strata)))}, where one of its groups is empty."
        for arm, strata in by_arm.items()
        if strata
    ]


def _rounded_up(alpha: float) -> float:
    """A third of alpha has no last digit, and a level must not be overstated."""
    return float(Context(5, ROUND_CEILING).create_decimal(f"{alpha:.12g}"))


def _sentences(*texts: str) -> str:
    return " ".join(filter(None, texts))
