"""Search a range of whole numbers."""

from collections.abc import Callable


def first_true(holds: Callable[[int], bool], start: float, stop: int, guess: int) -> int:
    """The least number in a range from which `holds` does, or `stop`. `start` may be -inf.

    It gallops from the guess, and then halves.

    >>> first_true(lambda k: k * k > 50, 0, 100, 90), first_true(lambda k: False, 0, 100, 3)
    (8, 100)
    """
    fails, trial, stride = start - 1, int(min(max(guess, start), stop - 1)), 1
    while stop - fails > 1:
        if holds(trial):
            stop, trial = trial, trial - stride
        else:
            fails, trial = trial, trial + stride
        stride *= 2
        if not fails < trial < stop:
            trial = int(fails + stop) // 2
    return stop
