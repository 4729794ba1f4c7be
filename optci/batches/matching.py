"""Which test goes with an interval: the one whose accepted values it holds."""

from dataclasses import replace

from optci.core.parts.measure import QUANTITIES
from optci.methods.answers.hypothesis import Hypothesis
from optci.methods.catalogue.registry import BERGER_BOOS


def goes_with(hypothesis: Hypothesis, test: str, method: str, kind: str) -> bool:
    """Whether that kind of interval by `method` inverts `test`, as the hypothesis applies it."""
    two_sided, by_tails = (name == method for name in hypothesis.rules[test].intervals)
    if kind in ("less", "greater"):
        return by_tails
    if method == BERGER_BOOS:  # It alone has one test for two sides, and another for each tail.
        return by_tails and hypothesis.central == (kind == "central")
    return by_tails if hypothesis.central else two_sided


def matched(hypothesis: Hypothesis, method: str, kind: str, *, keep_test: bool) -> Hypothesis:
    """The hypothesis with the test and the tails that go with the interval, if any do."""
    rules, names = hypothesis.rules, [hypothesis.method]
    if not keep_test:
        names += [*rules] if hypothesis.stratified else [method, *rules]
    is_no_effect = hypothesis.null == QUANTITIES[hypothesis.measure].scale.null
    for name in names:
        if name in rules and (rules[name].any_null or is_no_effect):
            for central in (False, True) if kind == "two-sided" else (kind == "central",):
                candidate = replace(hypothesis, method=name, central=central)
                if goes_with(candidate, name, method, kind):
                    return candidate
    return hypothesis
