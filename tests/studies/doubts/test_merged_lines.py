import pytest

from tests.support.data_files import batch, write_xlsx
from tests.support.studies import SUBJECTS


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
