"""The results of `optci.power`, `sample_size`, `size_for_width` and `two_stage_designs`."""

from dataclasses import dataclass
from typing import Any

from optci.core.results import views

NORMAL_FORMULA, COARSE_SUM, LOCAL_SEARCH = "normal formula", "coarse sum", "local search"
"""The values of `approximation`."""


@dataclass(frozen=True, kw_only=True)
class Power:
    """The result of `optci.power`. Printing it gives the figures and a sentence for a protocol.

    Attributes
    ----------
    power
        The probability of rejecting at the assumed p1 and p2: a sum over outcomes, within 1e-8.
    type_1_error
        A proven upper bound on that probability at every point of the null hypothesis, within a
        relative 1e-6 plus 1e-8. A one-sided null has all values up to its own, and that of
        equivalence all values on or outside the margins. It is None if the power is approximate.
    n, m
        The sizes. `m` is None for pairs and for one proportion.
    p1, p2
        What is assumed. `p2` is None for one proportion.
    method, measure, null, alternative, central, alpha, gamma
        The analysis, as in `PValue`.
    exact
        Whether the method is an exact one.
    on_null
        Whether what is assumed lies on the null, so that `power` is a type I error.
    approximation
        None if all is summed and proven. With "normal formula" or "coarse sum", the power is
        approximate. With "local search",
        the power and the type I error are, but a smaller size may have the power too.
    target_power, other_p1
        The power that was asked for, if p1 or the size was sought. A two-sided test may have it on
        both sides of the null: then p1 is the nearer value, and `other_p1` the further.
    design
        The options for looks or for a population, if there are any. Otherwise it is None, and so
        are all that follow.
    rejects_up_to, rejects_from
        (x, n): the test rejects this outcome and the lower ones, or this one and the higher.
    expected_size, early_stop, expected_size_at_p1
        With looks: the mean number of subjects and the chance of an early stop under the null, and
        the mean number at p1.

    Examples
    --------
    >>> import optci
    >>> round(optci.power(35, p1=0.4, null=0.2, alternative="greater").power, 4)
    0.8048
    """

    power: float
    type_1_error: float | None
    n: int
    m: int | None
    p1: float
    p2: float | None
    method: str
    exact: bool
    measure: str
    null: float | tuple[float, float]
    alternative: str
    central: bool
    alpha: float
    gamma: float | None
    on_null: bool
    approximation: str | None = None
    target_power: float | None = None
    other_p1: float | None = None
    design: dict[str, Any] | None = None
    rejects_up_to: tuple[int, int] | None = None
    rejects_from: tuple[int, int] | None = None
    expected_size: float | None = None
    early_stop: float | None = None
    expected_size_at_p1: float | None = None

    @property
    def sentence(self) -> str:
        """For a protocol: the sizes, the test, every assumption, and both error rates.

        That of a `SampleSize` also says how the size was chosen.
        """
        return views.as_sentence(self)

    def __str__(self) -> str:
        return views.as_text(self)


@dataclass(frozen=True, kw_only=True)
class SampleSize(Power):
    """The result of `optci.sample_size`: the `Power` of the first size that reaches the target.

    Attributes
    ----------
    target_power, allocation
        What was asked for. `allocation` is None without a second group.
    stable_n, stable_m
        From these sizes on, every size up to `checked_to` has the target power. Both are None if
        the power falls short again at the largest size that the method takes.
    checked_to
        The last size that was checked: of group 2 if there is one. Nothing is claimed beyond it.
        With an `approximation` it is None, and so are the stable sizes.

    Examples
    --------
    >>> import optci
    >>> found = optci.sample_size(p1=0.4, null=0.2, alternative="greater", power=0.8)
    >>> found.n, found.stable_n
    (35, 38)
    """

    target_power: float
    allocation: float | None
    stable_n: int | None
    stable_m: int | None
    checked_to: int | None


@dataclass(frozen=True, kw_only=True)
class SizeForWidth:
    """The result of `optci.size_for_width`. Printing it gives the figures and a sentence.

    Attributes
    ----------
    n, m
        The first sizes whose expected half-width is at most `half_width`, of those checked. `m` is
        None for pairs and for one proportion.
    expected_half_width, probability
        At those sizes: the mean of half the interval's length, and the chance that this half is at
        most `half_width`. Both are sums over the outcomes, within 1e-8.
    stable_n, stable_m
        From these sizes on, every size up to `checked_to` is narrow enough. Both are None if the
        largest size that the method takes is not.
    checked_from, checked_to
        The sizes that were all checked: of group 2 if there is one. Nothing is claimed of others.
    berger_boos_half_width
        Beside an approximate interval of two groups or pairs: half the length of Berger and Boos's
        exact one at the likeliest outcome. Otherwise, and past 100,000 in a group, it is None.
    method, exact
        The interval at the first sizes, and whether it is an exact one.
    approximation
        None, or "normal formula" if the outcomes are too many to sum. Then the size and the
        half-width are approximate, and there is no probability and no stable or checked size.
        With "local search" all is summed, but the sizes that were checked are so few that the first
        or the stable size may well lie outside them.
    floor
        The lowest coverage of "average", whose level is its mean coverage. Otherwise None.
    half_width, p1, p2, measure, central, alpha, gamma, allocation, design
        What was asked for, as in `SampleSize`.

    Examples
    --------
    >>> import optci
    >>> found = optci.size_for_width(0.1, p1=0.3, method="wilson")
    >>> found.n, round(found.expected_half_width, 4)
    (77, 0.0996)
    """

    n: int
    m: int | None
    expected_half_width: float
    probability: float | None
    stable_n: int | None
    stable_m: int | None
    checked_from: int | None
    checked_to: int | None
    berger_boos_half_width: float | None
    method: str
    exact: bool
    half_width: float
    p1: float
    p2: float | None
    measure: str
    central: bool
    alpha: float
    gamma: float | None
    allocation: float | None
    floor: float | None = None
    approximation: str | None = None
    design: dict[str, Any] | None = None

    @property
    def sentence(self) -> str:
        """For a protocol: the sizes, the interval, every assumption, and its width."""
        return views.as_sentence(self)

    def __str__(self) -> str:
        return views.as_text(self)


@dataclass(frozen=True, kw_only=True)
class TwoStageDesign:
    """One of the results of `optci.two_stage_designs`.

    Attributes
    ----------
    design
        "minimax", "admissible" or "optimal".
    n1, r1, n, r
        Stop after n1 subjects with at most r1 successes, and reject with more than r of all n.
    expected_size, early_stop, type_1_error
        Under the null: the mean number of subjects, and the chances to stop early and to reject.
    power
        The chance to reject at p1.
    p1, null, alpha
        What was asked for.

    Examples
    --------
    >>> import optci
    >>> round(optci.two_stage_designs(p1=0.4, null=0.2, power=0.8)[-1].expected_size, 2)
    20.58
    """

    design: str
    n1: int
    r1: int
    n: int
    r: int
    expected_size: float
    early_stop: float
    type_1_error: float
    power: float
    p1: float
    null: float
    alpha: float

    @property
    def sentence(self) -> str:
        """For a protocol: the rule, both error rates and the expected size."""
        return views.as_sentence(self)
