import json

import numpy as np
import pytest

import optci
from optci.tables.files.records import to_record
from tests.support.intervals import NEW, sized
from tests.support.paths import DATA


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx"])
def test_tables_come_back_whole(small_table, tmp_path, suffix):
    tables = [small_table, optci.solve(5, alpha=0.1, method="wilson", alternative="less")]
    optci.save(tables, tmp_path / f"t.{suffix}")
    for saved, loaded in zip(tables, optci.load_all(tmp_path / f"t.{suffix}"), strict=True):
        assert loaded.to_frame().equals(saved.to_frame())
        if suffix != "csv":
            assert to_record(loaded) == to_record(saved)


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx"])
def test_format_1_samples_open(suffix):
    table = optci.load(DATA / f"table-1.{suffix}")
    assert (table.n, table.m, table.alpha, table.kind) == (2, 1, 0.05, "central")
    assert table[2, 0].lower == -0.4474
    assert table.certified == (suffix != "csv")
    assert optci.verify(table).certified


def test_an_edited_table_loses_its_certificate(small_table, tmp_path):
    small_table.save(path := tmp_path / "t.json")
    content = json.loads(path.read_text())
    content["lower"][2][1] += 0.1
    path.write_text(json.dumps(content))
    assert optci.load(path).certificate is None


def test_a_newer_format_is_refused(small_table, tmp_path):
    small_table.save(path := tmp_path / "t.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format_version": 4}))
    with pytest.raises(optci.InputError, match="newer optci"):
        optci.load(path)


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx"])
@pytest.mark.parametrize("name", NEW)
def test_files_keep_the_measure(cli, name, suffix):
    table = optci.solve(*sized(name, 3, 2), measure=name, method="chan-zhang")
    table.save(f"t.{suffix}")
    loaded = optci.load(f"t.{suffix}")
    assert loaded.to_frame().equals(table.to_frame())
    assert suffix == "csv" or to_record(loaded) == to_record(table)
    assert cli(f"verify t.{suffix} --json").json["measure"] == name
    assert cli(f"verify t.{suffix} --measure difference").status == 2


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx"])
def test_format_2_samples_open(suffix):
    ratio, pairs, aimed = optci.load_all(DATA / f"table-2.{suffix}")
    assert (ratio.measure, ratio[2, 0].upper, pairs.measure, pairs.n) == (
        "ratio",
        np.inf,
        "paired",
        2,
    )
    assert (aimed.settings["prior"], aimed.settings["inside"]) == ([1, 9, 1, 9], "agresti-min")
    assert all(optci.verify(table).certified for table in (ratio, pairs, aimed))
