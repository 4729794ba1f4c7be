"""The checked options of one batch, from Python or from the command line."""

import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from optci.batches.matching import matched
from optci.batches.options import ACCURACY_OPTIONS, BatchOptions, PlotOptions
from optci.batches.output.saving import Destination
from optci.core.checks import InputError, check_choice, check_flag, check_kind
from optci.core.parts.measure import FINITE, QUANTITIES, measures_with
from optci.core.results.interval import check_has_nnt, level_text
from optci.core.results.p_value import HETEROGENEITY
from optci.methods.answers.hypothesis import Hypothesis
from optci.methods.answers.limits import Question
from optci.methods.catalogue.registry import AVERAGE, BERGER_BOOS, METHODS
from optci.methods.catalogue.strata import StratifiedMethod, find_stratified
from optci.methods.catalogue.tests import RULES, STRATIFIED_RULES
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.names import COUNT_ROLES, PAIR_CELLS, TIMES
from optci.studies.counting.study import Reading
from optci.studies.read.datasets import as_cell

Options = Mapping[str, Any]


@dataclass(frozen=True)
class Job:
    """What each study gets. With `stratified`, the interval is by that method for strata.

    Attributes
    ----------
    matches_test
        Whether each p-value is the one that goes with its interval, if any does.
    names_test
        Whether the user chose the test, so that only its tails may follow the interval.
    comparisons, joint_alpha
        How many intervals hold together, and at what alpha. The question's is its share.
    """

    question: Question
    hypothesis: Hypothesis | None = None
    stratified: StratifiedMethod | None = None
    nnt: bool = False
    matches_test: bool = False
    names_test: bool = False
    comparisons: int = 1
    joint_alpha: float | None = None

    @property
    def alpha(self) -> float:
        """The alpha that was asked for, with which the p-values are compared."""
        return self.joint_alpha or self.question.alpha

    def hypothesis_for(self, method: str) -> Hypothesis:
        """What is tested beside an interval by this method."""
        assert self.hypothesis is not None
        if not self.matches_test:
            return self.hypothesis
        return matched(self.hypothesis, method, self.question.kind, keep_test=self.names_test)

    @property
    def floor(self) -> float | None:
        """The lowest coverage, if the method is `average`."""
        return self.question.method.floor if self.question.method else None

    @property
    def description(self) -> str:
        """The level, the kind and the measure, in one line."""
        question = self.question
        target = f"the {question.label}" if question.efficacy else question.label
        if self.stratified:
            target = f"the common {target.removeprefix('the ')}"
        level = level_text(self.alpha, question.kind)
        if question.kind == "two-sided":
            level += " two-sided"
        if self.comparisons > 1:
            level += " simultaneous"
        return f"{level} intervals for {target}"

    def p_value_text(self, names: Iterable[str | None], methods: Sequence[str]) -> str:
        """What the p-values test, and by which of the tests beside intervals by `methods`."""
        test = self.hypothesis
        assert test is not None
        text = f"The null is {test.null:g}, and the alternative is {test.alternative}."
        if test.alternative == HETEROGENEITY:
            text = "The null is that all strata have one value."
        verdicts = [
            f"{name} ({'exact' if test.rules[name].exact else 'approximate'})"
            for name in sorted(set(filter(None, names)))
        ]
        central = [name for name in methods if self.hypothesis_for(name).central]
        tails = ", as twice the smaller tail" if central else ""
        if 0 < len(central) < len(methods):
            tails += f" beside {', '.join(central)}"
        return f"{text} P-values are by {', '.join(verdicts)}{tails}." if verdicts else text


@dataclass(frozen=True)
class BatchRequest:
    """`data` and `subjects` are each a path or a data frame."""

    data: Any
    subjects: Any
    sheet: str | None
    encoding: str | None
    layout: FileLayout
    job: Job
    destination: Destination | None
    options: Options

    def job_for(self, reading: Reading) -> Job:
        """The job, once the file has shown how many comparisons share alpha."""
        count, alpha = reading.comparisons, self.job.alpha
        if count == 1 or not self.options.get("simultaneous"):
            return self.job
        try:
            job = _job({**self.options, "alpha": alpha / count})
        except InputError as error:
            raise InputError(f"--simultaneous divides alpha by {count}, and {error}") from error
        return replace(job, comparisons=count, joint_alpha=alpha)

    @property
    def paths(self) -> list[Any]:
        """The input files, which no output may replace."""
        return _paths(self.data, self.subjects)


def check_keywords(data: object, options: Options) -> BatchRequest:
    """`check_batch` for a call from Python, which may name an option that does not exist."""
    check_names(options)
    return check_batch(data, options)


def check_names(options: Options, known: type = BatchOptions) -> None:
    """Refuse a keyword that does not exist."""
    if unknown := sorted(set(options) - set(known.__annotations__)):
        hint = ""
        if unknown[0] in ("plot", "report", *PlotOptions.__annotations__):
            hint = "; optci.report makes a table for a paper, and optci.forest_plot draws a batch"
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}{hint}")


def is_given(value: object) -> bool:
    """Whether an option has more than the value that stands for none."""
    return not (value is None or value is False or (isinstance(value, list) and not value))


def check_batch(data: object, options: Options) -> BatchRequest:
    """Refuse bad options before any file is read. An option that is None was not given."""
    options = {name: value for name, value in options.items() if value is not None}
    if stray := [name for name in ACCURACY_OPTIONS if is_given(options.get(name))]:
        raise InputError(f"--{stray[0].replace('_', '-')} is for batch --accuracy alone")
    subjects = options.get("subjects")
    _check_data(data, "data")
    if subjects is not None:
        _check_data(subjects, "subjects")
    paths = _paths(data, subjects)
    if paths == ["-", "-"]:
        raise InputError("only one of the two files can be standard input")
    job = _job(options)
    layout = _layout(options, job.question.measure)
    if _flag(options, "simultaneous") and layout.control is None:
        raise InputError("--simultaneous goes with --control, whose comparisons it holds together")
    if _flag(options, "simultaneous") and options.get("method") == AVERAGE:
        raise InputError(f"--simultaneous divides a level, and that of {AVERAGE} is only a mean")
    destination = Destination.checked(options.get("output"), _flag(options, "keep_workbook"), paths)
    sheet, encoding = _one(options, "sheet"), _one(options, "encoding")
    return BatchRequest(data, subjects, sheet, encoding, layout, job, destination, options)


def _paths(*inputs: object) -> list[Any]:
    return [one for one in inputs if isinstance(one, str | os.PathLike)]


def _check_data(data: object, name: str) -> None:
    pandas = sys.modules.get("pandas")
    if not (isinstance(data, str | os.PathLike) or (pandas and isinstance(data, pandas.DataFrame))):
        raise InputError(f"{name} must be a path or a pandas data frame, not {type(data).__name__}")


def _job(options: Options) -> Job:
    measure, method, alpha = _measure(options), options.get("method"), options.get("alpha", 0.05)
    side, efficacy = options.get("alternative", "two-sided"), _flag(options, "efficacy")
    kind = check_kind(side, options.get("central", False))
    gamma, nnt = options.get("gamma"), _flag(options, "nnt")
    if nnt:
        check_has_nnt(measure)
    common = find_stratified(method, measure) if _several(options, "strata") else None
    if common and gamma is not None:
        raise InputError("gamma does not go with strata")
    test, central_test = options.get("test"), _flag(options, "central_p_value")
    if central_test and kind != "central":
        raise InputError("--central-p-value goes with --central")
    gamma_is_for_the_test = test == BERGER_BOOS and method != BERGER_BOOS
    question = Question.checked(
        measure,
        None if common else method,
        alpha,
        kind,
        efficacy=efficacy,
        gamma=None if gamma_is_for_the_test else gamma,
        floor=options.get("floor"),
    )
    if not (_flag(options, "p_value") or central_test or "test" in options or "null" in options):
        return Job(question, None, common, nnt)
    if efficacy:
        raise InputError(
            "a p-value is for the ratio itself; drop --efficacy, and give --null as a ratio"
        )
    # Released results have the default test, two-sided, beside any method and a central interval.
    follows_interval = common is not None or measure not in FINITE or BERGER_BOOS in (test, method)
    matches_test = "report" in options
    rules = (STRATIFIED_RULES if common else RULES)[measure]
    if test is None and follows_interval and method in rules:
        test = method
    hypothesis = Hypothesis.checked(
        measure,
        test,
        options.get("null"),
        side,
        central=central_test or (kind == "central" and (follows_interval or matches_test)),
        alpha=question.alpha,
        gamma=gamma if test == BERGER_BOOS else None,
        stratified=common is not None,
    )
    if isinstance(hypothesis.null, tuple):
        raise InputError("a batch takes one null; for the two margins of equivalence, use p_value")
    return Job(question, hypothesis, common, nnt, matches_test, names_test="test" in options)


def _measure(options: Options) -> str:
    """As given, or as the other options imply."""
    one_proportion = _flag(options, "one_proportion")
    if "measure" in options:
        if one_proportion:
            raise InputError("--one-proportion does not go with --measure")
        return check_choice(options["measure"], "measure", QUANTITIES)
    if any(f"{role}_column" in options for role in TIMES):
        return _measure_in_time(options, one_proportion)
    for_one_only = METHODS["proportion"].keys() - METHODS["difference"].keys()
    if one_proportion or str(options.get("method")) in for_one_only:
        return "proportion"
    has_pair_cells = any(f"{role}_column" in options for role in PAIR_CELLS)
    if has_pair_cells or len(_several(options, "outcome_column")) == 2:
        return "paired"
    return "ratio" if _flag(options, "efficacy") else "difference"


def _measure_in_time(options: Options, one_group: bool) -> str:
    second = {"y_column", "y_time_column", "group_column"} & set(options)
    counts = ("x", "x_time", "y", "y_time") if second and not one_group else ("x", "x_time")
    fitting = measures_with(counts)
    differences = [name for name in fitting if QUANTITIES[name].is_difference]
    return (differences if _flag(options, "nnt") and differences else fitting)[0]


def _layout(options: Options, measure: str) -> FileLayout:
    if len(groups := _several(options, "groups")) not in (0, 2):
        raise InputError("groups must name two arms")
    return FileLayout(
        QUANTITIES[measure].count_names,
        {role: name for role in COUNT_ROLES if (name := _one(options, f"{role}_column"))},
        group=_one(options, "group_column"),
        outcomes=_several(options, "outcome_column"),
        frequency=_one(options, "count_column"),
        subject_id=_one(options, "id_column"),
        success=_several(options, "success"),
        failure=_several(options, "failure"),
        missing=_missing(options.get("missing", ())),
        groups=groups,
        by=_several(options, "by"),
        strata=_several(options, "strata"),
        where=_where(options.get("where", ())),
        has_subjects_file="subjects" in options,
        any_row=_flag(options, "any"),
        add_up=_flag(options, "add_up"),
        as_is=_flag(options, "as_is"),
        control=_one(options, "control"),
    )


def _missing(given: object) -> list[str]:
    if not isinstance(given, Mapping):
        return _texts(given)
    return [f"{column}={value}" for column, values in given.items() for value in _texts(values)]


def _where(given: object) -> dict[str, list[str]]:
    if isinstance(given, Mapping):
        where = {str(column): _texts(values) for column, values in given.items()}
        if not all(where.values()):
            raise InputError("where needs a value for each of its columns")
        return where
    where = {}
    for condition in _texts(given):
        column, equals, value = condition.partition("=")
        if not (column.strip() and equals) or column[-1] in "!<>":
            raise InputError(f"--where takes COLUMN=VALUE, for the rows to keep, not {condition!r}")
        where.setdefault(column.strip(), []).append(value)
    return where


def _flag(options: Options, name: str) -> bool:
    return check_flag(options.get(name, False), name)


def _several(options: Options, name: str) -> list[str]:
    return _texts(options.get(name, ()))


def _one(options: Options, name: str) -> str | None:
    if len(texts := _several(options, name)) > 1:
        raise InputError(f"{name} takes one name, not {len(texts)}")
    return texts[0] if texts else None


def _texts(given: object) -> list[str]:
    """One value or several, as they would be typed. None and NaN are a blank."""
    values = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    cells = map(as_cell, values)
    return ["" if cell is None else str(cell) for cell in cells]
