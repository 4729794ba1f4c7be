import datetime
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest


def test_text_columns_become_numbers_only_if_nothing_is_lost(cli):
    Path("in.csv").write_text(
        "x,n,y,m,w,share,day,site\n7,9,1,6,4.50,12.5%,2024-03-04,007\n1,2,1,2,1,5%,,12\n"
    )
    cli("batch in.csv --output out.xlsx")
    cells = openpyxl.load_workbook("out.xlsx").active[2][4:8]
    assert [cell.value for cell in cells] == [4.5, 0.125, datetime.datetime(2024, 3, 4), "007"]
    assert [cell.number_format for cell in cells[:2]] == ["0.00", "0.0%"]


def test_any_label_gives_a_workbook_that_opens(cli):
    Path("in.csv").write_text("a\uffff,x,n,y,m\na\ufffeb\x01,7,9,1,6\n", encoding="utf-8")
    assert cli("batch in.csv --output out.xlsx").status == 0
    assert openpyxl.load_workbook("out.xlsx").active["A2"].value == "a\ufffdb\ufffd"


def test_a_limit_on_the_size_of_files_gives_one_message(tmp_path):
    resource = pytest.importorskip("resource")
    rows = "".join(f"{k},{k + 9},1,6\n" for k in range(300))
    (tmp_path / "in.csv").write_text(f"x,n,y,m\n{rows}")
    done = subprocess.run(
        [sys.executable, "-m", "optci", "batch", "in.csv", "--method=wald", "--output=out.xlsx"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (8_000, 8_000)),
    )
    assert (done.returncode, "Exception" in done.stderr) == (2, False)
    assert done.stderr.splitlines()[-1] == "optci: cannot write out.xlsx: File too large"
    assert [path.name for path in tmp_path.iterdir()] == ["in.csv"]
