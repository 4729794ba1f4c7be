"""What every search for a size shares: the sizes of a study, and the note before a long wait."""

import logging
import math
from dataclasses import dataclass

from optci.core.checks import LARGEST_COUNT
from optci.core.parts.design import Design
from optci.core.parts.quantity import Quantity

NOTED_SECONDS = 3.0
"""A search that is expected to take longer says so first."""


@dataclass(frozen=True)
class Sizing:
    """The studies that a search goes through. A size is that of group 2, or of the only group."""

    quantity: Quantity
    allocation: float
    design: Design | None

    def __call__(self, size: int) -> tuple[int, ...]:
        """n, and m if there is one."""
        if not self.quantity.has_m:
            return (size,)
        # 1.1 * 10 is a hair above 11 in floating point.
        return math.ceil(self.allocation * size * (1 - 1e-12)), size

    def largest(self, most: int = LARGEST_COUNT) -> int:
        """The last size that the design allows, and that has no group above `most`."""
        if self.design:
            return min(most, self.design.largest_size)
        size = min(most, math.floor(most / self.allocation) + 1)
        return size if max(self(size)) <= most else size - 1

    def phrase(self, size: int) -> str:
        """The sizes, within a sentence."""
        named = dict(zip("nm", (f"{one:,}" for one in self(size)), strict=False))
        return self.quantity.sizes_phrase.format(**named)

    def rough_phrase(self, size: int) -> str:
        """The same to three digits."""
        return self.phrase(int(float(f"{size:.3g}")))

    def note_wait(self, size: int, seconds: float) -> None:
        """Say the approximate size and the wait, if that is long."""
        if seconds <= NOTED_SECONDS:
            return
        wait = f"{seconds / 60:,.0f} minutes" if seconds > 90 else f"{seconds:.0f} seconds"
        logging.getLogger("optci").warning(
            f"The answer is near {self.rough_phrase(size)}, which is approximate. "
            f"The search should take about {wait}."
        )
