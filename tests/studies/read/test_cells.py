import openpyxl
import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from tests.support.data_files import batch, write_ods


@pytest.mark.parametrize("cell", ["4²", "¹4", "²", "4₂", "4①", "½", "4*", "4ᵃ", "4 2"])
def test_a_mark_is_no_digit(cli, cell):
    done = batch(cli, "", f"x,n,y,m|{cell},50,2,50|４,50,2,50")
    assert done.estimates == [None, 0.04]


def test_a_mark_on_the_total_of_a_header(cli):
    assert batch(cli, "", "AE,A (N=10¹),B (N=10)|Rash,5,1").estimates == [0.4]


def raised_in_xlsx():
    book = openpyxl.Workbook()
    book.active.append([*"xnym"])
    book.active.append([None, 50, 2, 50])
    book.active["A2"] = CellRichText("4", TextBlock(InlineFont(vertAlign="superscript"), "2"))
    book.save("in.xlsx")


def raised_in_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for at, name in enumerate("xnym"):
        sheet.write(0, at, name)
        if at:
            sheet.write(1, at, 50)
    sheet.write_rich_text(1, 0, ["4", ("2", xlwt.easyfont("escapement superscript"))])
    book.save("in.xls")


def raised_in_ods():
    style = (
        '<s:style xmlns:s="urn:oasis:names:tc:opendocument:xmlns:style:1.0" s:name="T1">'
        '<s:text-properties s:text-position="super 58%"/></s:style>'
    )
    texts = ['4<text:span text:style-name="T1">2</text:span>', 50, 2, 50]
    cells = "".join(f"<table:table-cell><text:p>{one}</text:p></table:table-cell>" for one in texts)
    write_ods("in.ods", [[*"xnym"]], more=f"{style}<table:table-row>{cells}</table:table-row>")


@pytest.mark.parametrize("write", [raised_in_xlsx, raised_in_xls, raised_in_ods])
def test_a_digit_that_only_its_font_raises(cli, write):
    write()
    done = batch(cli, "", name=f"in.{write.__name__.removeprefix('raised_in_')}")
    assert done.rows[0]["error"] == "x must be a number, not '4²'"
