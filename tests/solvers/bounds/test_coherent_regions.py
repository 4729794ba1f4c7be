from itertools import product

import numpy as np
import pytest

import optci
from optci.core.parts.measure import measure_for
from optci.solvers.bounds.any_table import CELLS, Bound
from optci.solvers.bounds.coherent_regions import CoherentRegions
from optci.solvers.target import Target

ALPHA = 0.2


def coherent_sets(bound, start, stop):
    """Every set that a coherent table could reject in a cell, and who lies above it and below."""
    measure, (x, y) = bound.measure, bound.measure.space.outcomes
    sets = (np.arange(2**measure.space.size)[:, None] >> np.arange(measure.space.size) & 1).astype(
        bool
    )
    forced, free = bound.choices(start, stop)
    sets = sets[sets[:, forced].all(axis=1) & ~sets[:, ~forced & ~free].any(axis=1)]
    if bound.target.twinned:
        sets = sets[(sets == sets[:, measure.parameter.twin]).all(axis=1)]
    estimates = measure.estimated_effects(measure.space.counts)
    high, low = estimates > stop / CELLS, estimates < start / CELLS
    for a, b in product(range(measure.space.size), repeat=2):
        if (x[b] - x[a], y[b] - y[a]) in [(1, 0), (0, -1)]:
            sets = sets[~(high[a] & sets[:, a] & ~sets[:, b] | low[b] & sets[:, b] & ~sets[:, a])]
    least = bound.weights(np.array([start, stop])).min(axis=0)
    return sets[(sets @ least.T <= ALPHA).all(axis=1)], high, low


def best_alone_and_together(bound, spans):
    """The most worth in each cell, and in all of them by intervals without a gap."""
    alone, before = [], None
    for span in spans:
        sets, high, low = coherent_sets(bound, *span)
        total = sets @ bound.rules.worth
        alone.append(total.max())
        if before is not None:
            earlier, was_low, so_far = before
            gaps = (sets & high) @ ~earlier.T | ~sets @ (earlier & was_low).T
            total = total + np.where(gaps, -np.inf, so_far).max(axis=1)
        before = sets, low, total
    return np.array(alone), total.max()


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "n", "m", "options"),
    [
        ("difference", 3, 3, {}),
        ("difference", 4, 2, {}),
        ("difference", 4, 2, {"prior": (2, 3, 1, 2)}),
        ("difference", 4, 2, {"inside": "chan-zhang"}),
        ("difference", 3, 3, {"two_sided": False}),
        ("ratio", 4, 2, {}),
        ("odds-ratio", 3, 3, {}),
        ("paired", 4, None, {}),
    ],
    ids=str,
)
def test_a_window_is_bounded_by_its_best_sets(name, n, m, options):
    inside = options.get("inside") and optci.solve(n, m, alpha=ALPHA, method=options["inside"])
    target = Target.of(measure_for(name, n, m), options.get("prior"), inside)
    bound = Bound(target, ALPHA, options.get("two_sided", True))
    regions = CoherentRegions(bound)
    for first in [*range(-40_001, -9_000, 6_007), *range(1, 42_000, 3_001)]:
        spans = [(start, start + 40) for start in range(first, first + 9_000, 3_000)]
        alone, together = best_alone_and_together(bound, spans)
        for short in (0, 1, 2):
            found, _ = regions.most_rejected(spans, alone, together - short)
            assert together - 1e-9 <= found <= together + 1e-4
        found, _ = regions.most_rejected(spans[:1], alone[:1] + 3, alone[0] - 1)
        assert alone[0] - 1e-9 <= found <= alone[0] + 1e-4


def test_a_window_proves_more_than_its_cells_do_alone():
    bound = Bound(Target.of(measure_for("difference", 4, 2), (2, 3, 1, 2), None), ALPHA, True)
    regions, gains = CoherentRegions(bound), 0
    for first in range(-50_000, 48_000, 2_003):
        spans = [(first, first + 1), (first + 2_000, first + 2_001)]
        alone, together = best_alone_and_together(bound, spans)
        assert regions.most_rejected(spans, alone, 0)[0] == pytest.approx(together, abs=1e-4)
        gains += together < alone.sum() - 1e-3
    assert gains >= 4


@pytest.mark.parametrize("prior", [None, (2, 3, 1, 2)])
def test_prices_and_a_cutoff_never_lose_the_best_set(monkeypatch, prior):
    bound = Bound(Target.of(measure_for("difference", 12, 7), prior, None), 0.05, True)
    solve, no_bound = CoherentRegions(bound).most_rejected, np.array([200.0])
    for start in range(1, 40_000, 3_301):
        with monkeypatch.context() as plain:
            plain.setattr("optci.solvers.bounds.coherent_regions.PRICING_ROUNDS", 0)
            best, _ = solve([(start, start + 9)], no_bound, 0)
        beaten = best - (0.01 if prior else 1)
        found, _ = solve([(start, start + 9)], np.array([best]), beaten)
        assert found == pytest.approx(best, abs=1e-4)
