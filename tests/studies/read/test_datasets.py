import sys
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

import optci
from optci.studies.read.datasets import _catalog_labels
from tests.support.data_files import WRITERS, batch, refusal, write_labelled
from tests.support.studies import SUBJECTS

CODED = [["arm", "cured"], [2, 1], [2, 1], [2, 2], [1, 2], [1, 1], [1, 2], [1, None]]
LABELS = {"arm": {1: "Placebo", 2: "Drug"}, "cured": {1: "Yes", 2: "No", 9: "Refused"}}


@pytest.mark.parametrize("name", ["in.sav", "in.dta"])
@pytest.mark.parametrize("options", ["", "--success 1 --groups 2 1", "--where arm=1 arm=Drug"])
def test_a_value_goes_by_its_label_or_its_code(cli, name, options):
    write_labelled(name, CODED, variable_value_labels=LABELS)
    done = batch(cli, f"{SUBJECTS} {options}", name=name)
    assert (done.counts, done.rows[0]["group_1"]) == ([(2, 3, 1, 3)], "Drug")


def test_a_declared_missing_value_is_no_blank(cli):
    write_labelled(
        "in.sav", [*CODED, [1, 9]], variable_value_labels=LABELS, missing_ranges={"cured": [9]}
    )
    assert batch(cli, SUBJECTS, name="in.sav").counts == [(2, 3, 1, 3)]
    assert batch(cli, f"{SUBJECTS} --failure No ''", name="in.sav").counts == [(2, 3, 1, 4)]
    assert batch(cli, f"{SUBJECTS} --failure No '' 9", name="in.sav").counts == [(2, 3, 1, 5)]


def test_statas_lettered_missing_values(cli):
    write_labelled("in.dta", [*CODED[:-1], [1, "a"]], missing_user_values={"cured": ["a"]})
    done = batch(cli, f"{SUBJECTS} --success 1", name="in.dta")
    assert (done.counts, done.rows[0]["missing_1"]) == ([(1, 3, 2, 3)], 1)


def test_two_codes_with_one_label_stay_apart(cli):
    write_labelled("in.sav", CODED, variable_value_labels={"arm": {1: "Dose", 2: "Dose"}})
    assert batch(cli, f"{SUBJECTS} --success 1", name="in.sav").rows[0]["group_2"] == "Dose (2)"


def test_json_rows_may_nest_and_lack_keys(cli):
    lines = '{"arm": "A"}||{"arm": "A", "score": {"ok": true}}|{"score": {"ok": false}, "arm": "B"}'
    options = "--group-column arm --outcome-column score.ok"
    assert batch(cli, options, lines).counts == [(1, 1, 0, 1)]
    assert batch(cli, options, f"[{lines.replace('||', ',').replace('|', ',')}]").counts == [
        (1, 1, 0, 1)
    ]
    assert "line 5" in refusal(cli, options, lines + '|{"arm": ')


@pytest.mark.parametrize("suffix", ["xpt", "dta", "sav", "parquet"])
def test_a_file_that_is_cut_short(cli, suffix):
    path = Path(f"in.{suffix}")
    WRITERS[suffix](path, [CODED[0], *CODED[1:-1] * 20])
    path.write_bytes(path.read_bytes()[:-203])
    assert path.name in refusal(cli, f"{SUBJECTS} --success 1", name=path.name)


def test_parquet_names_its_extra(cli, monkeypatch):
    WRITERS["parquet"]("in.parquet", CODED)
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert "pip install pyarrow" in refusal(cli, SUBJECTS, name="in.parquet")


def test_a_range_of_missing_values(cli):
    rows = [*CODED, [1, 7], [1, 8], [1, 9], [1, 10]]
    write_labelled("in.sav", rows, missing_ranges={"cured": [{"lo": 7, "hi": 9}]})
    done = batch(cli, f"{SUBJECTS} --success 1", name="in.sav")
    assert (done.counts, done.rows[0]["missing_1"]) == ([(1, 4, 2, 3)], 4)


def test_a_sas_format_with_a_width_keeps_its_labels(monkeypatch):
    catalog = SimpleNamespace(value_labels={"$ARM": {"a": "Drug"}, "YN": {1: "Yes"}})
    monkeypatch.setattr("pyreadstat.read_sas7bcat", lambda *_, **__: (None, catalog))
    about = SimpleNamespace(variable_to_label={"arm": "$ARM6", "cured": "yn8.2", "age": "BEST12"})
    assert _catalog_labels(Path(), about) == {"arm": {"a": "Drug"}, "cured": {1: "Yes"}}


def test_an_integer_na_from_r_is_missing():
    cured = pd.Series([1, 0, 1, -(2**31)], dtype="int32")
    frame = pd.DataFrame({"arm": list("AABB"), "cured": cured})
    found = optci.batch(frame, group_column="arm", outcome_column="cured", success=1, method="wald")
    assert found[["y", "m", "missing_2"]].values.tolist() == [[1, 1, 1]]
