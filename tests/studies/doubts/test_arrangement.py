import pytest

from tests.support.data_files import batch, write_xlsx
from tests.support.studies import SUBJECTS

FIRST = "id,arm,cured|1,A,Y|2,B,N"


@pytest.mark.parametrize(
    ("text", "in_doubt"),
    [
        (f"Week 4|{FIRST}||Week 8|id,arm,cured|3,A,Y|4,B,N", True),
        (f"{FIRST}||Week 8|3,A,Y|4,B,N", True),
        ("arm,cured|A,Y|B,N|arm,cured|A,Y|B,N", True),
        (f"{FIRST}|id,arm,cured|3,A,Y|4,B,N", False),
        (f"{FIRST}|# checked|3,A,Y|4,B,N||Exported on Monday", False),
    ],
)
def test_two_tables_in_one_file(cli, text, in_doubt):
    done = batch(cli, SUBJECTS, text)
    assert (done.counts, "Two tables are pooled" in done.warning) == ([(2, 2, 0, 2)], in_doubt)


def test_two_tables_that_by_keeps_apart(cli):
    rows = "week,arm,cured|4,A,Y|4,B,N||week,arm,cured|8,A,Y|8,B,N"
    assert batch(cli, f"{SUBJECTS} --by week", rows).warning == ""


def test_an_arm_that_is_written_only_once(cli):
    done = batch(cli, SUBJECTS, "arm,cured|A,Y|,N|,Y|B,N|,N|,Y")
    assert "arm is written only where it changes" in done.warning


@pytest.mark.parametrize(
    ("name", "label", "in_doubt"),
    [("id", "Responders", True), ("id", "", True), ("site", "Total", True), ("site", "", False)],
)
def test_a_summary_under_the_subjects(cli, name, label, in_doubt):
    firsts = "1234" if name == "id" else "1122"
    rows = [[name, "arm", "cured"], *zip(firsts, "AABB", "1010", strict=True)]
    done = batch(cli, SUBJECTS, [*rows, [label, "A", 1], [label, "B", 1]])
    assert ("look like a summary: row 6, 7" in done.warning) == in_doubt


@pytest.mark.parametrize(
    ("name", "second", "options", "size", "in_doubt"),
    [
        ("Name", None, "", 1, False),
        ("Name", None, "--where AE=itch", 1, False),
        ("Who", None, "--id-column Who", 1, False),
        ("Who", None, "", 2, True),
        ("Name", "Bo", "", 2, False),
    ],
)
def test_cells_merged_over_two_lines(cli, name, second, options, size, in_doubt):
    rows = [["Al", "A", "Y", "rash"], [second, None, None, "itch"], ["Cy", "B", "N", "itch"]]
    merges = [(column, 2, 3) for column in ((2, 3) if second else (1, 2, 3))]
    write_xlsx("in.xlsx", [[name, "arm", "cured", "AE"], *rows], merges)
    done = batch(cli, f"{SUBJECTS} {options}", name="in.xlsx")
    assert (done.counts, bool(done.warning)) == ([(size, size, 0, 1)], in_doubt)
