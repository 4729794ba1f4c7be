import datetime
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.packaging.relationship import Relationship
from openpyxl.workbook.external_link.external import ExternalBook, ExternalLink

from tests.support.studies import ARMS, rewrite_sheet, workbook


def formatted_workbook():
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["site", "date", "secret", "rate", *"xnym"])
    sheet.append([7, datetime.date(2024, 3, 4), "name", "=E2/F2", 7, 9, 1, 6])
    for cell, number_format in {"A2": "000", "B2": "dd/mm/yyyy", "D2": "0.0%"}.items():
        sheet[cell].number_format = number_format
    sheet.column_dimensions["C"].hidden = True
    chart = BarChart()
    chart.add_data(Reference(sheet, 5, 1, 5, 2))
    book.create_sheet("Notes").add_chart(chart)
    book.save("in.xlsx")
    rewrite_sheet(lambda text: text.replace("<v></v>", "<v>0.75</v>"))


@pytest.mark.parametrize("keep", ["", "--keep-workbook"])
def test_cells_look_as_they_did(cli, keep):
    formatted_workbook()
    before = Path("in.xlsx").read_bytes()
    done = cli(f"batch in.xlsx --output out.xlsx {keep}")
    sheet = openpyxl.load_workbook("out.xlsx", data_only=True).worksheets[0]
    assert [sheet[cell].number_format for cell in ("A2", "B2", "D2")] == [
        "000",
        "dd/mm/yyyy",
        "0.0%",
    ]
    assert [sheet[cell].value for cell in ("A2", "D2", "J1", "J2")] == [7, 0.75, "lower", 0.0455]
    assert sheet.column_dimensions["C"].hidden
    assert Path("in.xlsx").read_bytes() == before
    if keep:
        book = openpyxl.load_workbook("out.xlsx")
        assert (book.active["D2"].value, book.sheetnames[1]) == ("=E2/F2", "Notes")
        assert done.err.index("chart (1)") < done.err.index("Wrote")


def test_pooled_results_get_a_sheet_in_the_kept_workbook(cli):
    workbook([["arm", "events", "total"], ["control", 1, 6], ["=1+1", 7, 9]])
    book = openpyxl.load_workbook("in.xlsx")
    book.active["A3"].data_type = "s"
    book.save("in.xlsx")
    assert cli(f"batch in.xlsx {ARMS} --keep-workbook --output out.xlsx").status == 0
    book = openpyxl.load_workbook("out.xlsx")
    assert book.active.max_column == 3
    assert (book["Intervals"]["A2"].data_type, book["Intervals"]["H2"].value) == ("s", 0.0455)


def part_of_copy(cli, name):
    assert cli("batch in.xlsx --method wald --keep-workbook --output out.xlsx").status == 0
    with zipfile.ZipFile("out.xlsx") as archive:
        return archive.read(name).decode()


def test_a_lone_space_in_rich_text_stays(cli):
    workbook([["study", *"xnym"], ["here", 7, 9, 1, 6]])
    runs = '<r><rPr><b/></rPr><t>a</t></r><r><rPr><i/></rPr><t xml:space="preserve"> </t></r>'
    cell = f'<c r="A2" t="inlineStr"><is>{runs}</is></c>'
    rewrite_sheet(lambda xml: re.sub('<c r="A2".*?</c>', cell, xml))
    assert '<t xml:space="preserve"> </t>' in part_of_copy(cli, "xl/worksheets/sheet1.xml")


def test_a_link_keeps_the_address_that_it_refers_to(cli):
    book = openpyxl.Workbook()
    for row in (list("xnym"), [7, 9, 1, 6]):
        book.active.append(row)
    link = ExternalLink(externalBook=ExternalBook(id="rId1"))
    link.file_link = Relationship(
        type="externalLinkPath", Target="near.xlsx", TargetMode="External"
    )
    book._external_links.append(link)
    book.save("in.xlsx")
    name = "xl/externalLinks/_rels/externalLink1.xml.rels"
    with zipfile.ZipFile("in.xlsx") as archive:
        parts = {part: archive.read(part).decode() for part in archive.namelist()}
    near = re.search("<Relationship .*?/>", parts[name])[0]
    parts[name] = parts[name].replace(
        near, near.replace("rId1", "rId2").replace("near", "far") + near
    )
    with zipfile.ZipFile("in.xlsx", "w") as archive:
        for part, text in parts.items():
            archive.writestr(part, text)
    addresses = part_of_copy(cli, name)
    assert ("near.xlsx" in addresses, 'Id="rId1"' in addresses) == (True, True)


def test_a_calculated_zero_is_still_read_in_the_copy(cli):
    book = openpyxl.Workbook()
    for row in (list("xnym"), ["=1-1", 9, 1, 6]):
        book.active.append(row)
    book.calculation.fullCalcOnLoad = None
    book.save("in.xlsx")
    rewrite_sheet(lambda xml: xml.replace("<v></v>", "<v>0</v>"))
    part_of_copy(cli, "xl/workbook.xml")
    assert cli("batch out.xlsx --method wald").status == 0
