import openpyxl
import pandas as pd
import pytest

import optci
from optci.core.results.accuracy import LABELS

COLUMNS = {"accuracy": True, "reference_column": "biopsy", "test_column": "scan"}


def subjects(ill="cancer", well="benign", pos="pos", neg="neg", more=()):
    rows = [(ill, pos)] * 7 + [(well, pos)] * 2 + [(ill, neg)] * 3 + [(well, neg)] * 11
    return pd.DataFrame([*rows, *more], columns=["biopsy", "scan"])[["scan", "biopsy"]]


def assert_figures(row, expected):
    for name in LABELS:
        one = getattr(expected, name)
        assert row[name] == pytest.approx(one.estimate)
        found = [row[f"{name}_{part}"] for part in ("lower", "upper", "method")]
        assert found == [one.lower, one.upper, one.method]


def test_a_row_for_each_study_keeps_its_index():
    data = pd.DataFrame({"tn": [11, 4], "Fn": [3, 0], "FP": [2, 3], "TP": [7, 0]}, index=["a", "b"])
    options = {"prevalence": 0.1, "central": True, "alpha": 0.1}
    table = optci.batch(data, accuracy=True, **options)
    assert_figures(table.loc["a"], optci.accuracy(7, 2, 3, 11, **options))
    assert pd.isna(table.loc["b", "sensitivity"])
    assert any(note.startswith("In 1 of the rows: There is no") for note in table.attrs["notes"])


def test_subjects_are_counted_and_each_column_is_declared():
    table = optci.batch(subjects(more=[("cancer", None)]), success=["cancer", "pos"], **COLUMNS)
    assert table.loc[0, ["tp", "fp", "fn", "tn", "missing"]].tolist() == [7, 2, 3, 11, 1]
    assert_figures(table.loc[0], optci.accuracy(7, 2, 3, 11))
    assert "The reference is biopsy. Positive: cancer. Negative: benign." in table.attrs["notes"]
    assert "The test is scan. Positive: pos. Negative: neg." in table.attrs["notes"]
    assert not table.attrs["warnings"]


def test_frequencies_by_site():
    data = subjects(1, 0, "yes", "no").value_counts().reset_index()
    data = pd.concat([data.assign(site="A"), data.assign(site="B", count=data["count"] + 1)])
    table = optci.batch(data, count_column="count", by="site", **COLUMNS)
    assert table[["tp", "fp", "fn", "tn"]].to_numpy().tolist() == [[7, 2, 3, 11], [8, 3, 4, 12]]


@pytest.mark.parametrize(
    ("data", "success", "words"),
    [
        (subjects(), None, "say which is a success"),
        (subjects(), "pos", "no value of biopsy is positive"),
        (subjects(1, 0), "pos", "no value of biopsy is positive"),
        (subjects(well="cancer"), "pos", "no value of biopsy is positive"),
    ],
)
def test_a_positive_is_never_guessed(data, success, words):
    with pytest.raises(optci.InputError, match=words):
        optci.batch(data, success=success, **COLUMNS)


@pytest.mark.parametrize(
    ("data", "success", "words"),
    [
        (subjects(2, 1, 1, 0), [1, 2], "These values of biopsy count as positive"),
        (subjects(more=[("cancer", "unclear")] * 6), ["cancer", "pos"], "Several values of scan"),
    ],
)
def test_a_doubtful_coding_is_a_warning(data, success, words):
    assert words in optci.batch(data, success=success, **COLUMNS).loc[0, "warning"]


def test_a_bad_row_costs_only_itself_in_a_workbook(cli, tmp_path):
    (tmp_path / "f.csv").write_text("study,hit,FP,FN,TN\nA,7,2,3,11\nB,x,2,3,4\n")
    found = cli("batch f.csv --accuracy --tp-column hit --output out.xlsx")
    assert found.status == 2
    assert "row 3: hit" in found.err
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    header, good, bad = book["Intervals"].values
    assert good[header.index("sensitivity_lower")] == optci.proportion_ci(7, 10).lower
    assert bad[header.index("sensitivity")] is None
    assert "population's prevalence" in str(list(book["About"].values))
