import pytest

from optci.planning.search import Search
from optci.planning.study import PlannedStudy


@pytest.mark.parametrize(
    ("point", "options", "allocation"),
    [
        ((0.7, 0.2), {"method": "barnard", "central": True}, 0.4),
        ((0.5, 0.5), {"method": "barnard", "null": (-0.4, 0.45)}, 1.5),
        ((0.1, 0.6), {"method": "berger-boos", "measure": "ratio", "alternative": "less"}, 1),
        ((0.5, 0.1), {"method": "mcnemar", "measure": "paired"}, 1),
        ((0.1, 0.1), {"method": "tango", "measure": "paired", "null": (-0.3, 0.3)}, 1),
        ((0.25, None), {"method": "binomial", "null": 0.08}, 1),
    ],
)
def test_the_search_agrees_with_the_power_at_every_size(point, options, allocation):
    search = Search(PlannedStudy.checked(*point, **options), options["method"], allocation)
    first, stable, checked_to = search.run(0.8)
    reached = {size: search.at(size).power() >= 0.8 for size in range(1, checked_to + 1)}
    assert first == min(size for size in reached if reached[size])
    assert stable == 1 + max(size for size in reached if not reached[size])
    assert checked_to >= stable + 20


def test_an_approximate_test_may_beat_every_exact_one():
    study = PlannedStudy.checked(
        0.9, 0.1, method="farrington-manning", alternative="greater", alpha=0.1
    )
    search = Search(study, "farrington-manning", 1)
    assert search.run(0.8).first == 1
    assert search.at(1).type_1_error() == pytest.approx(0.25)


def test_group_1_is_rounded_up_but_not_by_floating_point():
    study = PlannedStudy.checked(0.7, 0.2)
    cases = (1.1, 50), (5 / 3, 3), (1.5, 3), (0.1, 1)
    assert [Search(study, "barnard", k).sizes(m)[0] for k, m in cases] == [55, 5, 5, 1]


def test_no_size_is_stable_if_the_last_falls_short(monkeypatch):
    monkeypatch.setattr("optci.planning.search.LARGEST_SEARCH", 37)
    monkeypatch.setattr("optci.planning.search.GROWTH", 1.01)
    study = PlannedStudy.checked(0.4, None, null=0.2, alternative="greater")
    assert Search(study, "binomial", 1).run(0.8) == (35, None, 37)


def test_progress_is_reported_for_every_size():
    seen = []
    study = PlannedStudy.checked(0.8, 0.2)
    found = Search(study, "barnard", 1, lambda *report: seen.append(report)).run(0.8)
    assert seen[-1] == (f"size {found.checked_to}", 1)
    assert len(seen) > 20


def test_a_limit_that_lies_in_a_dip_does_not_hide_the_sizes_before_it(monkeypatch):
    monkeypatch.setattr("optci.planning.search.LARGEST_SEARCH", 37)
    study = PlannedStudy.checked(0.4, None, null=0.2, alternative="greater")
    assert Search(study, "binomial", 1).run(0.8) == (35, None, 37)
