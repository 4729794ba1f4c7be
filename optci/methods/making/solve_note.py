"""The note that comes before a solve that nobody asked for."""

import logging
import math

from optci.core.checks import either
from optci.core.parts.measure import QUANTITIES
from optci.core.running.cache import cache_folder
from optci.methods.catalogue.choice import instant_method
from optci.solvers.duration import MOST_SECONDS, ROUND_TO_SECONDS
from optci.tables.sets.cached import can_cache
from optci.tables.sets.key import Key

AT_ANY_SIZE = "berger-boos"
"""An exact method that needs no table, for every measure and kind that the solver takes."""


def announce(seconds: dict[Key, float], cores: int) -> None:
    """Say what is about to be solved, about how long it takes, and how to avoid the wait.

    `seconds` has the time of each table on one core.
    """
    longest = max(seconds, key=seconds.__getitem__)
    if len(seconds) == 1:
        sizes = QUANTITIES[longest.measure].sizes_phrase.format(n=longest.n, m=longest.m)
        what = f"the table for {sizes}, which is"
    else:
        what = f"{len(seconds)} sizes that are"
    wait = _duration(max(sum(seconds.values()) / cores, seconds[longest]))
    if all(map(can_cache, seconds)):
        kept = "is kept for next time"
    else:
        kept = f"cannot be kept: {cache_folder()} is not writable (set OPTCI_CACHE)"
    instant = instant_method(longest.measure, longest.n, longest.m, longest.kind).name
    others = [AT_ANY_SIZE] if QUANTITIES[longest.measure].is_comparison else []
    methods = either(dict.fromkeys([instant, *others]))
    logging.getLogger("optci").warning(
        f"Solving {what} not in the published set. That takes about {wait}, and {kept}. "
        f"For an exact interval at once, use method {methods}."
    )


def _duration(seconds: float) -> str:
    if seconds < MOST_SECONDS:
        return f"{ROUND_TO_SECONDS * math.ceil(seconds / ROUND_TO_SECONDS)} s"
    return f"{seconds / 60:.0f} minutes"
