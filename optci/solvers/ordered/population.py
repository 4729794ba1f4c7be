"""The table of least total size for a finite population.

Bartroff, Lorden & Wang, Optimal and fast confidence intervals for hypergeometric successes: take
the smallest and likeliest run for each count up to half the population, shift runs until neither
end falls, and mirror them. A shifted run keeps its size and its level.
"""

import numpy as np

from optci.measures.population import Hypergeometric
from optci.measures.population_sums import fill_likeliest_runs
from optci.solvers.ordered.runs import Candidate, accepting_range


def shortest(space: Hypergeometric, alpha: float, *, cautious: bool) -> Candidate:
    """A run that misses with alpha but for rounding is taken, unless `cautious`."""
    total, n = space.total, space.trials
    level = alpha + 3 * space.allowance * (-1 if cautious else 1)
    first, last = np.empty((2, total // 2 + 1), dtype=np.int64)
    fill_likeliest_runs(total, level, np.empty(n + 1), first, last)
    sizes, mirrored = last - first + 1, slice((total + 1) // 2 - 1, None, -1)
    least_total = sizes.sum() + sizes[mirrored].sum()  # Problem 1 of Peer & Azriel, at every count.
    shift = np.maximum.accumulate(first) - first + np.minimum.accumulate(last[::-1])[::-1] - last
    first, last = first + shift, last + shift
    if total % 2 == 0:  # The middle count is its own mirror image.
        first[-1] = min(first[-1], n - last[-1])
        last[-1] = n - first[-1]
    first, last = np.r_[first, n - last[mirrored]], np.r_[last, n - first[mirrored]]
    # Should an end still fall, as beside the middle, its neighbours' runs grow.
    first, last = np.minimum.accumulate(first[::-1])[::-1], np.maximum.accumulate(last)
    least, past = accepting_range(first, last, n + 1)
    return Candidate(least / total, (past - 1) / total, (least_total / (n + 1) - 1) / total)
