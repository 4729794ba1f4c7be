import openpyxl
import pytest
from openpyxl.worksheet.table import Table

from tests.support.data_files import batch

NAMES = ["study", *"xnym", "estimate", "lower", "upper", "method"]


def kept(cli, prepare):
    book = openpyxl.Workbook()
    for row in (NAMES[:5], ["Smith", 7, 9, 1, 6], ["Lee", 3, 10, 2, 10]):
        book.active.append(row)
    prepare(book.active)
    book.save("in.xlsx")
    done = batch(cli, "--keep-workbook --output out.xlsx", name="in.xlsx")
    return done, openpyxl.load_workbook("out.xlsx")


def add_table(sheet):
    sheet.add_table(Table(displayName="Trials", ref="A1:E3"))


def add_filter(sheet):
    sheet.auto_filter.ref, sheet.print_area = "A1:E3", "A1:E3"


def test_a_table_takes_in_the_results(cli):
    sheet = kept(cli, add_table)[1].active
    table = sheet.tables["Trials"]
    assert (table.ref, table.autoFilter.ref) == ("A1:I3", "A1:I3")
    assert table.column_names == [cell.value for cell in sheet[1]] == NAMES
    assert len({column.id for column in table.tableColumns}) == len(NAMES)


def test_so_do_a_filter_and_the_print_area(cli):
    sheet = kept(cli, add_filter)[1].active
    assert (sheet.auto_filter.ref, sheet.print_area) == ("A1:I3", "'Sheet'!$A$1:$I$3")


@pytest.mark.parametrize("add", [add_table, add_filter])
def test_results_are_never_out_of_reach_of_a_sort(cli, add):
    def with_note_at(cell):
        return lambda sheet: (add(sheet), sheet.__setitem__(cell, "ask"))

    sheet = kept(cli, with_note_at("M2"))[1].active
    assert (sheet["G1"].value, sheet["M2"].value) == ("lower", "ask")
    done, book = kept(cli, with_note_at("G2"))
    assert (book.active["F1"].value, book["Intervals"]["A2"].value) == (None, "Smith")
    assert "on a new sheet" in done.err


def test_the_results_start_past_a_merged_range(cli):
    sheet = kept(cli, lambda sheet: sheet.merge_cells("G2:H3"))[1].active
    assert [cell.value for cell in sheet[1]][8:] == NAMES[5:]
    assert [str(merged) for merged in sheet.merged_cells.ranges] == ["G2:H3"]
