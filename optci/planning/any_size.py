"""How a size of any order is found: the most that can be proven, in the time that people wait.

1. The test's own search, which decides every size.
2. By default, the same for the approximate test, if the exact one has no answer.
3. A local search by sums, from the size of the normal formula.
4. That formula alone, or a coarse sum if few events are expected.
"""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from optci.core.checks import LARGEST_COUNT, InputError
from optci.core.running.progress import Progress
from optci.core.search import first_true
from optci.planning.limits import is_score_test, note_approximate_test, proof_seconds, takes
from optci.planning.regions.routes import LARGEST_NORMAL
from optci.planning.results import LOCAL_SEARCH
from optci.planning.rough import rough_label, rough_power
from optci.planning.screens.screen import has_screen
from optci.planning.search import OutOfReach, Search
from optci.planning.study import PlannedStudy

MOST_WORK = 1e8
"""Of a search that decides every size: their number times the standard deviation of a count."""
WITH_MARGIN, WITH_NO_SCREEN = 40, 400
"""How much dearer such a search is than that of no effect."""


class Size(NamedTuple):
    """What was found, and the search that has its method."""

    search: Search
    size: int
    stable: int | None = None
    checked_to: int | None = None
    approximation: str | None = None


def find_size(study: PlannedStudy, power: float, allocation: float, progress: Progress) -> Size:
    """A method that was named is never replaced."""
    search = Search(study, study.method_for(1), allocation, progress)
    try:
        return Size(search, *search.run(power))
    except OutOfReach:
        method = study.method_for(1 if study.hypothesis.method else LARGEST_COUNT)
        if not (is_score_test(study, method) or takes(study, method, (LARGEST_COUNT,))):
            raise
        near = search.normal_size(power)
    if is_score_test(study, method):
        near = _rough_size(search, power, near or search.sizes.largest())
    if near is None:
        raise _too_large(power)
    if method != search.method:
        note_approximate_test(study, method)
    search = replace(search, method=method, largest_group=LARGEST_NORMAL)
    if _is_quick(search, near):
        with suppress(OutOfReach):
            return Size(search, *search.run(power))
    return _near_normal_size(search, power, near)


def _rough_size(search: Search, power: float, guess: int) -> int | None:
    def reaches(size: int) -> bool:
        return rough_power(search.study, search.at(size).measure) >= power

    last = search.sizes.largest()
    return size if (size := first_true(reaches, 1, last + 1, guess)) <= last else None


def _is_quick(search: Search, near: int) -> bool:
    """Whether every size up to this one can be decided in seconds."""
    study, sizes = search.study, search.sizes(near)
    if not is_score_test(study, search.method) or not takes(study, search.method, sizes):
        return False
    work = near * search.deviation(near) * (1 + math.sqrt(max(sizes) / min(sizes))) / 2
    if not has_screen(study, search.method):
        work *= WITH_NO_SCREEN
    elif study.has_margin:
        work *= WITH_MARGIN
    return work <= MOST_WORK


def _near_normal_size(search: Search, power: float, near: int) -> Size:
    """A size that has the power, where the one before it has not."""
    is_approximate = is_score_test(search.study, search.method)
    study, most = search.study, search.sizes.largest()

    def is_past_limit(size: int) -> bool:
        return not takes(study, search.method, search.sizes(size))

    last = first_true(is_past_limit, 1, most + 1, near) - 1
    if near > last:
        return Size(search, near, approximation=rough_label(study, search.at(near).measure))
    search.sizes.note_wait(near, proof_seconds(study, search.sizes(near)))
    size = first_true(lambda size: search.at(size).reaches(power), 1, last + 1, near)
    if size <= last:
        return Size(search, size, approximation=LOCAL_SEARCH)
    if is_approximate:  # The sums have shown that the formula's own size is too small.
        return Size(search, size, approximation=rough_label(study, search.at(size).measure))
    raise _too_large(power)


def _too_large(power: float) -> InputError:
    return InputError(
        f"the effect is too small: power {power:g} needs a group of more than {LARGEST_COUNT:,}"
    )
