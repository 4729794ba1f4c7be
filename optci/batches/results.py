"""An interval, and perhaps a p-value, for each study that was read."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from optci.batches.request import Job
from optci.core.arrays import Floats
from optci.core.checks import InputError, SolverError
from optci.core.parts.measure import FINITE, QUANTITIES
from optci.core.parts.quantity import Counts, Quantity
from optci.core.results.nnt import number_needed
from optci.core.results.p_value import PValue
from optci.core.running.progress import Progress
from optci.methods.answers.limits import answer, common_answer
from optci.methods.catalogue.choice import check_interval_size
from optci.studies.bulk import collector_paused
from optci.studies.counting.study import Study, StudyCounts

FAILURES = (SolverError, ArithmeticError)
"""What a computation may raise for one study, and not for the next."""


class StudyResult(NamedTuple):
    """What one study gets, under the names of the output's columns. None is undefined."""

    estimate: float | None
    lower: float
    upper: float
    method: str
    p_value: float | None = None
    test: str | None = None
    nnt: float | None = None
    nnt_interval: str | None = None


def count_arrays(studies: Sequence[StudyCounts], quantity: Quantity) -> Counts:
    """An array for each count or time, with an entry for each study."""
    names = quantity.count_names
    table = np.array(studies, float if quantity.has_times else np.int64).reshape(-1, len(names))
    return tuple(
        column if name in quantity.time_names else column.astype(np.int64, copy=False)
        for name, column in zip(names, table.T, strict=True)
    )


def results_for(studies: Sequence[Study], job: Job, progress: Progress) -> list[StudyResult | None]:
    """None for a study with a fault. One that the method refuses, or fails on, is given one."""
    if job.stratified:
        return [None if study.fault else _common(study, job) for study in studies]
    if job.question.method or job.hypothesis:
        sizes_of = QUANTITIES[job.question.measure].sizes_of
        size_fault = cache(lambda *sizes: _size_fault(job, sizes))
        for study in studies:
            study.fault = study.fault or size_fault(*sizes_of(study.counts))  # type: ignore[arg-type]
    faulty = [bool(study.fault) for study in studies]
    found = iter(_results([study for study in studies if not study.fault], job, progress))
    return [None if fault else next(found) for fault in faulty]


def _results(studies: list[Study], job: Job, progress: Progress) -> list[StudyResult | None]:
    results = _intervals_apart(studies, job, progress)
    if job.hypothesis is None:
        return results
    quantity, alike = QUANTITIES[job.question.measure], defaultdict(list)
    for at, (study, result) in enumerate(zip(studies, results, strict=True)):
        if result:
            alike[study.counts, result.method].append(at)
    for done, ((counts, method), places) in enumerate(alike.items()):
        progress("p-values", done / len(alike))
        try:
            tested = _test(job, method, tuple(a[0] for a in count_arrays([counts], quantity)))
        except (InputError, *FAILURES) as error:
            for at in places:
                studies[at].warn(_no_p_value(studies[at], error))
            continue
        for at in places:
            if result := results[at]:
                results[at] = result._replace(p_value=tested.p_value, test=tested.method)
    return results


def _test(job: Job, method: str, counts: Counts) -> PValue:
    """With Bonferroni's adjustment, so that it rejects at alpha if it did at its share of that."""
    tested = job.hypothesis_for(method).result(counts)
    return replace(tested, p_value=min(tested.p_value * job.comparisons, 1.0))


def _intervals_apart(
    studies: list[Study], job: Job, progress: Progress
) -> list[StudyResult | None]:
    """All at once, which is fast. After a failure, by halves until it costs one study alone."""
    try:
        return [*_intervals([study.counts for study in studies], job, progress)]
    except FAILURES as error:
        if len({study.counts for study in studies}) <= 1:
            for study in studies:
                study.fault = failure_text(error)
            return [None] * len(studies)
    halves = studies[: len(studies) // 2], studies[len(studies) // 2 :]
    return [result for half in halves for result in _intervals_apart(half, job, progress)]


def failure_text(error: Exception) -> str:
    """The fault of a study whose computation failed."""
    return f"the computation failed ({error}); try another --method"


def _no_p_value(study: Study, error: Exception) -> str:
    name = f"row {study.name}" if isinstance(study.name, int) else study.name
    return f"There is no p-value for {name}: {error}."


def _size_fault(job: Job, sizes: tuple[int, ...]) -> str:
    try:
        if job.question.method:
            second = sizes[1] if len(sizes) > 1 else None
            check_interval_size(job.question.method, sizes[0], second, job.question.kind)
        if job.hypothesis:
            job.hypothesis.method_for(max(sizes))
    except InputError as error:
        return str(error)
    return ""


def _intervals(studies: list[StudyCounts], job: Job, progress: Progress) -> list[StudyResult]:
    quantity = QUANTITIES[job.question.measure]
    counts = count_arrays(studies, quantity)
    found = answer(job.question, counts, progress, processes=True)
    estimates = _shortened(found.estimate, quantity)
    methods = np.array([method.name for method in found.methods], dtype=object)[found.choice]
    limits = (found.lower + 0.0).tolist(), (found.upper + 0.0).tolist()
    with collector_paused():
        results = list(map(StudyResult, estimates, *limits, methods.tolist()))
    return _with_nnt(results, found.estimate) if job.nnt else results


def _common(study: Study, job: Job) -> StudyResult | None:
    """Strata that the method refuses are a fault, and those that only the test refuses a doubt."""
    assert job.stratified is not None
    quantity = QUANTITIES[job.question.measure]
    counts = count_arrays([stratum.counts for stratum in study.strata], quantity)
    try:
        estimate, lower, upper = common_answer(job.question, job.stratified, counts)
    except InputError as error:
        study.fault = str(error)
        return None
    except FAILURES as error:
        study.fault = failure_text(error)
        return None
    if warning := job.stratified.warning_for(counts):
        study.warn(warning)
    (shown,) = _shortened(np.array([estimate]), quantity)
    result = StudyResult(shown, lower, upper, job.stratified.name)
    if job.nnt:
        (result,) = _with_nnt([result], np.array([estimate]))
    if job.hypothesis is None:
        return result
    try:
        tested = _test(job, result.method, counts)
    except (InputError, *FAILURES) as error:
        study.warn(_no_p_value(study, error))
        return result
    if tested.warning:
        study.warn(tested.warning)
    return result._replace(p_value=tested.p_value, test=tested.method)


def _shortened(estimates: Floats, quantity: Quantity) -> list[float | None]:
    """Ten decimals; or ten digits, where the unit of time can make any number tiny."""
    if quantity.name not in FINITE:
        return _ten_digits(estimates.tolist())
    # Adding 0.0 turns -0.0 into 0.0.
    return [None if value != value else value for value in (np.round(estimates, 10) + 0.0).tolist()]


def _ten_digits(values: Iterable[float]) -> list[float | None]:
    return [None if value != value else float(f"{value:.10g}") for value in values]


def _with_nnt(results: list[StudyResult], estimates: Floats) -> list[StudyResult]:
    lower, upper = [one.lower for one in results], [one.upper for one in results]
    needed = number_needed(estimates, np.array(lower), np.array(upper))
    added = zip(results, _ten_digits(needed.estimate.tolist()), needed.text, strict=True)
    return [result._replace(nnt=number, nnt_interval=text) for result, number, text in added]
