import openpyxl
import pytest

from tests.support.studies import workbook


@pytest.mark.parametrize("option", ["", "--keep-workbook"])
def test_unrounded_limits_have_room_for_their_digits(cli, option):
    workbook([[*"xnym"], [20, 50, 19, 48]])
    assert cli(f"batch in.xlsx --method newcombe --output out.xlsx {option}").status == 0
    sheet = openpyxl.load_workbook("out.xlsx").worksheets[0]
    limits = [sheet.cell(2, cell.column) for cell in sheet[1] if cell.value in ("lower", "upper")]
    assert [cell.number_format for cell in limits] == ["General"] * 2
    for cell in limits:
        assert sheet.column_dimensions[cell.column_letter].width > len(str(cell.value)) + 1
