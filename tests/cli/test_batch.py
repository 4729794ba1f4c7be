import csv
import io
from contextlib import redirect_stdout
from pathlib import Path

import openpyxl
import pytest

import optci
from optci.cli import main
from tests.support.studies import PILOT, limits

CLEAN = "study,x,n,y,m\nZürich,7,9,1,6\n007,0,3,4,12\n=1+1,2,2,0,1\n"


def rows_of(done):
    return list(csv.DictReader(io.StringIO(done.out)))


def test_rows_keep_their_order_and_labels(cli):
    Path("in.csv").write_text(CLEAN, encoding="utf-8")
    rows = rows_of(cli("batch in.csv"))
    assert list(rows[0]) == ["study", "x", "n", "y", "m", "estimate", "lower", "upper", "method"]
    assert [row["study"] for row in rows] == ["Zürich", "007", "=1+1"]
    for row in rows:
        expected = optci.difference_ci(*(int(row[name]) for name in "xnym"))
        assert (float(row["lower"]), float(row["upper"])) == (expected.lower, expected.upper)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r\n").encode("cp1252"),
        CLEAN.replace(",", ";").replace(";7;", ";7,0;").encode(),
        ("Trials, 2020\n\n" + CLEAN.replace("\n0", "\n,,,,\n\n0")).encode(),
        CLEAN.replace(",7,9,", '," 7.0 ",9,').encode(),
    ],
)
def test_files_as_people_save_them(cli, content):
    Path("clean.csv").write_text(CLEAN, encoding="utf-8")
    Path("saved.csv").write_bytes(content)
    assert cli("batch saved.csv").out == cli("batch clean.csv").out != ""


def test_workbooks_in_and_out(cli):
    book = openpyxl.Workbook()
    book.active.append(["notes"])
    for name in ("a", "b"):
        sheet = book.create_sheet(name)
        for row in (
            ["Title"],
            [],
            ["Label", " X ", "N", "Cured", "m"],
            ["=1+1", "7", 9.0, 1, 6],
            ["007", 1, 2, 1, 2],
        ):
            sheet.append(row)
    book.save("in.xlsx")
    assert "set sheet" in cli("batch in.xlsx --y-column cured").err
    assert cli("batch in.xlsx --y-column cured --sheet b --output out.xlsx").status == 0
    sheet = openpyxl.load_workbook("out.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [
        ("=1+1", "s"),
        ("007", "s"),
    ]
    assert sheet["G2"].value == optci.difference_ci(7, 9, 1, 6).lower


def test_bad_rows_stay_and_the_rest_are_computed(cli):
    lines = [
        "x,n,y,m",
        "10,9,1,6",
        "",
        "7,9,1,6",
        "1.5,9,1,6",
        "1,9,,6",
        "1,900,1,900",
        "1,1.000,1,6",
        "1,9,1,6,1",
    ]
    Path("in.csv").write_text("\n".join(lines))
    done = cli("batch in.csv --method optimal")
    assert done.status == 2
    assert [bool(row["lower"]) for row in rows_of(done)] == [False, True] + [False] * 5
    reasons = [
        "2: x = 10 is more",
        "5: x must be a whole",
        "6: y is empty",
        "7: optimal tables",
        "8: n = 1.000 is ambiguous",
        "9: it has more cells",
    ]
    for reason in reasons:
        assert f"row {reason}" in done.err


def test_existing_columns_are_not_replaced(cli):
    Path("in.csv").write_text("method,x,n\nmine,3,8\n")
    (row,) = rows_of(cli("batch in.csv --one-proportion"))
    assert (row["method"], row["method_optci"], row["upper"]) == ("mine", "blyth-still", "0.7108")


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        (CLEAN, "--output in.csv", "it is the input"),
        ("x,n,y\n1,2,1\n", "", "missing m"),
        ("x,n,y,m,x\n1,2,1,2,0\n", "", "both called x"),
        ('a,x,n,y,m\n"open,1,2,1,2\nb,1,2,1,2\n', "", "quote is not closed"),
        (CLEAN * 3, "", "limit of 10 rows"),
    ],
)
def test_files_that_are_refused(cli, monkeypatch, text, arguments, message):
    monkeypatch.setattr("optci.studies.read.grid.MOST_ROWS", 10)
    Path("in.csv").write_text(text, encoding="utf-8")
    done = cli(f"batch in.csv {arguments}")
    assert (done.status, done.out) == (2, "")
    assert message in done.err
    assert Path("in.csv").read_text(encoding="utf-8") == text


def test_a_stray_label_is_named_as_the_cause(cli):
    Path("mine.csv").write_text("n,x,lower,upper,method\n1,0,0,1,mine\n1,1,0,1,mien\n")
    assert "2 tables, and in the one with method 'mine'" in cli("verify mine.csv").err


def test_the_level_and_unused_columns_are_named(cli):
    Path("in.csv").write_text("x,n,y,m,alpha\n7,9,1,6,0.1\n")
    done = cli("batch in.csv --method wilson --output out.xlsx")
    about = str(list(openpyxl.load_workbook("out.xlsx")["About"].values))
    for words in ("95% two-sided intervals for p,", "y and m are not used", "alpha is not used"):
        assert words in done.err
        assert words in about


def test_standard_input(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"x\tn\ty\tm\n7\t9\t1\t6\n")))
    assert limits(cli("batch -")) == [PILOT]


def test_the_ledger_and_a_warning_reach_every_output(cli):
    Path("in.csv").write_text("id,arm,cured\n1,A,Y\n1,A,N\n2,B,N\n3,B,\n")
    command = "batch in.csv --group-column arm --outcome-column cured --method wald"
    done = cli(f"{command} --output out.xlsx")
    warning = done.err.splitlines()[-1].removeprefix("Warning: ")
    book = openpyxl.load_workbook("out.xlsx")
    about = list(book["About"].values)
    assert (done.status, "Rows: 4 read, 3 used, 1 left out." in done.err) == (0, True)
    assert ("Rows", "4 read, 3 used, 1 left out.") in about
    assert ("Left out", "Left out for a missing outcome: 1 subject (row 5).") in about
    assert ("Warning", warning) in about
    assert [row[-1] for row in book["Intervals"].values] == ["warning", warning]
    assert rows_of(cli(command))[0]["warning"] == warning
    assert cli(f"{command} --json").json["warnings"] == [warning]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--any", "--any needs --id-column"),
        ("--count-column x", "needs --outcome-column"),
        ("--id-column x", "needs --outcome-column or --subjects"),
        ("--failure N", "need --outcome-column"),
        ("--one-proportion --outcome-column x --add-up", "rows of counts"),
        ("--one-proportion --outcome-column x --count-column n --id-column y", "no part"),
        ("--measure paired --subjects in.csv", "not pairs"),
    ],
)
def test_an_option_that_would_have_no_effect(cli, options, message):
    done = cli(f"batch in.csv {options}")
    assert (done.status, message in done.err) == (2, True)


def test_berger_boos_brings_its_own_test_and_a_disagreement_is_named(cli):
    Path("s.csv").write_text("x,n,y,m\n7,34,1,34\n")
    asked = "--central --gamma 0.01 --json"
    alone = cli(f"test --x 7 --n 34 --y 1 --m 34 --method berger-boos {asked}").json["p_value"]
    for methods in ("--method berger-boos --p-value", "--method wald --test berger-boos"):
        done = cli(f"batch s.csv {methods} {asked}")
        assert done.json["rows"][0][-2:] == [alone, "berger-boos"]
        assert ("disagree about the null in 1" in done.err) == ("wald" in methods)


def test_output_that_a_program_redirects_to_a_string(cli):
    Path("in.csv").write_text("x,n,y,m\n7,9,1,6\n")
    with redirect_stdout(io.StringIO()) as text:
        assert main(["batch", "in.csv"]) == 0
    assert "0.0455,0.8786" in text.getvalue()
