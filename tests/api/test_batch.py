import argparse
import inspect
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import optci
from optci.batches.options import BatchOptions, PlotOptions
from optci.batches.printed.style import STYLE_OPTIONS
from optci.cli.batch import add_arguments

SUBJECTS = {"group_column": "arm", "outcome_column": "cured", "method": "wald"}


def counts(table):
    return table[list("xnym")].to_numpy().tolist()


def test_a_path_gives_what_the_command_prints(cli):
    Path("in.csv").write_text("arm,cured,sex\nA,Y,F\nA,N,F\nB,N,F\nA,Y,M\nB,,M\n")
    printed = cli("batch in.csv --group-column arm --outcome-column cured --method wald --by sex")
    table = optci.batch(Path("in.csv"), by="sex", output="out.csv", **SUBJECTS)
    pd.testing.assert_frame_equal(table, pd.read_csv(io.StringIO(printed.out)))
    assert Path("out.csv").read_text() == printed.out
    assert [table.attrs["ledger"][key] for key in ("read", "used", "left_out")] == [5, 3, 2]


@pytest.mark.parametrize(
    "cured",
    [
        [1.0, 0.0, np.nan, 0.0],
        pd.array([True, False, None, False], dtype="boolean"),
        pd.array([1, 0, None, 0], dtype="Int8"),
        pd.Categorical(["yes", "no", None, "no"]),
        [np.True_, np.int64(0), pd.NaT, "N"],
    ],
)
def test_every_type_of_column(cured):
    table = optci.batch(pd.DataFrame({"arm": list("AAAB"), "cured": cured}), **SUBJECTS)
    assert (counts(table), table["missing_1"].item()) == ([[1, 2, 0, 1]], 1)


def test_a_frame_of_studies_keeps_its_index_and_types():
    index = pd.Index(["Oak", "Elm", "Oak"], name="study")
    frame = pd.DataFrame({"x": [7.0, 1, 11], "n": 9, "y": 1, "m": 6, "year": [1, 2, 1]}, index)
    before = frame.copy()
    table = optci.batch(frame, where={"study": "oak", "year": [1]})
    pd.testing.assert_frame_equal(frame, before)
    pd.testing.assert_frame_equal(table[list(frame)], frame.iloc[[0, 2]])
    assert table["lower"].tolist() == [0.0455, pytest.approx(np.nan, nan_ok=True)]
    assert table.attrs["bad_rows"] == [{"row": 3, "error": "x = 11 is more than n = 9"}]


def test_events_and_subjects_as_frames():
    subjects = pd.DataFrame({"id": [1.0, 2, 3, 4], "arm": [1, 1, 0, 0]})
    events = pd.DataFrame({"id": ["1", "1", "3"], "grade": [3, 4, 1]})
    options = {"subjects": subjects, "group_column": "arm", "method": "wald"}
    table = optci.batch(events, outcome_column="grade", success=range(3, 6), **options)
    assert counts(table) == [[1, 2, 0, 2]]


def test_a_warning_is_logged_and_travels_with_its_row(caplog):
    frame = pd.DataFrame({"arm": list("AB"), "cured": ["Y", None]}).iloc[[0, 0, 1]]
    table = optci.batch(frame, one_proportion=True, outcome_column="cured", method="wald")
    assert table["warning"].item() in caplog.text
    table = optci.batch(frame, failure=[None], **SUBJECTS)
    assert (counts(table), "warning" in table) == ([[2, 2, 0, 1]], False)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ([[7, 9, 1, 6]], {}, "a path or a pandas data frame"),
        ("in.csv", {"measure": "ratios"}, "did you mean ratio"),
        ("in.csv", {"as_is": "yes"}, "True or False"),
        ("in.csv", {"group_column": ["a", "b"]}, "one name"),
        ("in.csv", {"groups": "AB"}, "two arms"),
        (pd.DataFrame({"x": [1]}), {}, "missing n, y, m"),
        (pd.DataFrame(), {}, "Its columns are: none"),
    ],
)
def test_bad_arguments(data, options, message):
    with pytest.raises(optci.InputError, match=message):
        optci.batch(data, **options)


def test_every_option_of_the_command_is_a_documented_keyword():
    add_arguments(parser := argparse.ArgumentParser())
    keywords = set(BatchOptions.__annotations__)
    options = set(vars(parser.parse_args([]))) - {"file", "json", "plot", "report"}
    assert options == set(PlotOptions.__annotations__) == keywords | set(STYLE_OPTIONS)
    assert all(name in optci.batch.__doc__ for name in keywords)
    assert len(str(inspect.signature(optci.batch))) < 100
    with pytest.raises(TypeError, match="group"):
        optci.batch("in.csv", group="arm")


def test_a_date_is_kept_by_its_day():
    frame = pd.DataFrame({"x": [1, 2], "n": 9, "y": 1, "m": 6})
    frame["dt"] = pd.to_datetime(["2020-01-01", "2020-01-02"])
    assert list(optci.batch(frame, where={"dt": "2020-01-02"}, method="wald")["x"]) == [2]
