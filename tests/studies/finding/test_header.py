from pathlib import Path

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
