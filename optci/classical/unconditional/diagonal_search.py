"""The border of any statistic that rises with x along each diagonal x + y = s."""

from collections.abc import Callable

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.parts.two_counts import TwoCounts


def find_border(space: TwoCounts, excess: Callable[[Ints, Ints], Floats]) -> Ints:
    """For each diagonal, the least x at which `excess(x, y)` is not negative.

    It is one past the end if there is none. The search takes secant steps, within a bracket that
    every step narrows, and now and then halves the bracket.
    """
    least, greatest = space.diagonals()
    fails, holds, guess = least - 1, greatest + 1, (least + greatest) // 2
    found, total = np.empty_like(holds), np.arange(len(least))
    for attempt in range(200):
        after = np.minimum(np.maximum(guess, fails + 2), holds - 1)
        x = np.array([np.maximum(after - 1, fails + 1), after])
        values = excess(x, total - x)
        holds = np.minimum(holds, np.where(values >= 0, x, holds).min(axis=0))
        fails = np.maximum(fails, np.where(values < 0, x, fails).max(axis=0))
        found[total] = holds
        if not (going := holds - fails > 1).any():
            return found
        total, fails, holds = total[going], fails[going], holds[going]
        (first, second), guess = values[:, going], (fails + holds + 1) // 2
        if attempt < 3 or attempt % 2:
            root = after[going] - second / np.maximum(second - first, 1e-100)
            secant = np.ceil(np.minimum(np.maximum(root, fails + 2), holds - 1))
            guess = np.where(second > first, secant.astype(np.int64), guess)
    raise ArithmeticError("a border did not converge")
