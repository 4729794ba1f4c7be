"""Ratios whose two counts are one binomial split, once their total is given."""

from abc import abstractmethod
from typing import Any

import numpy as np

from optci.core.arrays import Floats
from optci.core.parts.quantity import Counts, Quantity
from optci.core.parts.scales import RATIO


class SplitRatio(Quantity):
    """Given x + y, the odds of x are the ratio times a known factor."""

    scale = RATIO

    @abstractmethod
    def split_of(self, counts: Counts) -> tuple[Any, Any, Any]:
        """x, y and the factor."""

    def outcome_of(self, counts: Counts) -> Counts:
        return self.split_of(counts)[:2]

    def estimate_of(self, counts: Counts) -> Floats:
        x, y, factor = self.split_of(counts)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(np.divide(x, y * factor))
