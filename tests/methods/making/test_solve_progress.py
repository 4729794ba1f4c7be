import pytest

from optci.methods.catalogue.registry import find_method
from optci.methods.making import missing_tables
from optci.methods.making.build_set import Recipe, build_set
from optci.methods.making.request import check_request
from optci.methods.making.solve_progress import JointProgress
from optci.solvers.run import ANNEALING, WINDOWS
from optci.tables.sets.key import Key


def assert_moves_before_a_size_is_done(shown, count):
    fractions = [fraction for _, fraction in shown]
    assert fractions == sorted(fractions)
    assert len({fraction for stage, fraction in shown if stage == f"0 of {count} sizes"}) > 2
    assert shown[-1] == (f"{count} of {count} sizes", pytest.approx(1))


def assert_one_rising_bar(shown):
    stages, fractions = zip(*shown, strict=True)
    assert set(stages) == {"solving"}
    assert list(fractions) == sorted(fractions)
    assert len(set(fractions)) > 3
    assert fractions[-1] == pytest.approx(1)


@pytest.mark.long
@pytest.mark.parametrize("cores", [1, 2])
def test_progress_moves_within_the_sizes_of_a_batch(monkeypatch, cores):
    monkeypatch.setattr(missing_tables, "check_jobs", lambda *_: cores)
    keys, shown = [Key("difference", "optimal", "two-sided", n, 1, 0.05) for n in (1, 2)], []
    tables = missing_tables.missing_tables(
        find_method("optimal", "difference"),
        keys,
        lambda *report: shown.append(report),
        processes=True,
        limits_only=True,
    )
    assert dict(tables).keys() == set(keys)
    assert_moves_before_a_size_is_done(shown, 2)


def test_progress_moves_within_the_size_of_a_set(tmp_path):
    recipe, shown = Recipe([0.05], effort="quick"), []
    build_set(recipe, [(2, 1)], tmp_path, jobs=1, progress=lambda *report: shown.append(report))
    assert_one_rising_bar(shown)


def test_a_lookup_that_solves_two_levels_has_one_bar():
    key, shown = Key("difference", "optimal", "two-sided", 2, 1, 0.1), []
    method, report = find_method("optimal", "difference"), lambda *report: shown.append(report)
    list(missing_tables.missing_tables(method, [key], report, processes=False, limits_only=True))
    assert_one_rising_bar(shown)


def test_each_level_of_a_solve_has_its_share():
    shown = []
    request = check_request(3, 2, [0.1], {})  # It lies inside 95%, which is solved first.
    joint = JointProgress({"a": request}, lambda _, fraction: shown.append(fraction))
    for _ in range(2):
        for stage in ("Agresti-Min", ANNEALING, "repair", WINDOWS):
            joint.report("a", stage, 1.0)
    assert [shown[1], shown[4], shown[8]] == pytest.approx([0.1, 0.55, 1])
