"""Bound the work of a search by a count, which is the same on any machine."""

from contextlib import contextmanager
from unittest import mock

from optci.classical.unconditional import worst_case


@contextmanager
def boxes_at_most(most, case=None):
    """Fail as soon as the exact tests have taken more boxes. A search counts as one at least."""
    search, taken = worst_case.largest_probability, 0

    def counted(*arguments):
        nonlocal taken
        found = search(*arguments)
        taken += 1 + found.boxes
        assert taken <= most, case
        return found

    with mock.patch.object(worst_case, "largest_probability", counted):
        yield
