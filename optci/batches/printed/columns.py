"""The names and the cells of the columns of results."""

import math
from collections.abc import Sequence

from optci.batches.request import Job
from optci.batches.results import StudyResult
from optci.core.parts.measure import QUANTITIES
from optci.core.results.interval import level_text
from optci.core.results.nnt import estimate_text
from optci.core.results.p_value import HETEROGENEITY
from optci.reports.numbers import LEAST_STEPS, Rounding, p_text

_MEASURES = {
    "difference": ("difference", "percentage points"),
    "paired": ("paired difference", "percentage points"),
    "ratio": ("risk ratio", ""),
    "proportion": ("percentage", ""),
}
"""The name and the unit of each measure whose label is a formula."""
KIND_WORDS = {"two-sided": "", "central": " central"}
PERCENT_DECIMALS, RATIO_DECIMALS = 1, 2


class Columns:
    """`results` are all that will be shown. `digits` are the decimals, if the user chose them."""

    def __init__(self, job: Job, results: Sequence[StudyResult], digits: int | None) -> None:
        self.job, self.quantity = job, QUANTITIES[job.question.measure]
        label = self.quantity.label.removeprefix("the ")
        self.measure, self._unit = _MEASURES.get(self.quantity.name, (label, ""))
        self.no_effect = None
        if self.quantity.is_comparison:
            self.no_effect = 0.0 if job.question.efficacy else self.quantity.scale.null
        null = job.hypothesis.null if job.hypothesis else math.nan
        self.null = None if isinstance(null, tuple) or math.isnan(null) else null
        self.rounding = self._rounding(results, digits)

    def effect_name(self, *, common: bool = False) -> str:
        """Such as "Difference, percentage points"."""
        name, unit = ("efficacy", "%") if self.job.question.efficacy else (self.measure, self._unit)
        return ", ".join(filter(None, [f"common {name}" if common else name, unit])).capitalize()

    @property
    def level_name(self) -> str:
        """Such as "95% CI"."""
        job = self.job
        kind = KIND_WORDS.get(job.question.kind, " one-sided")
        together = " simultaneous" if job.comparisons > 1 else ""
        return f"{level_text(job.alpha)}{kind}{together} CI"

    @property
    def p_value_name(self) -> str:
        """What stands over the p-values."""
        assert self.job.hypothesis
        name = "Adjusted p" if self.job.comparisons > 1 else "p"
        of_strata = self.job.hypothesis.alternative == HETEROGENEITY
        return f"{name} for\nheterogeneity" if of_strata else name

    @property
    def nnt_name(self) -> str:
        """What stands over the numbers needed to treat."""
        what = "Time" if self.quantity.has_times else "Number"
        return f"{what} needed to treat\n({self.level_name})"

    def interval(self, result: StudyResult) -> str:
        """The estimate and its limits."""
        return self.rounding.text(result.estimate, result.lower, result.upper)

    def p_value(self, result: StudyResult) -> str:
        """Empty if there is none."""
        if result.p_value is None or result.test is None:
            return ""
        job, test = self.job, self.job.hypothesis_for(result.method)
        floor = test.gamma * (2 if test.central else 1) * job.comparisons
        return p_text(
            result.p_value, job.alpha, result.test, stratified=test.stratified, floor=floor
        )

    def nnt(self, result: StudyResult) -> str:
        """Empty if there is none."""
        if result.nnt_interval is None:
            return ""
        estimate = estimate_text(math.nan if result.nnt is None else result.nnt)
        return f"{estimate} ({result.nnt_interval})".replace("infinity", "∞")

    def disagrees(self, result: StudyResult) -> bool:
        """Whether the p-value says one thing of the null, and the interval another."""
        if self.null is None or result.p_value is None:
            return False
        return (result.p_value <= self.job.alpha) == (result.lower <= self.null <= result.upper)

    def _rounding(self, results: Sequence[StudyResult], digits: int | None) -> Rounding:
        scale, efficacy = self.quantity.scale, self.job.question.efficacy
        percent = efficacy or math.isfinite(scale.highest)
        ends = [1.0] if efficacy else [scale.lowest, scale.highest]
        nulls = [value for value in (self.no_effect, self.null) if value is not None]
        if digits is not None:
            return Rounding(digits, percent, nulls, ends, fixed=True)
        if math.isinf(scale.highest):  # A ratio that cannot be 0 should not look as if it could.
            nulls += ends
        if scale.has_units:
            return Rounding(_decimals_for_rates(results), percent, nulls, ends)
        return Rounding(
            _decimals_in_percent(results) if percent else RATIO_DECIMALS, percent, nulls, ends
        )


def _decimals_in_percent(results: Sequence[StudyResult]) -> int:
    """One more for the whole column if an interval is narrow. A narrower one gets its own."""
    least = min((one.upper - one.lower for one in results if one.lower < one.upper), default=1.0)
    return PERCENT_DECIMALS + int(100 * least < LEAST_STEPS / 10**PERCENT_DECIMALS)


def _decimals_for_rates(results: Sequence[StudyResult]) -> int:
    """As many as show two digits of the shortest arm of any interval, whatever the unit of time."""
    arms = (abs(limit - (one.estimate or 0)) for one in results for limit in (one.lower, one.upper))
    least = min((arm for arm in arms if 0 < arm < math.inf), default=1.0)
    return max(0, 1 - math.floor(math.log10(least)))
