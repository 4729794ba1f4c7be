import json

import numpy as np
import pandas as pd
import pytest

import optci
from optci.tables.files.records import to_record
from tests.support.paths import DATA

LOOKS = {"stages": [3, 5, 8], "futility": [0, None], "early_success": [None, 4]}


def tables():
    return [
        optci.solve(prior=[2, 5], **LOOKS),
        optci.solve(alternative="greater", **LOOKS),
        optci.solve(8, population=30),
        optci.solve(8, population=21, central=True),
        optci.solve(8),
    ]


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx"])
def test_files_keep_the_design(cli, suffix):
    optci.save(saved := tables(), f"t.{suffix}")
    for table, loaded in zip(saved, optci.load_all(f"t.{suffix}"), strict=True):
        assert (loaded.design, loaded.n) == (table.design, 8)
        assert np.array([loaded.lower, loaded.upper]) == pytest.approx(
            np.array([table.lower, table.upper]), abs=1e-15
        )
        assert loaded.certified == (suffix != "csv")
        assert suffix != "json" or to_record(loaded) == to_record(table)
    assert cli(f"verify t.{suffix} --json").json["certified"]


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx"])
def test_format_3_samples_open(suffix):
    staged, finite = optci.load_all(DATA / f"table-3.{suffix}")
    assert dict(staged.design) == {"stages": (2, 4), "futility": (0,), "early_success": (None,)}
    assert (staged[0, 2].upper, staged[1, 4].estimate) == (0.7764, 0.5)
    assert (finite.design["population"], finite[1].lower_count, finite[1].upper_count) == (7, 1, 5)
    assert all(optci.verify(table).certified for table in (staged, finite))


def test_a_file_whose_design_was_edited_loses_its_certificate(tmp_path):
    optci.solve(8, population=30).save(path := tmp_path / "t.json")
    path.write_text(path.read_text().replace('"population": 30', '"population": 60'))
    assert optci.load(path).certificate is None


def test_a_stop_with_no_row_is_named(tmp_path):
    optci.solve(**LOOKS).save(path := tmp_path / "t.csv")
    path.write_text("\n".join(path.read_text().splitlines()[:-1]))
    with pytest.raises(optci.InputError, match="x = 5, n = 5 has no row"):
        optci.load(path)


@pytest.mark.parametrize("picture", ["coverage", "intervals", "length"])
@pytest.mark.parametrize("at", [0, 2])
def test_a_stored_table_is_drawn(cli, tmp_path, picture, at):
    (table := tables()[at]).save("t.csv")
    assert cli(f"plot {picture} --table t.csv --output t.svg").status == 0
    assert ("stages 3 5 8" if "stages" in table.design else "8 of 30") in (
        tmp_path / "t.svg"
    ).read_text()


@pytest.mark.parametrize("at", [0, 2])
def test_anybodys_file_gives_its_design_by_the_same_columns(tmp_path, at):
    (table := tables()[at]).save(path := tmp_path / "t.csv")
    frame = pd.read_csv(path, keep_default_na=False)[["x", "n", "lower", "upper", *table.design]]
    frame.to_csv(path, index=False)
    assert optci.load(path).design == table.design
    frame.drop(columns="n").to_csv(path, index=False)
    with pytest.raises(optci.InputError, match="needs n"):
        optci.load(path)


def test_a_population_in_words_is_no_design(tmp_path):
    (path := tmp_path / "t.csv").write_text("x,lower,upper,population\n0,0,0.95,ITT\n1,0.05,1,ITT")
    assert not optci.load(path).design


def test_outcomes_in_another_order_are_refused(tmp_path):
    optci.solve(**LOOKS).save(path := tmp_path / "t.json")
    content = json.loads(path.read_text())
    path.write_text(json.dumps(content | {"outcomes": content["outcomes"][::-1]}))
    with pytest.raises(optci.InputError, match="not those of its design"):
        optci.load(path)
