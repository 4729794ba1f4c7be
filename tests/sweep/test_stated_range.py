"""Every method in the registry, over the whole range that it states. `pytest -m sweep` runs it.

A limit must lie where the method's definition changes its verdict: just outside it the value is
rejected, and just inside it is accepted. OPTCI_SWEEP_SEED draws other studies.
"""

import math
from bisect import bisect_left

import numpy as np
import pytest
from scipy.stats import binom

import optci
from optci.cli.ci import FUNCTIONS
from optci.core.parts.measure import QUANTITIES
from optci.coverage.coherence import coherence
from optci.methods.answers.hypothesis import Hypothesis
from optci.methods.catalogue.registry import AVERAGE, FULL, METHODS, OPTIMISED
from optci.methods.catalogue.strata import STRATIFIED
from optci.methods.catalogue.tests import RULES
from tests.support import brute_force
from tests.support.oracles import exact_mean_coverage, searched_coverage, searched_min_coverage
from tests.support.work import boxes_at_most
from tests.sweep import strata_references
from tests.sweep.cases import KINDS, Case, cases_for
from tests.sweep.references import REFERENCES, poisson

pytestmark = pytest.mark.sweep

EVERY = [method for methods in METHODS.values() for method in methods.values()]
UNCONDITIONAL = ("agresti-min", "chan-zhang", "berger-boos")
MOST_BOXES = 2_000_000
SHORTEST_RATE = "schilling-holladay"
BY_TABLE = (*OPTIMISED, AVERAGE, *FULL, "bsg", "wang", "blyth-still")
"""A whole table defines these, so their coverage is checked, and not single limits."""


def each(methods):
    return pytest.mark.parametrize("method", methods, ids=lambda one: f"{one.measure} {one.name}")


def test_every_method_is_swept():
    for method in EVERY:
        assert method.name in (
            *REFERENCES[method.measure],
            *UNCONDITIONAL,
            *BY_TABLE,
            SHORTEST_RATE,
        )
    for measure, methods in STRATIFIED.items():
        assert methods.keys() == strata_references.REFERENCES[measure].keys()


def limits_of(measure, name, case, **more):
    """Each side that was asked for, as counts, a limit, and the direction that is inward.

    An upper limit comes as the lower limit of the reversed counts, if the measure has those.
    """
    quantity = QUANTITIES[measure]
    with boxes_at_most(MOST_BOXES, case):
        found = FUNCTIONS[measure](*case.counts, method=name, **case.options, **more)
    assert quantity.scale.lowest <= found.lower <= found.upper <= quantity.scale.highest, case
    if case.kind != "less":
        yield case.counts, found.lower, 1
    if case.kind != "greater" and measure == "rate":
        yield case.counts, found.upper, -1
    elif case.kind != "greater":
        opposite = float(quantity.scale.opposite(np.array(found.upper)))
        yield quantity.reversed_counts(case.counts), opposite, 1


def changes_at(verdict, measure, counts, limit, inward, distance):
    """Whether a verdict is positive just outside a limit, and not just inside it."""
    quantity = QUANTITIES[measure]
    low, high = quantity.scale.lowest, quantity.scale.highest
    if math.isinf(high):  # The distance is relative, to the limit or to the rates behind it.
        times = counts[1::2] if quantity.has_times else (1, 1)
        size = abs(limit) or 1e-19 * (
            times[1] / times[0] if quantity.scale.is_ratio else 1 / max(times)
        )
        if math.isinf(low):
            size = max(size, *(1e-5 * x / time for x, time in zip(counts[::2], times, strict=True)))
        distance, high = distance * size, high if quantity.has_times else 1e30
    outside, inside = limit - inward * distance, limit + inward * distance
    rejected = not low < outside < high or verdict(counts, outside) >= 0
    return rejected and (not low < inside < high or verdict(counts, inside) <= 0)


def distance_for(measure, limit, relative):
    """Exact limits of a proportion are moved outward by 1e-12 on purpose."""
    if math.isinf(QUANTITIES[measure].scale.highest):
        return relative
    return 1e-14 + 2e-12 * abs(limit) + relative * min(abs(limit), 1e-3)


def spent(method, case):
    """The error rate of one limit's test, and whether that test is two-sided."""
    two_sided = case.kind == "two-sided" and (not method.tails or method.takes_gamma)
    halved = case.kind in ("two-sided", "central") and not two_sided
    return case.alpha / 2 if halved else case.alpha, two_sided


def beside(limit, scale, distance):
    """The values on either side of a limit that lie inside the scale; otherwise None."""
    step = distance * limit if scale.is_ratio else distance
    values = (limit - step, limit + step) if limit or not scale.is_ratio else (0, 1e-28)
    return [value if scale.lowest < value < min(scale.highest, 1e30) else None for value in values]


@each([method for method in EVERY if method.name in REFERENCES[method.measure]])
def test_a_limit_is_where_its_definition_changes_sign(method):
    quantity, reference = QUANTITIES[method.measure], REFERENCES[method.measure][method.name]
    for case in cases_for(quantity, method, method.largest, 36):
        error, _ = spent(method, case)
        # Santner and Snell's limit is searched for, and its reference has only a grid.
        searched = method.name == "santner-snell"

        def verdict(counts, value, error=error, searched=searched):
            found = reference(counts, value, error)
            return 0 if searched and 0 < found < 0.002 * error else found

        for side in limits_of(method.measure, method.name, case):
            distance = 3e-6 if searched else distance_for(method.measure, side[1], 1e-9)
            assert changes_at(verdict, method.measure, *side, distance), (case, side)


@pytest.mark.parametrize(
    ("measure", "name"), [(measure, name) for measure in STRATIFIED for name in STRATIFIED[measure]]
)
def test_a_limit_for_strata_is_where_its_definition_changes_sign(measure, name):
    method, reference = METHODS["difference"]["wald"], strata_references.REFERENCES[measure][name]
    largest = 300_000 if STRATIFIED[measure][name].exact else 10**9
    studies = list(cases_for(QUANTITIES[measure], method, largest, 38))
    for at, case in enumerate(studies[:-2]):
        strata = [one.counts for one in studies[at : at + 1 + at % 3]]
        case = case._replace(counts=tuple(map(np.array, zip(*strata, strict=True))))
        error, _ = spent(method, case)

        def verdict(counts, value, error=error):
            return reference(np.transpose(counts).tolist(), value, error)

        for side in limits_of(measure, name, case, stratified=True):
            assert changes_at(verdict, measure, *side, distance_for(measure, side[1], 1e-8)), (
                case,
                side,
            )


def test_the_shortest_interval_of_a_rate_keeps_its_level_with_the_fewest_counts():
    method = METHODS["rate"][SHORTEST_RATE]
    for case in cases_for(QUANTITIES["rate"], method, 10**9 - 10**6, 24):
        x, time = max(case.counts[0], 1), case.counts[1]

        def interval(count, time=time, alpha=case.alpha):
            return optci.rate_ci(count, time, method=SHORTEST_RATE, alpha=alpha)

        rate = interval(x).lower * (1 - 1e-12)
        weights, at = poisson(x, time, rate)
        counts = range(x - at, x)
        first = bisect_left(counts, rate, key=lambda count: interval(count).upper)
        assert weights[:first].sum() + weights[at:].sum() <= case.alpha, case
        assert np.sort(weights)[: len(weights) - (at - first) + 1].sum() > case.alpha * (
            1 - 1e-4
        ), case


def check_inverted(method, case, p_value_of, slack):
    """Nothing is accepted below a limit, and something within 0.2% of the way to the estimate."""
    quantity, (error, two_sided) = QUANTITIES[method.measure], spent(method, case)
    scale = quantity.scale
    gamma = (case.gamma or min(1e-6, case.alpha / 100)) if method.takes_gamma else 0.0
    for counts, limit, _ in limits_of(method.measure, method.name, case):
        for distance in (1e-9, 1e-5, 1e-3, 0.3):
            if (outside := beside(limit, scale, distance)[0]) is not None:
                assert p_value_of(counts, outside, two_sided, gamma) <= error, (case, outside)
        with np.errstate(all="ignore"):
            estimate = float(quantity.estimate_of(np.array(counts)))
            way = (
                math.log(estimate / limit)
                if scale.is_ratio and limit and estimate
                else estimate - limit
            )
        distances = [1e-6 * step for step in (1, 2, 0.5, 0.1, 0.01, 4, 10)]
        distances += [share * min(abs(way), 1) for share in (1e-4, 5e-4, 2e-3) if way == way]
        insides = (beside(limit, scale, distance)[1] for distance in distances)
        assert any(
            inside is None or p_value_of(counts, inside, two_sided, gamma) > error * (1 - slack)
            for inside in insides
        ), (case, limit)


@each([method for method in EVERY if method.name in UNCONDITIONAL])
def test_an_inverted_test_rejects_outside_and_accepts_inside(method):
    def p_value_of(counts, null, two_sided, gamma):
        name, side = "berger-boos" if gamma else "barnard", "two-sided" if two_sided else "greater"
        found = Hypothesis(method.measure, name, null, side, gamma=gamma).result(np.array(counts))
        return found.p_value * (1 - 1e-6)

    for case in cases_for(QUANTITIES[method.measure], method, method.largest, 12):
        check_inverted(method, case, p_value_of, slack=2e-6)


@each([method for method in EVERY if method.name in UNCONDITIONAL])
def test_an_inverted_test_is_the_brute_force_one(method):
    def p_value_of(counts, null, two_sided, gamma):
        if method.measure == "paired":
            counts = counts[1], sum(counts), counts[2], sum(counts)
        return brute_force.p_value(method.measure, *counts, null, two_sided, gamma)

    for case in cases_for(QUANTITIES[method.measure], method, 24, 12):
        check_inverted(method, case, p_value_of, slack=0.003)


@pytest.mark.parametrize(
    ("measure", "name"),
    [
        (measure, name)
        for measure, rules in RULES.items()
        for name, rule in rules.items()
        if rule.intervals[0] in REFERENCES[measure]
    ],
)
def test_any_other_test_agrees_with_its_interval(measure, name):
    quantity, rule = QUANTITIES[measure], RULES[measure][name]
    for interval, side in zip(rule.intervals, ("two-sided", "greater"), strict=True):
        method = METHODS[measure][interval]
        for case in cases_for(quantity, method, min(method.largest, rule.largest), 12):
            case = Case(case.counts, case.alpha, side)

            def verdict(counts, null, side=side, alpha=case.alpha):
                return (
                    alpha
                    - Hypothesis(measure, name, null, side)
                    .result(tuple(map(np.array, counts)))
                    .p_value
                )

            for end in limits_of(measure, interval, case):
                distance = distance_for(measure, end[1], 1e-6)
                assert changes_at(verdict, measure, *end, distance), (case, end)


@each([method for method in EVERY if method.exact and method.largest_table])
def test_a_table_keeps_its_level(method):
    """The smallest and the most unequal sizes, at the ends of the levels that a table may have."""
    quantity, kinds = QUANTITIES[method.measure], [k for k in KINDS if method.has_kind(k)]
    for at, (n, m, alpha) in enumerate([(1, 1, 1e-4), (2, 13, 0.5), (13, 1, 0.05), (4, 4, 1e-4)]):
        options = Case((), alpha, kinds[at % len(kinds)]).options
        if method.name in OPTIMISED:
            options["effort"] = "quick"
        sizes = (n, m) if quantity.has_m else (n,)
        table = optci.solve(*sizes, measure=method.measure, method=method.name, **options)
        assert table.certificate.min_coverage >= 1 - alpha - 1e-11, (sizes, options)
        if table.lower.ndim == 2:
            assert searched_coverage(table) >= 1 - alpha - 1e-11, (sizes, options)


@each([method for method in EVERY if method.name == AVERAGE])
@pytest.mark.parametrize(
    ("n", "m", "alpha", "floor", "prior"),
    [
        (1, 1, 1e-4, None, (1, 1, 1, 1)),
        (2, 13, 0.5, None, (1, 1, 1, 1)),
        (13, 1, 0.05, 0.001, (1, 1, 1, 1)),
        (4, 4, 1e-4, 0.9999, (1, 1, 1, 1)),
        (3, 5, 0.1, 0.5, (1, 9, 4, 2)),
        (200, 1, 0.05, 0.8, (1, 1, 1, 1)),
    ],
)
def test_an_average_table_keeps_its_mean_and_its_floor(method, n, m, alpha, floor, prior):
    sizes = (n, m) if QUANTITIES[method.measure].has_m else (n,)
    options = {"alpha": alpha, "floor": floor, "prior": prior[: 2 * len(sizes)], "effort": "quick"}
    table = optci.solve(*sizes, method=AVERAGE, **options)
    assert table.floor == pytest.approx(floor or 1 - 1.4 * alpha)
    assert all(coherence(table)[name] for name in ("monotone", "contains_estimate"))
    if table.m is None:
        beside = np.clip(np.r_[table.lower - 1e-10, table.upper + 1e-10], 0, 1)[:, None]
        covers = (table.lower <= beside) & (beside <= table.upper)
        assert (binom.pmf(np.arange(n + 1), n, beside) * covers).sum(axis=1).min() >= table.floor
    else:
        assert searched_min_coverage(table) >= table.floor
    if table.lower.size < 300:
        assert exact_mean_coverage(table, prior) >= table.certificate.mean_coverage >= 1 - alpha


@each([method for method in EVERY if method.name in (*FULL, "bsg")])
def test_a_grid_method_is_as_far_from_exact_as_its_certificate_says(method):
    for n, m, alpha in ((1, 1, 1e-4), (2, 7, 0.5), (4, 4, 0.05)):
        table = optci.solve(n, m, method=method.name, alpha=alpha)
        assert 0 <= searched_min_coverage(table) - table.certificate.min_coverage < 1e-4
