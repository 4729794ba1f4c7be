import openpyxl

from optci.reports.saving import save_table
from tests.support.printed import AWKWARD, TABLE


def test_text_stays_text(tmp_path):
    save_table(TABLE, tmp_path / "table.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "table.xlsx").active
    assert [cell.value for cell in sheet["A"]][3:-2] == AWKWARD
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert sheet["B4"].value == "−1.0 (−∞ to 2.0) [a,b]"
