import pytest

from optci.planning.screens.screen import screen_for
from optci.planning.search import Search
from optci.planning.study import PlannedStudy

RATIO, ODDS, PAIRS = ({"measure": name} for name in ("ratio", "odds-ratio", "paired"))


@pytest.mark.parametrize("is_exact", [True, False])
@pytest.mark.parametrize(
    ("point", "options", "allocation"),
    [
        ((0.65, 0.3), {}, 1),
        ((0.2, 0.6), {"central": True}, 0.4),
        ((0.2, 0.5), {"alternative": "less", "null": -0.05}, 2),
        ((0.4, 0.0), {"alternative": "greater", "alpha": 0.001}, 1),
        ((0.2, 0.6), {**RATIO, "alternative": "less", "null": 0.8}, 1.5),
        ((0.7, 0.3), {**ODDS, "null": 1.2}, 1),
        ((0.1, 0.4), {**PAIRS, "alternative": "less"}, 1),
        ((0.45, 0.1), {**PAIRS, "null": 0.05}, 1),
    ],
)
def test_a_verdict_is_that_of_the_whole_region(point, options, allocation, is_exact):
    study = PlannedStudy.checked(*point, **options)
    search = Search(study, study.method_for(1 if is_exact else 10**9), allocation)
    sizes = range(1, 70)
    verdicts = list(screen_for(study, search.method, 0.7, search.sizes, 70)(sizes))
    for size, verdict in zip(sizes, verdicts, strict=True):
        assert verdict in (None, search.at(size).power_alone() >= 0.7)
    assert {True, False} <= set(verdicts)
    assert verdicts.count(None) < 15


@pytest.mark.parametrize("method", ["barnard", "miettinen-nurminen"])
@pytest.mark.parametrize("excess", [-3e-6, 0, 1e-9, 3e-6])
def test_a_power_at_the_very_target_is_not_misjudged(method, excess):
    search = Search(PlannedStudy.checked(0.4, 0.3), method, 1)
    target = search.at(300).power() + excess
    (verdict,) = screen_for(search.study, method, target, search.sizes, 300)(range(300, 301))
    assert verdict in (None, excess <= 0)
