import importlib.util

import pytest

import optci
from optci.methods.making.build_set import Recipe
from optci.tables.sets import published
from optci.tables.sets.published import EDITION, Key, published_table
from tests.support.paths import ROOT
from tests.support.released import edition_checksum
from tests.support.tables import same


@pytest.fixture
def publish(tmp_path):
    spec = importlib.util.spec_from_file_location("publish", ROOT / "tables/publish.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.HERE, module.archive_path = tmp_path, lambda edition: tmp_path / f"{edition}.zip"
    return module


def table_at(n, m):
    return published_table(Key("difference", "optimal", "two-sided", n, m, 0.05))


def test_edition_3_adds_only_new_sizes(publish):
    (name,) = publish.ADDED["3"]
    recipe, sizes = publish.SETS[name]
    added = set(sizes)
    assert recipe == Recipe([0.05], "two-sided", "difference", "optimal")
    assert len(added) == 1106
    assert not added & set(publish.SETS["optimal"][1])
    assert {(50, 1), (100, 95)} <= added


@pytest.mark.shipped
def test_edition_3_has_the_limits_that_release_1_1_solves(publish):
    series = "difference", "optimal", "two-sided", 0.05
    assert edition_checksum(*series, publish.LARGER) == "7f8d763ec5dfc3604623e05e"


@pytest.mark.shipped
def test_edition_4_has_the_limits_that_release_1_2_solves(publish):
    series = "ratio", "optimal", "two-sided", 0.05
    assert edition_checksum(*series, publish.LARGER_RATIOS) == "9bba815008b7f9d2bebb1e18"


def test_an_edition_is_solved_once_and_found_after_the_earlier(publish, tmp_path, monkeypatch):
    publish.SETS, publish.ADDED = {"few": (Recipe([0.2]), [(2, 1)])}, {"next": ["few"]}
    publish.write_edition("next", tmp_path)
    publish.solved = None
    publish.write_edition("next", tmp_path)

    earlier = table_at(2, 1)
    monkeypatch.setattr(published, "EDITIONS", ("2", "next"))
    monkeypatch.setattr(published, "archive_path", publish.archive_path)
    added = published_table(Key("difference", "optimal", "two-sided", 2, 1, 0.2))
    assert same(added, optci.solve(2, 1, alpha=0.2))
    assert same(table_at(2, 1), earlier)


def test_the_lookups_are_written_without_solving(publish, tmp_path):
    tables = [table_at(2, 1), table_at(9, 6)]
    publish.published_tables, publish.solved, publish.TRIALS = lambda: tables, None, [(2, 1)]
    publish.main(["--lookup-only"])
    assert publish.in_workbook(tables) == tables[:1]
    assert (tmp_path / "lookup.xlsx").exists()
    page = (tmp_path / "lookup.html").read_text("utf-8")
    assert f'"edition":"{EDITION}"' in page
    assert '"contents":"groups of 2 against 1 and 9 against 6"' in page
