from pathlib import Path

import pytest

from tests.support.studies import PILOT, limits, workbook


def test_two_header_rows_side_notes_and_footnotes(cli):
    head = [["study", "Drug", None, "Control"], [None, "Events", "Total", "Events", "Total"]]
    workbook([*head, ["A", 7, 9, 1, 6, 12, "ask"], [], ["Source: report"]])
    names = ("Drug Events", "Drug Total", "Control Events", "Control Total")
    for columns in ("BCDE", names):
        options = [
            word
            for role, name in zip("xnym", columns, strict=True)
            for word in (f"--{role}-column", name)
        ]
        done = cli("batch in.xlsx", *options)
        assert (done.status, limits(done)) == (0, [PILOT])


def test_two_columns_that_differ_in_case(cli):
    Path("in.csv").write_text("X,N,Y,M,n\n7,9,1,6,15\n")
    done = cli("batch in.csv")
    assert (done.status, done.out) == (2, "")
    assert "B (N) and E (n)" in done.err
    assert limits(cli("batch in.csv --n-column N")) == [PILOT]
    Path("in.csv").write_text("x,n,y,m,N\n7,9,1,6,15\n")
    assert limits(cli("batch in.csv")) == [PILOT]


def test_rows_under_a_second_header(cli):
    first = [["study", *"xnym"], ["A", 7, 9, 1, 6], [], ["Second outcome"]]
    workbook([*first, ["study", *"ymxn"], ["B", 1, 6, 7, 9]])
    done = cli("batch in.xlsx")
    assert (done.status, limits(done)) == (0, [PILOT] * 2)
    workbook([*first, ["study", "placebo", "of", "active", "out of"], ["B", 1, 6, 7, 9]])
    done = cli("batch in.xlsx")
    assert (done.status, limits(done)) == (2, [PILOT, ("", "")])
    assert "under another header, in row 5" in done.err


@pytest.mark.parametrize("size", ["1'200", "1’200", "1,200"])
@pytest.mark.parametrize("separator", ["\t", ";"])
def test_a_total_with_thousands(cli, size, separator):
    text = f"AE@Drug (N={size})@Placebo (N={size})\nRash@6@0\n".replace("@", separator)
    Path("in.csv").write_text(text, encoding="utf-8")
    assert ",0.005," in cli("batch in.csv --method wald").out


@pytest.mark.parametrize("size", ["n/N=95/120", "N=25+26", "N=2×25", "N=48-50", "N=1.2k", "N=12.5"])
def test_a_total_that_is_not_one_number(cli, size):
    Path("in.csv").write_text(f"AE,Drug ({size}),Placebo (N=9)\nRash,1,0\n", encoding="utf-8")
    assert "is not one whole number" in cli("batch in.csv --method wald").out
