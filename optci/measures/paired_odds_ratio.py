"""The odds ratio within pairs: a success in the first alone, against one in the second alone."""

from typing import Any

from optci.core.parts.quantity import Counts
from optci.measures.paired import PairedDifference
from optci.measures.split import SplitRatio


class PairedOddsRatio(SplitRatio):
    name, label = "paired-odds-ratio", "the paired odds ratio"
    count_names, size_names = PairedDifference.count_names, ("n",)
    why_no_table = "is found from the discordant pairs alone"

    def sizes_of(self, counts: Counts) -> Counts:
        return (counts[0] + counts[1] + counts[2] + counts[3],)

    def split_of(self, counts: Counts) -> tuple[Any, Any, Any]:
        _, first_only, second_only, _ = counts
        return first_only, second_only, 1.0

    def reversed_counts(self, counts: Counts) -> Counts:
        both, first_only, second_only, neither = counts
        return both, second_only, first_only, neither
