"""Rejection regions, power and sample size."""

from optci.planning import wording  # noqa: F401  (It registers how the results print.)
from optci.planning.width import wording as width_wording  # noqa: F401  (So does this.)
